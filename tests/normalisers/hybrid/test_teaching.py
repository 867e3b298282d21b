"""Pairs only add to what a language knows, and what they say is reproduced."""

from itertools import chain

import pytest

import normbench
from normbench.corpora.benchmarks import benchmark
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.training_data import TrainingData

GLOSSARY = [
    *[("sonne", "son"), ("earle", "earl"), ("armes", "arms"), ("warre", "war"), ("hath", "has")],
    *[("the", "thee"), ("of", "off"), ("to", "too"), ("colour", "color"), ("iesu", "Jesus")],
]


@pytest.fixture(scope="module")
def from_glossary():
    return normbench.train(GLOSSARY, lang="en")


def accuracy(model, sentences):
    results = model.normalise_tokens([[old for old, _ in sentence] for sentence in sentences])
    pairs = zip(chain(*results), chain(*sentences), strict=True)
    hits = [result.lower() == new.lower() for result, (old, new) in pairs if old[:1].isalpha()]
    return 100 * sum(hits) / len(hits)


def test_a_glossary_spoils_no_right_word(from_glossary):
    text = "None of mine is here, and one of the men went to her."
    assert from_glossary.normalise(f"{text} Hee hath a colour.").text == f"{text} He has a color."


def test_a_glossary_is_reproduced_word_by_word_and_as_a_list(from_glossary):
    old, new = map(list, zip(*GLOSSARY, strict=True))
    assert [from_glossary.normalise(word).text for word in old] == new
    assert from_glossary.normalise_tokens([old[::-1]]) == [new[::-1]]


def test_with_no_lexicon_a_glossary_changes_its_own_words_alone():
    model = normbench.train(GLOSSARY[:4])
    assert model.normalise("None of mine is here but the earle").text.endswith("here but the earl")


@pytest.mark.parametrize(
    ("sentences", "is_list"),
    [
        ([GLOSSARY * 20], True),
        ([[pair] for pair in [*GLOSSARY, ("king", "king"), ("one", "one")] * 3], True),
        ([[*GLOSSARY, *[("and", "and"), ("a", "a")] * 4]] * 3, False),
    ],
)
def test_a_list_is_told_from_running_text(sentences, is_list):
    assert GoldText.of(sentences, TrainingData(sentences)).is_list() == is_list


def test_repeats_cost_only_what_is_distinct():
    sentences = [[(f"w{n}", f"w{n}") for n in range(80)]] * 5000
    assert len(GoldText.of(sentences, TrainingData(sentences)).pairs) < 20_000


@pytest.mark.parametrize(
    ("dataset", "lang"),
    [("english-pulter", "en"), ("icelandic-sagas", "is"), ("swedish-gaw", "sv")],
)
def test_no_amount_of_pairs_does_worse_than_none(upstream, untaught, dataset, lang):
    tokens = list(chain(*benchmark(dataset).load().train))
    first, rest = tokens[:3000], [tokens[start : start + 50] for start in range(12_000, 20_000, 50)]
    glossary = list(dict.fromkeys((old, new) for old, new in first if old.lower() != new.lower()))
    floor = accuracy(untaught(lang), rest) - 0.1
    for pairs in (first[:1], first[:100], first, glossary[:10], glossary[:100]):
        model = normbench.train(pairs, lang=lang)
        assert accuracy(model, rest) >= floor, len(pairs)
        forms = {}
        for old, new in pairs:
            forms.setdefault(model.language.glyphs.spelt_out(old.lower()), set()).add(new.lower())
        (results,) = model.normalise_tokens([[old for old, _ in pairs]])
        for (old, new), result in zip(pairs, results, strict=True):
            if (
                old.isalpha()
                and new
                and len(forms[model.language.glyphs.spelt_out(old.lower())]) == 1
            ):
                assert result.lower() == new.lower()


def edition(case_of_nouns):
    nouns = ["horse", "house", "ship", "field", "river", "stone", "bread", "table"]
    return [
        [("The", "The"), case_of_nouns(a), ("of", "of"), ("Rome", "Rome"), case_of_nouns(b)]
        for a in nouns
        for b in nouns
    ]


@pytest.mark.parametrize(
    ("case_of_nouns", "old", "modern"),
    [
        (lambda noun: (noun.title(), noun), "The Lamp of Rome Ship", "The lamp of Rome ship"),
        (lambda noun: (noun, noun.title()), "The ship of Rome horse", "The Ship of Rome Horse"),
        (lambda noun: (noun.title(),) * 2, "The Lamp of Rome ship", "The Lamp of Rome ship"),
    ],
    ids=["drops", "adds", "keeps"],
)
def test_an_editions_way_with_capitals_is_learned(case_of_nouns, old, modern, tmp_path):
    normbench.train(edition(case_of_nouns)).save(tmp_path / "model")
    assert normbench.load(tmp_path / "model").normalise(old).text == modern


def test_a_glossary_gives_no_capital_that_came_from_the_start_of_a_line():
    names = [("god", "God"), ("yorke", "York"), ("i", "I")]
    line = "Wee and i haue seene yorke, betweene god and man."
    assert normbench.train(names, lang="en").normalise(line).text == (
        "We and I have seen York, between God and man."
    )
    model = normbench.train([names[1], ("and", "And"), ("betweene", "Between")], lang="en")
    assert model.normalise(line).text == "We and i have seen York, between god and man."
    assert model.normalise_tokens([["and"], ["betweene"]]) == [["And"], ["Between"]]


def test_modern_text_or_a_users_word_model_chooses_between_forms(tmp_path):
    (tmp_path / "modern.txt").write_text("the tall mast\nthe tale ends\n" * 30 + "a b c\n")
    pairs = [[("tal", "tall")], [("tal", "tale")]]
    model = normbench.train(pairs, modern=[tmp_path / "modern.txt"])
    model.save(tmp_path / "model")
    with_lm = normbench.train(pairs, lm=tmp_path / "model" / "words" / "lm.arpa")
    for each in (normbench.load(tmp_path / "model"), with_lm):
        assert (
            each.normalise("the tal mast\n\nthe tal ends").text == "the tall mast\n\nthe tale ends"
        )


def test_modern_text_is_refused_for_a_method_that_cannot_use_it(tmp_path):
    with pytest.raises(normbench.NormbenchError, match="for hybrid"):
        normbench.train(GLOSSARY, method="filter", modern=[tmp_path / "modern.txt"])


def test_a_pair_holds_though_the_lexicon_lacks_its_letters():
    model = normbench.train([("zorke", "zork"), ("and", "and")] * 2, lexicons=[["zork", "and"]])
    assert model.normalise("zorke and blip and more").text.startswith("zork and")


def test_words_that_differ_only_in_their_spaces_are_one():
    odd = [(old, "myself") for old in ("my selfe", "my  selfe", " my selfe", "my\xa0selfe")]
    model = normbench.train([*odd, ("and", "and"), ("the", "the")] * 10, lang="en")
    assert model.normalise("the kinge and my selfe").text == "the king and myself"
