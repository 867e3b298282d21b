import json
from itertools import chain

import pytest

import normbench
from normbench import NormbenchError, compare_taggers, train_tagger
from normbench.tagging.adaptation import METHODS
from tests.tagging.samples import GENERAL, NEW_NOTES, NOTES, conllu, tagged, tags_of, words_of


def table(comparison, name, key):
    return {row[key]: row for row in comparison.to_dicts() if row["table"] == name}


@pytest.fixture(scope="module")
def folded():
    return compare_taggers(GENERAL, NOTES, lexicon={"shows": "VBZ"}, folds=3, resamples=1000)


def test_scores_are_those_of_the_tagger_that_train_makes(source_tagger):
    (row,) = table(compare_taggers(source_tagger, test=NEW_NOTES), "methods", "method").values()
    found, gold = (
        chain(*it) for it in (source_tagger.tag(words_of(NEW_NOTES)), tags_of(NEW_NOTES))
    )
    right = [one == other for one, other in zip(found, gold, strict=True)]
    unknown = [0, 1, 6, 8, 9, 10, 14]
    assert row["accuracy"] == sum(right) / 16 < 1
    assert (row["known_tokens"], row["unknown_tokens"]) == (9, 7)
    assert row["unknown_accuracy"] == sum(right[place] for place in unknown) / 7


def test_cross_validation_gives_every_table_of_the_paper(folded):
    methods, steps = table(folded, "methods", "method"), table(folded, "steps", "step")
    assert tuple(methods) == METHODS
    assert methods["source"]["standing"] == "behind"
    assert methods["stacked"]["tokens"] == 8 * len(NOTES)
    assert list(steps) == ["base", "base + lexicon", "base + lexicon + rules", "base + rules"]
    assert steps["base"]["accuracy"] == methods["source"]["accuracy"]
    assert steps["base"]["accuracy"] < steps["base + lexicon"]["accuracy"]
    assert steps["base + lexicon + rules"]["accuracy"] == methods["clinadapt"]["accuracy"]
    assert sum(row["rules"] for row in table(folded, "rules", "template").values()) >= 3
    assert list(table(folded, "curve", "size")) == [16, 32, 64, 128]


def test_no_fold_learns_from_its_own_test_text():
    unlearnable = [[(f"w{'x' * number}", f"T{number}")] for number in range(10)]
    comparison = compare_taggers(target=unlearnable, sizes=[])
    row = table(comparison, "methods", "method")["target"]
    assert (row["folds"], row["accuracy"], row["known_accuracy"]) == (10, 0, None)


@pytest.mark.parametrize("name", ["table", "markdown", "latex", "html", "csv", "json"])
def test_every_format_holds_the_steps_and_the_rules(folded, name):
    text = normbench.render(folded, name)
    assert "base + lexicon + rules" in text
    assert next(iter(table(folded, "rules", "template"))) in text


def test_another_tagger_is_a_row_and_is_folded_with_the_text():
    theirs = [[(word, "VBD" if word == "left" else tag) for word, tag in own] for own in NOTES]
    comparison = compare_taggers(target=NOTES, base_tags=theirs, folds=2, sizes=[40])
    rows = table(comparison, "methods", "method")
    assert list(rows) == ["base tags", "target", "clinadapt", "stacked"]
    assert (rows["base tags"]["accuracy"], rows["clinadapt"]["accuracy"]) == (7 / 8, 1)


def test_gold_tags_on_noisy_text_give_accuracy(source_tagger, old_spelling, write):
    noisy = tagged("ye/DT child/NN saw/VBD teh/DT old/JJ hovs/NN ./.")
    test = write("noisy.conllu", conllu(noisy, corrections={"ye": "The", "teh": "the"}))
    comparison = compare_taggers(source_tagger, test=test, normaliser=normbench.load(old_spelling))
    rows = table(comparison, "normalising", "text")
    assert list(rows) == ["original", "normalised", "corrected"]
    assert rows["original"]["changed_accuracy"] < rows["normalised"]["changed_accuracy"] == 1
    assert (rows["corrected"]["typo_tokens"], rows["corrected"]["typo_accuracy"]) == (2, 1)
    text, gain = (
        normbench.render(comparison),
        rows["normalised"]["accuracy"] - rows["original"]["accuracy"],
    )
    assert "Accuracy against gold tags" in text
    assert f"changes the accuracy by +{100 * gain:.2f} points" in text


def test_without_gold_tags_it_is_agreement_and_says_so(run, source_model, old_spelling, write):
    pairs = write("old.tsv", "ye\tthe\nchild\tchild\nsaw\tsaw\nthetoun\tthe town\n.\t.\n")
    command = "pos", "compare", "--source", source_model, "--pairs", pairs
    assert "this is not accuracy" in " ".join(run(*command).stdout.split())
    _, before, after = json.loads(run(*command, "--normaliser", old_spelling, "--json").stdout)
    assert before["agreement"] < after["agreement"] == 1
    assert after["measure"] == "agreement"
    assert "accuracy" not in after


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to test on"),
        ({"target": NOTES, "test": NOTES, "folds": 3}, "Leave out --test"),
        ({"target": NOTES, "folds": 1}, "two or more"),
        ({"target": tagged("a/DT")}, "too short for 10 folds"),
        ({"target": NOTES, "methods": ["pooled"]}, "a file, not a model"),
        ({"target": NOTES, "sizes": [0]}, "from 1 up"),
        ({"test": tagged("a/DET")}, "hardly overlap"),
        ({"test": NOTES, "tags": "upos"}, "is for XPOS tags"),
    ],
)
def test_what_cannot_be_compared_is_refused(source_tagger, arguments, message):
    with pytest.raises(NormbenchError, match=message):
        compare_taggers(source_tagger, **arguments)


def test_an_adapted_tagger_is_no_source():
    with pytest.raises(NormbenchError, match="trained as 'target'"):
        compare_taggers(train_tagger(target=NOTES), NOTES)
