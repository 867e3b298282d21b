from functools import cache

import pytest

from normbench.clinical.structure.reader import StructureReader
from normbench.languages.clinical_profile import Profile
from normbench.languages.registry import load_language


@cache
def reader(code):
    return StructureReader(Profile.of(load_language(code)), {"ramipril", "metoprolol"})


def described(order):
    parts = [order.drug, order.release_form, order.dose, order.route, *order.frequencies]
    return "|".join(part.meaning or part.text for part in parts if part)


@pytest.mark.parametrize(
    ("code", "text", "orders"),
    [
        ("en", "1. Zorblat 10 mg daily.", ["Zorblat|10 mg|once a day"]),
        ("en", "Zorblat CR 50/200 t.i.d.", ["Zorblat|CR|50/200|three times a day"]),
        (
            "en",
            "zorblat 650mg PR q4-6h prn",
            ["zorblat|650mg|per rectum|every 4-6 hours|as needed"],
        ),
        ("en", "Increase ramipril to BD", ["ramipril|twice a day"]),
        ("en", "metoprolol tartrate 25 mg, by mouth", ["metoprolol tartrate|25 mg|by mouth"]),
        ("en", "Start zorblat 2 g and quenib.", ["zorblat|2 g", "quenib"]),
        (
            "en",
            "Gave 2 g IV metoprolol and 5 mg of oral ramipril",
            ["metoprolol|2 g|intravenous", "ramipril|5 mg|by mouth"],
        ),
        ("en", "Started on IV zorblat", ["zorblat"]),
        ("en", "DH: zorblat, quenib 5 mg ON\nSH: nurse", ["zorblat", "quenib|5 mg|at night"]),
        ("en", "ramipril 5 mg on Monday", ["ramipril|5 mg"]),
        ("en", "Creatinine 1.2 mg/dL, weight 70 kg, a 3 cm mass", []),
        ("sv", "Sätter in T Zorblat 5 mg 1x2 p.o.", ["Zorblat|5 mg|per os|1 x 2"]),
        ("hu", "Zorblat retard 2x1", ["Zorblat|retard|2 x 1"]),
    ],
)
def test_orders(code, text, orders):
    assert [described(order) for order in reader(code).read(text).orders] == orders


@pytest.mark.parametrize(
    ("code", "text", "found"),
    [
        ("en", "T 37.2 PR 72 BP: 120/80", ["vital T 37.2", "vital PR 72", "vital BP 120/80"]),
        ("en", "Cr was 1.2 mg/dL, trop neg", ["lab Cr 1.2 mg/dL", "lab trop neg"]),
        ("en", "K 4.1 Mg 2.0", ["lab K 4.1", "lab Mg 2.0"]),
        ("en", "Fracture of T 12. HCT 25 mg daily", []),
        ("sv", "Ca 3 dagar feber. Ca 2,9.", ["lab Ca 2,9"]),
        ("hu", "RR: 130/80 Hgmm", ["vital RR 130/80 Hgmm"]),
    ],
)
def test_measurements(code, text, found):
    measurements = reader(code).read(text).measurements
    assert [f"{kind} {name.text} {value.text}" for kind, name, value in measurements] == found


def test_sections():
    note = "FH: asthma. Allergies: latex\nSH lives alone\n\nSeen.\nPE:\n\nGEN: well\nPlan - rest"
    structure = reader("en").read(note)
    assert [(s.kind, note[s.start : s.end].strip()) for s in structure.sections] == [
        ("family_history", "asthma."),
        ("allergies", "latex"),
        ("social_history", "lives alone"),
        ("examination", "GEN: well"),
        ("plan", "rest"),
    ]
    assert structure.section_at(note.index("latex")).kind == "allergies"
    assert structure.section_at(note.index("Seen")) is None
    assert "GEN" in [heading.text for heading in structure.headings]
