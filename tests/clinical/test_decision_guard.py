import pytest

import normbench
from normbench import NormbenchError
from normbench.review.decisions import Decision, DecisionStore


@pytest.fixture(scope="module")
def loaded(model):
    return normbench.load_clinical(model)


@pytest.fixture
def learner(loaded, tmp_path):
    loaded.store = DecisionStore(tmp_path / "decisions.sqlite")
    return loaded


def decide(cleaner, text, word, replacement):
    start = text.index(word)
    decision = cleaner.decision(text, start, start + len(word), replacement)
    cleaner.store.record(cleaner.scope, [decision])


@pytest.mark.parametrize(
    ("text", "word", "form"),
    [
        ("Methotrexate 10 mg weekly", "weekly", "daily"),
        ("Takes ASA at home", "ASA", "morphine"),
        ("Takes ASA at home", "ASA", "atorvastatin"),
        ("Zorblat 5 mg qd", "qd", "four times a day"),
        ("Zorblat 5 mg PO", "PO", "intravenous"),
        ("Zorblat 5 mg q6h", "q6h", "every 6 days"),
        ("Zorblat 5 mg", "Zorblat", "warfarin"),
        ("Pain in LLQ", "LLQ", "right lower quadrant"),
        ("Has NKDA", "NKDA", "known drug allergies"),
        ("Has hypotension", "hypotension", "hypertension"),
    ],
)
def test_a_change_of_meaning_is_refused_by_name_and_ignored_if_stored(learner, text, word, form):
    before = learner.normalise(text).text
    with pytest.raises(NormbenchError, match=f"of '{word}' would alter"):
        decide(learner, text, word, form)
    learner.store.record(learner.scope, [Decision(word, form)])
    assert learner.normalise(text).text == before


@pytest.mark.parametrize(
    ("text", "word", "form"),
    [
        ("Zorblat 5 mg qd", "qd", "once a day"),
        ("Start asprin 75 mg", "asprin", "aspirin"),
        ("Gave dex 4 mg", "dex", "dexamethasone"),
        ("Gave MS 2 mg", "MS", "morphine sulfate"),
    ],
)
def test_what_the_word_can_mean_is_accepted(learner, text, word, form):
    decide(learner, text, word, form)
    assert learner.normalise(text).text == text.replace(word, form)


def test_the_choice_of_a_drug_is_not_carried_to_another_place(learner):
    decide(learner, "Gave MS 2 mg for pain", "MS", "morphine sulfate")
    decide(learner, "Gave hydroxazine for itch", "hydroxazine", "hydroxyzine")
    for other in ("Gave MS 2 g for eclampsia", "Gave hydroxazine for pressure"):
        assert learner.normalise(other).text == other


def test_a_decision_on_capitals_says_nothing_of_small_letters(learner):
    decide(learner, "Seen today, PT walks well", "PT", "physical therapy")
    assert "physical therapy" in learner.normalise("Seen today, PT walks well").text
    assert "patient" in learner.normalise("Seen today, Pt walks well").text


def test_the_cleaner_s_own_output_is_accepted(learner):
    note = "Pt. c/o SOB 2/7 ago, no fevr, cant eat. Metoprolol 25 mg p.o. b.i.d., swab -ve"
    result = learner.normalise(note)
    assert len(learner.reinforce(result)) == len(result.changes) == 9
    assert learner.normalise(note).text == result.text


def test_shorthand_can_be_kept(learner):
    decide(learner, "Cough for 2/52", "2/52", None)
    assert learner.normalise("Cough for 2/52").changes == ()
    assert learner.normalise("Rash for 2/52", keep=["2/52"]).changes == ()
