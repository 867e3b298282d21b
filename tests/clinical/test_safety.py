import logging
import re
import socket

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import normbench

METHODS = ["clinical", "siklosi-word", "siklosi-context", "wong", "tengstrand"]

PROTECTED = [
    *("120/80", "0.5 mg", "5mg", "1,000 units", "10 mL/hr", "5 mcg/kg/min", "2 L", "10 U", "5 cc"),
    *("3 mm", "20 min", "2 tabs", "five mg", "98.6 F", "10 a.m.", "grade IV", "IL-6", "L5-S1"),
    *("03/04/2021", "Dec 5", "5 dec", "12 Mar. 2020", "March", "no", "not", "denies", "without"),
    *("left", "right", "Left", "bilateral", "[**Pt Name 12**]", "[PT]", "<PT_NAME>", "{pt name}"),
    *("**PT[AAA]", "XXXX", "___", "@PT@", "PT_ID", "pt@paitent.example", "Dr. Paitent"),
]  # fmt: skip


@pytest.fixture(scope="module", params=METHODS)
def hostile(request, train_small):
    """Each method, with an inventory and a lexicon that invite it to alter what it must not."""
    words = {word for text in PROTECTED for word in re.findall(r"[A-Za-z]+", text)}
    inventory = dict.fromkeys(words, "chest pain")
    lexicon = {"night": 1e6, "lift": 1e6, "now": 1e6, "patient": 1e6, "marsh": 1e6}
    return train_small(method=request.param, abbreviations=inventory, lexicons=[lexicon])


@pytest.mark.parametrize("text", PROTECTED)
def test_no_method_alters_what_is_protected(hostile, text):
    result = hostile.normalise(f"She was given {text} today")
    start = len("She was given ")
    assert not [c for c in result.changes if c.start < start + len(text) and c.end > start]


@pytest.mark.parametrize("text", PROTECTED[:-1])
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_the_default_alters_nothing_protected_in_any_case(clean, text, case):
    if text != "**PT[AAA]" or case is not str.lower:
        assert case(text) in clean(case(f"The pt had {text} today"))


def test_the_same_letters_are_expanded_where_they_are_no_unit(clean):
    assert clean("BP 120/80 HR 72 for 2 hr") == "Blood pressure 120/80 heart rate 72 for 2 hr"


def test_a_number_is_never_lost_or_made_by_an_expansion(train_small):
    cleaner = train_small(abbreviations={"dm2": "diabetes", "qx": "every 6 hours", "ii": "two"})
    assert cleaner.normalise("dm2 qx ii").text == "dm2 qx ii"


@pytest.mark.parametrize("method", METHODS[:4])
def test_a_known_drug_never_becomes_another(train_small, tmp_path, method):
    (drugs := tmp_path / "drugs.txt").write_text("clonidine\nclonipine\n")
    notes = ["Continue clonidine daily."] * 300 + ["Continue clonipine daily."] * 4
    inventory = {"clonipine": "clonidine"}
    cleaner = train_small(notes=notes, drugs=drugs, abbreviations=inventory, method=method)
    assert cleaner.normalise("Continue clonipine daily.").text == "Continue clonipine daily."


def test_every_starter_drug_stays(cleaner):
    names = list(cleaner.knowledge.drugs)
    assert {"hydralazine", "hydroxyzine"} < set(names)
    assert [result.text for result in cleaner.normalise_texts(names)] == names


@pytest.mark.parametrize("word", ["hydroxazine", "Hydralyzine"])
def test_a_misspelling_close_to_two_drugs_is_flagged(cleaner, word):
    (flag,) = cleaner.normalise(f"Give {word} now").changes
    assert (flag.kind, flag.replacement) == ("flag", word)
    assert {"hydralazine", "hydroxyzine"} <= {form.lower() for form in flag.alternatives}


def test_a_misspelling_close_to_one_drug_is_corrected(clean):
    assert clean("Give asprin and Vancomicin") == "Give aspirin and Vancomycin"


@pytest.mark.parametrize(
    ("word", "opposite"),
    [("afebrile", "febrile"), ("hypotension", "hypertension"), ("gastrotomy", "gastrostomy")],
)
def test_a_correction_never_reverses_a_meaning(train_small, word, opposite):
    cleaner = train_small(lexicons=[{opposite: 1e6}])
    (flag,) = cleaner.normalise(word).changes
    assert (flag.replacement, flag.alternatives[0]) == (word, opposite)


def test_a_side_or_a_unit_is_not_guessed(train_small, clean):
    cleaner = train_small(abbreviations={"lt": ["left", "light"]})
    assert cleaner.normalise("lt").text == "lt"
    assert clean("5 miligrams") == "5 miligrams"


def test_below_the_threshold_the_word_stays_and_alternatives_are_listed(cleaner):
    (change,) = cleaner.normalise("no fevr").changes
    (flag,) = cleaner.normalise("no fevr", min_confidence=1.0).changes
    assert (change.kind, change.replacement) == ("spelling", "fever")
    assert (flag.kind, flag.replacement, flag.alternatives[0]) == ("flag", "fevr", "fever")


_PIECES = [*PROTECTED, "pt", "Pt.", "c/o", "b.i.d.", "o. s.", "alk phos", "fevr", "abdo men", "x3"]
_GLUE = [" ", "  ", "\n", "\r\n", ".", ". ", "-", "/", "(", ")", "'s", "\t", "\xad", "é", "\ud800"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(_PIECES + _GLUE) | st.text(max_size=3), max_size=14).map("".join))
def test_every_change_can_be_undone_and_digits_and_lines_stay(cleaner, text):
    result = cleaner.normalise(text)
    undone, shift = result.text, 0
    for change in result.changes:
        assert change.start >= shift
        assert 0 <= change.confidence <= 1
        # All before it has been undone, so the original's offsets hold.
        end = change.start + len(change.replacement)
        undone, shift = undone[: change.start] + change.original + undone[end:], change.end
    assert undone == text
    assert re.findall(r"\d+|\n", result.text) == re.findall(r"\d+|\n", text)


def test_no_note_reaches_the_network_or_the_log(small_english, tmp_path, monkeypatch, caplog, run):
    def refuse(*_):
        raise AssertionError("a connection was opened")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    caplog.set_level(logging.DEBUG, "normbench")
    (notes := tmp_path / "notes.txt").write_text(
        "Zebulon has a zebra tumor (ZT). ZT zebulonn\n" * 4
    )
    model = tmp_path / "model"
    outcomes = [
        run("clinical", "train", "--lang", small_english, "--corpus", notes, "-o", model),
        run("clinical", "clean", notes, "--model", model),
        run("clinical", "discover", "--corpus", notes, "--lang", small_english),
    ]
    assert [outcome.code for outcome in outcomes] == [0, 0, 0]
    assert "zeb" not in (caplog.text + "".join(outcome.stderr for outcome in outcomes)).lower()


def test_a_language_without_safety_words_is_refused():
    with pytest.raises(normbench.NormbenchError, match="negations, sides and units"):
        normbench.train_clinical("de")
