import doctest
import pkgutil
import shutil
import tomllib
from pathlib import Path

import pytest

from normbench import NormbenchError

spacy = pytest.importorskip("spacy", reason="needs the spacy extra")
srsly = pytest.importorskip("srsly")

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
    with pytest.raises(Exception, match=r"format version 2.*Upgrade"):
        spacy.load(tmp_path / "pipeline")


@pytest.mark.parametrize(("lowercase", "name"), [(False, "Ned"), (True, "ned")])
def test_spacys_own_norms_stay_on_unchanged_tokens(small_model, lowercase, name):
    doc = pipeline(model=str(small_model), lowercase=lowercase)("Ned can't loue, won't")
    assert [token.norm_ for token in doc] == [name, "can", "not", "love", ",", "will", "not"]


@pytest.mark.parametrize(
    ("old", "new", "norms"),
    [
        ("h / o", "history of", ["history", " ", "of"]),
        ("d / w", "discussed it with", ["discussed", " ", "it with"]),
        ("n / v", "nauseated", ["nauseated", " ", " "]),
        ("my selfe", "myself", ["my", "self"]),
    ],
)
def test_an_expansion_is_shared_by_words_and_a_respelling_by_letters(small_model, old, new, norms):
    nlp = pipeline(model=str(small_model), replace={old: new})
    text = f"a {old.replace(' / ', '/')} loue"
    assert [token.norm_ for token in nlp(text)] == ["a", *norms, "love"]


def test_a_pipeline_survives_as_bytes(small_model, tmp_path):
    model = shutil.copytree(small_model, tmp_path / "model")
    nlp = pipeline(model=str(model), keep=["haue"])
    content = nlp.to_bytes()
    shutil.rmtree(model)
    copy = spacy.util.load_model_from_config(nlp.config).from_bytes(content)
    assert [token.norm_ for token in copy("Loue haue")] == ["Love", "haue"]


def test_the_bytes_of_version_1_are_read(small_model):
    component = pipeline(model="elsewhere").get_pipe("normbench")
    files = {file.name: file.read_bytes() for file in small_model.iterdir()}
    stored = {"format_version": 1, "keep": [], "replace": {"a": "b"}, "min_confidence": 0.0}
    component.from_bytes(srsly.msgpack_dumps(stored | {"model": files}))
    assert component(spacy.blank("en")("a loue"))._.normalised["text"] == "b love"
    with pytest.raises(NormbenchError, match="is damaged"):
        component.from_bytes(srsly.msgpack_dumps(stored | {"model": {"../outside": b""}}))


def test_the_examples_print_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = str(ROOT / "docs" / "pipelines.md")
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


def test_a_language_serves_in_place_of_a_model(tmp_path, run):
    plugin = tmp_path / "plugin"
    run("languages", "new", "xx", "-o", plugin)
    (plugin / "words.txt").write_text("old\n")
    (plugin / "rules.toml").write_text('[words]\n"olde" = "old"\n')
    nlp = pipeline(lang=str(plugin))
    assert nlp("Olde")[0].norm_ == "Old"
    nlp.to_disk(tmp_path / "pipeline")
    shutil.rmtree(plugin)
    assert spacy.load(tmp_path / "pipeline")("olde")[0].norm_ == "old"
    with pytest.raises(NormbenchError, match="either a model's folder"):
        pipeline()
