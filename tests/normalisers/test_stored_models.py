"""Models written in each released format, from a few model-written pairs. Never rewrite them."""

import json
from pathlib import Path

import pytest

import normbench

FIXTURES = Path(__file__).parents[1] / "fixtures"
EXPECTED = {
    version: json.loads((FIXTURES / version / "expected.json").read_text(encoding="utf-8"))
    for version in ("models-v1", "models-v2")
}
STORED = [(version, name) for version in EXPECTED for name in EXPECTED[version]["results"]]


@pytest.mark.parametrize(("version", "name"), STORED)
def test_a_stored_model_gives_what_it_gave_when_written(version, name, tmp_path):
    if "grammar" in name:
        pytest.importorskip("pynini", reason="Pynini has wheels for Linux x86-64 only")
    stored = normbench.load(FIXTURES / version / name)
    stored.save(tmp_path / "again")
    for model in (stored, normbench.load(tmp_path / "again")):
        changes = model.normalise(EXPECTED[version]["text"]).changes
        assert [[each.original, each.replacement, each.confidence] for each in changes] == [
            [original, replacement, pytest.approx(confidence, abs=2e-3)]
            for original, replacement, confidence in EXPECTED[version]["results"][name]
        ]


def test_a_stored_plugin_of_version_2_still_makes_its_model():
    text = EXPECTED["models-v2"]["text"]
    stored = normbench.load(FIXTURES / "models-v2" / "rules")
    assert normbench.train(lang=FIXTURES / "plugin-v2").normalise(text) == stored.normalise(text)


def test_a_model_of_another_kind_is_refused_as_what_it_is():
    tagger = next((FIXTURES / "tagger-v1").rglob("manifest.json")).parent
    with pytest.raises(normbench.NormbenchError, match="but a tagger"):
        normbench.load(tagger)
