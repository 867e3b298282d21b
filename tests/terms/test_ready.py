"""The ready English terminology, on the downloads that it is built from."""

import csv
import json

import pytest

import normbench
from normbench.core.environment import home_folder


@pytest.fixture(scope="module")
def ready_home(tmp_path_factory):
    return tmp_path_factory.mktemp("ready")


@pytest.fixture
def english(upstream, ready_home, monkeypatch):
    monkeypatch.setenv("NORMBENCH_HOME", str(ready_home))
    assert home_folder() == ready_home
    return normbench.load_extractor(lang="en")


NOTES = {
    "Has diabetes and hypertension, takes metformin. Denies fever, cough or chest pain.": (
        "diabetes D; hypertension D; metformin M; fever S-; cough S-; chest pain S-"
    ),
    "All is well. She wears hearing aids, and lives alone.": "",
    "Pt c/o SOB and CP, hx HTN, DM2.": "SOB S; CP S; HTN D; DM2 D",
    "Denies n/v.": "n S-; v S-",
    "No Pmhx of CVA/TIA. No FH of migraines": "CVA D-; TIA D-; migraines D-",
    "PMH: Asthma\nDH: salbutamol inhaler\nPlan: rest": "Asthma D; salbutamol M",
    "Allergic to penicillin. Has tried ibuprofen with limited relief.": "penicillin A; ibuprofen M",
    "Pain in her left knee and wrist swelling.": "Pain in her left knee S; wrist swelling S",
    "Nausea and vomiting, pins and needles.": "Nausea S; vomiting S; pins and needles S",
    "Cough and cold. It was cold. A cold drink, and a fall.": "Cough S; cold D; fall S",
    "Potassium 4.2 mmol/L, on calcium.": "calcium M",
    "Seen in the asthma clinic by Dr Graves. The prostate and tonsils are normal.": "",
    "Phytophotodermatitis, on apatinib and Zorvalex 10 mg.": (
        "Phytophotodermatitis D; apatinib M; Zorvalex M"
    ),
    "Has hypertensoin and anaemia; clamping, Kerlix.": "hypertensoin D; anaemia D",
    "No fever, throat is sore. Ankles are not swollen.": (
        "fever S-; throat is sore S; Ankles are not swollen S-"
    ),
    "No cough, afebrile. Mood is good. Weight is low normal.": "cough S-; afebrile S-",
    "CKD stage 3b, stage IV lung cancer and viral pharyngitis.": (
        "CKD stage 3b D; stage IV lung cancer D; viral pharyngitis D"
    ),
    "Acute hypoxic respiratory failure.": "Acute hypoxic respiratory failure D",
    "No change in the rash with hydrocortisone.": "rash S; hydrocortisone M",
}
PHRASES = {
    "chrons disease": "Crohn Disease",
    "myocardial infraction": "Myocardial Infarction",
    "heart attack": "Myocardial Infarction",
    "D003920": "Diabetes Mellitus",
    "CP": "Chest Pain",
    "metformin 500mg BD": "Metformin",
    "dysphasia": "Dysphasia",
    "CKD stage 3": "Renal Insufficiency, Chronic",
    **dict.fromkeys(["normal sinus rhythm", "good appetite", "blood pressure", "pancreatotomy"]),
    **dict.fromkeys(["maxillary sinus", "liver function", "Plan", "alone", "FH"]),
    **dict.fromkeys(["no fever", "Denies chest pain", "nil SOB", "absent pulse"]),
    "non hodgkins lymphoma of stomach": "Lymphoma, Non-Hodgkin",
}


def test_notes_and_phrases(english):
    def described(span):
        return f"{span.text} {span.type[0]}{'-' * span.negated}"

    assert {note: "; ".join(map(described, english.extract(note))) for note in NOTES} == NOTES
    codings = {phrase: english.terminology.code(phrase).candidates for phrase in PHRASES}
    assert {key: own[0].concept.name if own else None for key, own in codings.items()} == PHRASES
    names = [span.name for span in english.extract("Pt c/o SOB and CP, hx DM2.")]
    assert names == ["Dyspnea", "Chest Pain", "Diabetes Mellitus, Type 2"]


def test_a_described_finding_is_coded_with_its_site(english):
    spans = english.extract("Her knee hurts. Back has been aching. Vision is blurred. Apyrexial.")
    names = [span.name.lower() for span in spans]
    assert names == ["knee pain", "back pain", "blurred vision", "fever"]


@pytest.mark.parametrize("phrase", ["low sodium", "high calcium"])
def test_a_runner_up_shares_more_than_a_word(english, phrase):
    assert len(english.terminology.code(phrase).candidates) == 1


def test_history_ends_where_the_reason_for_the_visit_begins(english):
    note = "History of hypertension and asthma, seen for chest pain and shortness of breath."
    assert [span.history for span in english.extract(note)] == [True, True, False, False]


def test_the_sources_are_one_hierarchy(english):
    terminology = english.terminology
    asthma = terminology.code("asthma").candidates[0].concept
    assert {"D001249", "DOID:2841"} <= set(asthma.ids)
    assert "Headache" in [one.name for one in terminology.related("SYMP:0000630", "broader")]


def test_a_table_of_notes_becomes_a_table_of_findings(english, run, written, tmp_path):
    notes = written("notes.csv", 'id,note\nA7,"No fever.\nDH: metformin 500 mg BD"\n')
    options = "--column", "note", "--lang", "en", "-o", tmp_path / "findings.csv"
    assert run("terms", "extract", notes, *options).code == 0
    with (tmp_path / "findings.csv").open(newline="") as file:
        fever, metformin = csv.DictReader(file)
    assert (fever["note_id"], fever["assertion"], fever["id"]) == ("A7", "absent", "D005334")
    assert (metformin["start"], metformin["dose"], metformin["frequency"]) == ("14", "500 mg", "BD")


def test_negation_on_the_half_of_negex_that_is_for_tuning(upstream, run):
    absent = json.loads(run("terms", "evaluate", "negex:dev", "--json").stdout)["assertions"][0]
    assert (absent["claim"], absent["gold"]) == ("absent", 240)
    assert absent["f1"] > 0.97
