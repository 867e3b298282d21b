import pytest

import normbench
from normbench.clinical.discovery.detection import find_abbreviations
from normbench.clinical.discovery.word_spaces import SPACES
from normbench.languages.clinical_profile import Profile
from normbench.languages.registry import load_language


def best(found):
    return {row.abbreviation: row.sense for row in reversed(found)}


def test_abbreviations_are_found_and_expanded_to_words_and_phrases(notes_file):
    assert best(normbench.discover_abbreviations(notes_file)) == {
        "BP": "blood pressure",
        "HTN": "hypertension",
        "CHF": "congestive heart failure",
    }


def test_abbreviations_are_told_by_their_writing():
    notes = ["PLAN: the patient is s/p an MRI, on abx b.i.d. and 5 mg, with a rash."]
    found = find_abbreviations(notes, Profile.of(load_language("en")), 1)
    assert sorted(found) == ["MRI", "abx", "b.i.d.", "s/p"]


@pytest.mark.parametrize("space", SPACES)
def test_word_spaces_put_related_words_before_nearer_spellings(tmp_path, small_english, space):
    filler = [f"one w{chr(97 + n % 26)}{chr(97 + n // 26)} was seen there" for n in range(150)]
    notes = ["the pat denies pain", "the patient denies pain", "a path leads home", *filler]
    notes += [f"the x{line[4:7]} denies it" for line in filler]
    (corpus := tmp_path / "notes.txt").write_text("\n".join(notes))
    found = normbench.discover_abbreviations(corpus, ["pat"], lang=small_english, method=space)
    assert [row.sense for row in found] == ["patient", "path"]


def test_a_definition_in_the_corpus_comes_first(tmp_path, small_english):
    notes = "A zebra index (ZI) was taken.\n" + "The zinc is low. The ZI is high.\n" * 5
    (corpus := tmp_path / "notes.txt").write_text(notes)
    found = normbench.discover_abbreviations(corpus, "ZI", lang=small_english)
    assert best(found) == {"ZI": "zebra index"}


def test_the_output_is_an_inventory_for_train(run, notes_file, small_english, tmp_path):
    table, model = tmp_path / "found.tsv", tmp_path / "model"
    common = ("--corpus", notes_file, "--lang", small_english)
    assert run("clinical", "discover", "CHF", *common, "-o", table).code == 0
    assert run("clinical", "train", *common, "--abbreviations", table, "-o", model).code == 0
    cleaned = run("clinical", "clean", "--model", model, stdin="He has CHF\n")
    assert cleaned.stdout == "He has congestive heart failure\n"


def test_tengstrand_expands_without_an_inventory(train_small):
    assert train_small(method="tengstrand").normalise("known HTN").text == "known hypertension"
