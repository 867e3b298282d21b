import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import normbench
from normbench import NormbenchError, Span

CASES = Path(__file__).with_name("samples") / "assertions.txt"
MARKED = re.compile(r"\[([^\[\]|]+)\|([^\[\]]*)\]")
LETTERS = {"present": "+", "absent": "-", "possible": "?", "hypothetical": "if", "family": "fam"}


def unmarked(case):
    """In `[fever|- past]`, the words after the bar are what the note says. `rx` makes a drug."""
    text, spans, wanted, done = "", [], [], 0
    for found in MARKED.finditer(case):
        text += case[done : found.start()]
        labels = found[2].split()
        kind = "Medication" if {"rx", "allergy"} & set(labels) else "Disease"
        spans.append(Span(len(text), len(text) + len(found[1]), kind, found[1]))
        wanted.append([label for label in labels if label != "rx"])
        text, done = text + found[1], found.end()
    return text + case[done:], spans, wanted


def said(span):
    return [
        LETTERS[span.assertion],
        *["past"] * span.history,
        *["allergy"] * (span.type == "Allergy"),
    ]


def cases():
    lines = CASES.read_text(encoding="utf-8").splitlines()
    return [line.split(" ", 1) for line in lines if line and not line.startswith("#")]


@pytest.fixture(scope="module")
def assessors():
    from normbench.languages.registry import load_language
    from normbench.languages.term_profile import TermProfile
    from normbench.terms.assertion.assessor import Assessor

    return {code: Assessor(TermProfile.of(load_language(code))) for code in ("en", "sv", "hu")}


def test_what_a_note_says_of_each_finding(assessors):
    wrong = []
    for lang, case in cases():
        text, spans, wanted = unmarked(case.replace("\\n", "\n"))
        found = list(map(said, assessors[lang].assess(text, spans)))
        wrong += [f"{case} => {found}"] * (found != wanted)
    assert not wrong, "\n".join(wrong)


def test_a_medication_has_its_order_and_every_span_its_section():
    text, spans, _ = unmarked(
        "PMH: [Asthma|]\nDH: [insulin glargine|rx] 10 units sc nocte, [Tums|rx]"
    )
    asthma, insulin, tums = normbench.assess_spans(text, spans, lang="en")
    assert (asthma.section, insulin.section) == ("past_history", "medications")
    assert (insulin.dose, insulin.route, insulin.frequency) == ("10 units", "sc", "nocte")
    assert tums.to_dict()["dose"] is None


def test_given_spans_may_be_offsets_in_any_order_and_overlap():
    spans = normbench.assess_spans("Cough, no chest pain", [(16, 20), (0, 5), (10, 20)], lang="en")
    assert [(span.text, span.negated) for span in spans] == [
        ("pain", True),
        ("Cough", False),
        ("chest pain", True),
    ]
    with pytest.raises(NormbenchError, match="Check its offsets"):
        normbench.assess_spans("Cough", [(3, 9)], lang="en")


def test_a_language_without_cues_says_so(caplog):
    (span,) = normbench.assess_spans("kein Fieber", [(5, 11)], lang="de")
    assert span.assertion == "present"
    assert "'de' has no cues of negation" in caplog.text


@given(st.lists(st.sampled_from([*"?:,.()-/\n ", "no ", "not ", "if ", "mum ", "FH", " or ", "X"])))
def test_any_text_keeps_its_spans(assessors, pieces):
    text = "".join(pieces)
    spans = [Span(*found.span(), "Drug", "X") for found in re.finditer("X", text)]
    assessed = assessors["en"].assess(text, spans)
    assert [span.start for span in assessed] == [span.start for span in spans]
