"""Models written in each released format, from a few model-written pairs. Never rewrite them."""

import json
from pathlib import Path

import pytest

import normbench

FOLDER = Path(__file__).parents[1] / "fixtures" / "models-v1"
EXPECTED = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED["results"])
def test_a_stored_model_gives_what_it_gave_when_written(name):
    if "grammar" in name:
        pytest.importorskip("pynini", reason="Pynini has wheels for Linux x86-64 only")
    changes = normbench.load(FOLDER / name).normalise(EXPECTED["text"]).changes
    assert [[change.original, change.replacement, change.confidence] for change in changes] == [
        [original, replacement, pytest.approx(confidence, abs=2e-3)]
        for original, replacement, confidence in EXPECTED["results"][name]
    ]


def test_a_model_of_another_kind_is_refused_as_what_it_is():
    tagger = next(FOLDER.with_name("tagger-v1").rglob("manifest.json")).parent
    with pytest.raises(normbench.NormbenchError, match="but a tagger"):
        normbench.load(tagger)
