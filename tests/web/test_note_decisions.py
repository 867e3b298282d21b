"""The cleaner's guard, as the page meets it."""

import pytest

CLINICAL = {"model": "clinical-en"}


@pytest.mark.parametrize(
    ("note", "word", "form"),
    [
        ("Methotrexate 10 mg weekly.", "weekly", "daily"),
        ("Takes ASA at home.", "ASA", "morphine"),
        ("Zorblat 5 mg qd.", "qd", "four times a day"),
    ],
)
def test_a_change_of_meaning_is_refused_by_name(server, note, word, form):
    before = server.normalised(note, **CLINICAL)
    assert f"'{word}'" in server.decide(note, word, form, **CLINICAL).refusal[1]
    assert server.normalised(note, **CLINICAL) == before


def test_a_decision_on_capitals_leaves_small_letters_alone(server):
    assert server.decide("Seen with PT today.", "PT", "physical therapy", **CLINICAL).json["ids"]
    assert (
        server.normalised("Seen with PT today.", **CLINICAL) == "Seen with physical therapy today."
    )
    assert server.normalised("Seen with Pt today.", **CLINICAL) == "Seen with patient today."


def test_the_cleaner_s_own_output_is_approved(server):
    note = "Pt c/o SOB for 2/7, no fevr. Metoprolol 25 mg p.o. b.i.d."
    before = server.normalised(note, **CLINICAL)
    assert server.post("decisions/approve", text=note, **CLINICAL).json["ids"]
    assert server.normalised(note, **CLINICAL) == before
