import shutil
from pathlib import Path

import pytest

import normbench
from normbench import NormbenchError
from normbench.core.model_folder import EXTRACTOR, INDEX
from normbench.terms.extraction import extractor as extractor_module
from normbench.terms.index import building

STORED = Path(__file__).parents[1] / "fixtures" / "terms-v1"


@pytest.mark.parametrize(
    ("phrase", "identifier", "stage"),
    [
        ("tan sxns", "S5", "shortcut"),
        ("heart attack", "D1", "exact"),
        ("sugar trouble", "D9", "example"),
        ("mi", "D1", "abbreviation"),
        ("swollen legs", "S4", "normalised"),
        ("pnuemonia", "D13", "spelling"),
        ("kidney abscess", "D8", "approximate"),
    ],
)
def test_a_stored_index_and_shortcuts_still_code(phrase, identifier, stage):
    terminology = normbench.open_index(STORED / "crf" / "index", shortcuts=STORED / "shortcuts.tsv")
    first = terminology.code(phrase).candidates[0]
    assert (first.concept.id, first.stage) == (identifier, stage)


@pytest.mark.parametrize(("method", "ids"), [("crf", ["S1", "M1"]), ("best-path", ["", ""])])
def test_a_stored_extractor_still_extracts(method, ids):
    extractor = normbench.load_extractor(STORED / method)
    spans = extractor.extract("Admitted with chest pain. Started on aspirin.")
    assert [(span.text, span.type) for span in spans] == [
        ("chest pain", "Symptom"),
        ("aspirin", "Medication"),
    ]
    assert [span.id for span in spans] == ids


def test_newer_formats_are_refused(samples, extractor, index, written, tmp_path, monkeypatch):
    monkeypatch.setattr(building, "INDEX", INDEX._replace(version=99))
    monkeypatch.setattr(extractor_module, "EXTRACTOR", EXTRACTOR._replace(version=99))
    extractor.save(tmp_path / "model")
    shortcuts = written("shortcuts.tsv", "# normbench shortcuts format 2\t\n")
    for attempt in (
        lambda: normbench.build_index(samples / "medic.txt", tmp_path / "index"),
        lambda: normbench.load_extractor(tmp_path / "model"),
        lambda: normbench.open_index(index, shortcuts=shortcuts),
    ):
        with pytest.raises(NormbenchError, match=r"newer.*Upgrade"):
            attempt()


def test_an_index_that_lost_a_file_is_refused(index, tmp_path):
    copy = shutil.copytree(index, tmp_path / "copy")
    (copy / "exact.marisa").unlink()
    with pytest.raises(NormbenchError, match=r"exact\.marisa is missing"):
        normbench.open_index(copy)


def test_version_1_keeps_its_own_lists_and_negation_even_when_saved_again(tmp_path):
    normbench.load_extractor(STORED / "crf").save(tmp_path / "again")
    for path in (STORED / "crf", tmp_path / "again"):
        extractor = normbench.load_extractor(path)
        note = "Admitted with nil chest pain. Not eating or fever. Allergic to aspirin."
        assert [(span.text, span.type, span.negated) for span in extractor.extract(note)] == [
            ("chest pain", "Symptom", False),
            ("fever", "Symptom", True),
            ("aspirin", "Medication", False),
        ]
        assert extractor.terminology.index.forms.key("diseases") == "diseasi"
    assert normbench.load_extractor(index=STORED / "crf" / "index").method == "coverage"


def test_version_2_opens_with_the_lists_that_it_carries():
    extractor = normbench.load_extractor(STORED.with_name("terms-v2") / "lookup")
    spans = extractor.extract("Nil chest pain. Mother had a heart attack. Aspirin 75 mg.")
    assert [(span.id, span.assertion, span.dose) for span in spans] == [
        ("S1", "absent", ""),
        ("D1", "family", ""),
        ("M1", "present", "75 mg"),
    ]
    terminology = normbench.open_index(STORED.with_name("terms-v2") / "lookup" / "index")
    phrases = ["mi", "swollen legs", "pnuemonia", "kidney abscess", "normal chest"]
    assert [terminology.code(phrase).id for phrase in phrases] == ["D1", "S4", "D13", "D8", ""]
