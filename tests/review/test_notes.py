"""The page's engine with a cleaner, whose guard has the last word. The notes are model-written."""

from copy import copy

import pytest

import normbench
from normbench.review.decisions import Decision, DecisionStore
from normbench.review.places import Place
from normbench.review.retraining import learnable
from normbench.review.reviewer import Reviewer
from tests.review.opinions import decide, unmarked

CHANGES_OF_MEANING = [
    ("Methotrexate 10 mg [weekly].", "daily"),
    ("Continue [ASA] 81 mg.", "morphine"),
    ("Lisinopril 10 mg [qd]", "four times a day"),
]


@pytest.fixture(scope="module")
def starter():
    return normbench.load_clinical(lang="en")


@pytest.fixture
def reviewer(starter):
    return Reviewer(copy(starter), DecisionStore(), starter.scope)


def result(reviewer, text):
    return reviewer.normalise(text).text


@pytest.mark.parametrize("everywhere", [False, True])
@pytest.mark.parametrize(("marked", "form"), CHANGES_OF_MEANING)
def test_a_change_of_meaning_is_refused_by_its_word(reviewer, marked, form, everywhere):
    text, (start, end) = unmarked(marked)
    with pytest.raises(normbench.NormbenchError, match=text[start:end]):
        decide(reviewer, marked, form, everywhere)
    assert reviewer.store.all(reviewer.scope) == []


@pytest.mark.parametrize(("marked", "form"), CHANGES_OF_MEANING)
def test_one_that_is_stored_already_is_neither_applied_nor_learned(reviewer, marked, form):
    text, (start, end) = unmarked(marked)
    before, place = result(reviewer, text), Place.at(reviewer.draft(text).passages[0], start, end)
    contexts = [(), (*place.context, place.mark)]
    reviewer.store.record(
        reviewer.scope, [Decision(text[start:end], form, own) for own in contexts]
    )
    assert result(reviewer, text) == before
    with pytest.raises(normbench.NormbenchError, match="no decisions"):
        learnable(reviewer.normaliser, reviewer.store.all(reviewer.scope))


def test_a_sense_that_would_change_care_is_not_learned_from_one_place(reviewer):
    decide(reviewer, "Known [MS], stable.", "morphine sulfate")
    decide(reviewer, "Denies [fevr].", "fever")
    learned = learnable(reviewer.normaliser, reviewer.store.all(reviewer.scope))
    assert [decision.original for decision in learned] == ["fevr"]


@pytest.mark.parametrize("everywhere", [False, True])
def test_capitals_keep_decisions_apart(reviewer, everywhere):
    before = result(reviewer, "Seen with Pt today.")
    decide(reviewer, "Seen with [PT] today.", "physical therapy", everywhere)
    assert result(reviewer, "Seen with PT today.") == "Seen with physical therapy today."
    assert result(reviewer, "Seen with Pt today.") == before


@pytest.mark.parametrize(
    "note",
    [
        "Pt c/o SOB, no fevr. Metoprolol 25 mg p.o. b.i.d.",
        "67 yo pt with hx of HTN.\nPlan\n-amoxicillin 500 mg TDS for 5/7\n-f/u in 2 wks if symtoms",
    ],
)
def test_the_cleaners_own_output_is_approved_and_stays_as_it_was(reviewer, note):
    before, draft = reviewer.normalise(note), reviewer.draft(note)
    assert len(reviewer.approve(draft)) == len(before.without_flags().changes) > 3
    assert result(reviewer, note) == before.text
    assert reviewer.approve(draft) == {}
