import doctest
import pkgutil
import shutil
import tomllib
from pathlib import Path

import pytest

spacy = pytest.importorskip("spacy", reason="needs the spacy extra")

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _registered():
    """As spaCy does for an installed package."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pkgutil.resolve_name(project["entry-points"]["spacy_factories"]["normbench"])


def pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("normbench", config=config)
    return nlp


def test_norms_are_set_and_the_text_stays(small_model):
    nlp = pipeline(model=str(small_model), replace={"lou's": "love's"}, lowercase=True)
    first, empty, last = nlp.pipe(["He  shalbe Lou's.", "", "Haue"])
    assert first.text == "He  shalbe Lou's."
    assert [token.norm_ for token in first] == ["he", " ", "shall be", "love", "'s", "."]
    assert (len(empty), last[0].norm_, last._.normalised["text"]) == (0, "have", "Have")
    assert spacy.tokens.Doc(nlp.vocab).from_bytes(last.to_bytes())._.normalised["text"] == "Have"


def test_a_saved_pipeline_needs_no_other_files(small_model, tmp_path):
    model = shutil.copytree(small_model, tmp_path / "model")
    pipeline(model=str(model), keep=["haue"]).to_disk(tmp_path / "pipeline")
    shutil.rmtree(model)
    assert [t.norm_ for t in spacy.load(tmp_path / "pipeline")("Loue haue")] == ["Love", "haue"]

    overrides = tmp_path / "pipeline" / "normbench" / "overrides.json"
    stored = '{"format_version": 1, "keep": [], "replace": {"a": "b"}, "min_confidence": 0.0}'
    overrides.write_text(stored)
    assert spacy.load(tmp_path / "pipeline")("a")[0].norm_ == "b"
    overrides.write_text('{"format_version": 2}')
    with pytest.raises(Exception, match="newer normbench"):
        spacy.load(tmp_path / "pipeline")


def test_the_examples_print_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = str(ROOT / "docs" / "pipelines.md")
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
