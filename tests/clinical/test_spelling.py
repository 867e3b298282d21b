import pytest

import normbench


@pytest.mark.parametrize(
    ("written", "right"),
    [
        ("The paitent is stable", "The patient is stable"),
        ("PAITENT IS STABLE", "PATIENT IS STABLE"),
        ("Abdomnal pain", "Abdominal pain"),
        ("has hemorhoyds", "has hemorrhoids"),
        ("has newmonia and diarea", "has pneumonia and diarrhea"),
        ("denies chestpain", "denies chest pain"),
        ("the abdo men is soft", "the abdomen is soft"),
        ("known hyper tension", "known hypertension"),
        ("the paitent's  fevr,", "the patient's  fever,"),
    ],
)
def test_corrections(clean, written, right):
    assert clean(written) == right


@pytest.mark.parametrize(
    "text",
    [
        "haemorrhage, oedema and anaesthetised",
        "nonerythematous, peritumoral and reexplored",
        "She saw Kowalczyk and Feeney today",
        "started on vanco",
        "may be in to a round",
        "βλέπω 患者",
    ],
)
def test_right_words_stay(clean, text):
    assert clean(text) == text


def test_kinds_of_change(cleaner):
    changes = cleaner.normalise("fevr, chestpain, abdo men, HTN").changes
    assert [change.kind for change in changes] == ["spelling", "split", "join", "abbreviation"]


@pytest.mark.parametrize("method", ["clinical", "siklosi-context"])
def test_context_decides_between_corrections(train_small, method):
    notes = ["her radial pulse was strong", "his skin looks pale today"] * 20
    cleaner = train_small(method=method, notes=notes, lexicons=[notes])
    assert cleaner.normalise("her radial pule was strong").text == notes[0]
    assert cleaner.normalise("his skin looks pule today").text == notes[1]


def test_the_word_based_ranker_ignores_context_and_goes_one_edit_far(train_small):
    cleaner = train_small(method="siklosi-word")
    results = cleaner.normalise_tokens([["the", "fiver", "edge"], ["no", "fiver", "today"]])
    assert results[0][1] == results[1][1] != "fiver"
    assert cleaner.normalise("paitent, pattiemt").text == "patient, pattiemt"


def test_the_decoder_splits_words_and_unifies_abbreviations(train_small):
    inventory = {"o.s.": "oculus sinister", "o.sin.": "oculus sinister"}
    notes = ["Vision o.s. is good."] * 3 + ["Vision o.sin. is good."]
    cleaner = train_small(method="siklosi-context", notes=notes, abbreviations=inventory)
    assert cleaner.normalise("o. s. and o.sin. chestpain").text == "o.s. and o.s. chest pain"


def test_an_error_that_is_frequent_in_the_notes_is_still_corrected(train_small):
    notes = ["The paitent is stable."] * 12 + ["A stent was placed in the artery."] * 12
    cleaner = train_small(notes=notes + ["She was sent home."] * 200)
    assert cleaner.habits == {"paitent": "patient"}
    assert cleaner.normalise("paitent, stent").text == "patient, stent"


def test_lone_words_get_ranked_suggestions(cleaner):
    wrong, right = cleaner.speller.suggest(["Paitent", "patient"])
    assert wrong[0][0] == "patient"
    assert sum(share for _, share in wrong) == pytest.approx(1)
    assert right == [("patient", 1.0)]


def test_lost_accents_are_restored_even_where_they_are_mostly_lost():
    notes = ["tüdodaganat"] * 30 + ["tüdődaganat"] * 5
    assert normbench.train_clinical("hu", notes=notes).habits == {"tüdodaganat": "tüdődaganat"}


def test_a_hunspell_dictionary_is_the_morphology_and_travels_with_the_model(tmp_path):
    (tmp_path / "hu.aff").write_text("SET UTF-8\nSFX A Y 1\nSFX A 0 xy .\n", encoding="utf-8")
    (dictionary := tmp_path / "hu.dic").write_text("1\ngyógyszeres/A\n", encoding="utf-8")
    notes = ["gyógyszeres kezelés"] * 50
    assert normbench.train_clinical("hu", notes=notes).normalise("gyógyszeresxy").changes
    normbench.train_clinical("hu", notes=notes, lexicons=[dictionary]).save(tmp_path / "model")
    dictionary.unlink()
    assert not normbench.load(tmp_path / "model").normalise("gyógyszeresxy").changes


def test_a_clinical_word_is_found_many_edits_away(cleaner):
    (options,) = cleaner.speller.suggest(["cholangopankratograpy"])
    assert options[0][0] == "cholangiopancreatography"


def test_a_slip_in_an_inventory_does_not_become_a_word():
    inventory = {"cxq": "chrnoic xanthogranuloma"}
    cleaner = normbench.train_clinical("en", abbreviations=inventory)
    assert cleaner.normalise("chrnoic xanthogranulma").text == "chronic xanthogranuloma"


def test_the_plural_of_a_clinical_word_is_a_word(cleaner):
    assert cleaner.knowledge.is_licensed("schwannomas")


def test_only_a_later_syllable_has_the_british_our(cleaner):
    assert cleaner.speller.is_right("tumours")
    assert not cleaner.speller.is_right("flourescent")
