"""We replace only what we wrote and nobody has changed."""

import json
import shutil

import pytest
import typer.main

import normbench
from normbench.cli import app
from normbench.core.model_folder import TAGGER, writing_model
from normbench.terms.coding.shortcuts import Shortcuts
from tests.surface import commands

WRITERS = {
    "normalise": ("normalise", "old.txt", "--model", "model"),
    "view": ("normalise", "old.txt", "--model", "model", "--html"),
    "align": ("align", "old.txt", "new.txt"),
}
TRAIN = ("train", "--train", "pairs.tsv", "--method", "filter")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, small_model):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(small_model, "model")
    (tmp_path / "old.txt").write_text("my loue is blinde\n")
    (tmp_path / "new.txt").write_text("my love is blind\n")
    (tmp_path / "pairs.tsv").write_text("loue\tlove\n\n" * 20)
    (tmp_path / "in").mkdir()
    for name in ("a.txt", "b.txt", "c.txt"):
        (tmp_path / "in" / name).write_text("loue\n")
    return tmp_path


def test_every_command_that_writes_can_be_forced():
    flags = commands(typer.main.get_command(app))
    writing = [name for name in flags if {"-o", "--report"} & {*flags[name]}]
    assert len(writing) > 10
    assert [name for name in writing if "--force" not in flags[name]] == []


@pytest.mark.parametrize("command", WRITERS.values(), ids=WRITERS)
def test_a_result_is_replaced_until_someone_changes_it(run, refused, here, command):
    out = here / "out.txt"
    out.touch()
    assert run(*command, "-o", out).code == 0
    (here / "old.txt").write_text("my loue is blinde too\n")
    assert run(*command, "-o", out).code == 0
    ours = out.read_text()
    out.write_text(corrected := ours.replace("love", "LOVE"))
    message = refused(*command, "-o", out)
    assert "out.txt exists" in message
    assert "--force" in message
    assert out.read_text() == corrected
    assert run(*command, "-o", out, "--force").code == 0
    assert out.read_text() == ours


def test_a_second_folder_run_spares_corrections_and_namesakes(run, refused, here):
    command = ("normalise", "in", "--model", "model", "-o", "out")
    (here / "out").mkdir()
    (here / "out" / "a.txt").write_text("my own")
    assert "a.txt exists" in refused(*command)
    (here / "out" / "b.txt").write_text("corrected")
    (here / "keep.txt").write_text("loue")
    assert "b.txt exists" in refused(*command, "--keep", "keep.txt")
    results = sorted((here / "out").iterdir())
    assert [file.read_text() for file in results] == ["my own", "corrected", "loue\n"]
    assert run(*command, "--force").code == 0
    assert [file.read_text() for file in results] == ["love\n"] * 3


def test_a_file_that_is_the_result_already_needs_no_force(here):
    (here / "out.txt").write_text("my love is blind\n")
    assert normbench.normalise_files("model", "old.txt", "out.txt").done
    (here / "out.txt").write_text("my love is blind\nand more")
    with pytest.raises(normbench.NormbenchError, match="--force"):
        normbench.normalise_files("model", "old.txt", "out.txt")
    assert normbench.normalise_files("model", "old.txt", "out.txt", force=True).done


def test_what_was_normalised_in_place_is_the_users_only_copy(run, refused, here):
    assert run("normalise", "old.txt", "--model", "model", "--in-place").code == 0
    assert "exists" in refused("normalise", "in/a.txt", "--model", "model", "-o", "old.txt")


def test_results_of_a_version_1_journal_are_ours(run, here, home):
    run("normalise", "in", "--model", "model", "-o", "out")
    (journal,) = home.rglob("*.jsonl")
    heading, *entries = journal.read_text().splitlines()
    heading = json.dumps(json.loads(heading) | {"format_version": 1})
    journal.write_text("\n".join([heading, *entries]))
    shutil.rmtree(home / "cache" / "written-v1")
    (here / "out" / "b.txt").write_text("corrected")
    outcome = normbench.normalise_files("model", "in", "out", keep=["loue"])
    assert [file.name for file in outcome.failed] == ["b.txt"]
    journal.write_text('{"format_version": 99}')
    with pytest.raises(normbench.NormbenchError, match="version 99"):
        normbench.normalise_files("model", "in", "out")


@pytest.mark.parametrize("command", WRITERS.values(), ids=WRITERS)
def test_no_result_takes_the_place_of_a_models_file(refused, command):
    assert "part of the model" in refused(*command, "-o", "model/manifest.json", "--force")
    assert normbench.load("model").normalise("loue").text == "love"


def test_the_model_in_use_is_no_place_for_results(refused):
    assert "this command reads" in refused("normalise", "in", "--model", "model", "-o", "model")


def test_a_forced_model_spares_the_other_files(run, refused, here):
    (here / "model" / "notes.txt").write_text("mine")
    assert "--force" in refused(*TRAIN, "-o", "model")
    assert "--force" in refused(*TRAIN, "-o", "in")
    for folder in ("model", "in"):
        assert run(*TRAIN, "-o", folder, "--force").code == 0
        assert normbench.load(folder).normalise("loue haue").text == "love haue"
    assert (here / "model" / "notes.txt").read_text() == "mine"
    assert (here / "in" / "a.txt").read_text() == "loue\n"


def test_a_forced_folder_spares_the_other_files(run, refused, here):
    assert "--force" in refused("languages", "new", "xx", "-o", "in")
    assert run("languages", "new", "xx", "-o", "in", "--force").code == 0
    assert {"a.txt", "language.toml"} < {file.name for file in (here / "in").iterdir()}


@pytest.mark.parametrize("manifest", [b"", b'{\n "for', b"\0" * 99, b"[]", b"{}", b"\x81rubbish"])
def test_a_damaged_model_can_be_trained_again(run, refused, here, manifest):
    (here / "model" / "manifest.json").write_bytes(manifest)
    (here / "model" / "notes.txt").write_text("mine")
    assert "train it again" in refused(*WRITERS["normalise"])
    assert run(*TRAIN, "-o", "model").code == 0
    assert run(*WRITERS["normalise"]).stdout == "my love is blinde\n"
    assert (here / "model" / "notes.txt").read_text() == "mine"


def test_a_tilde_is_the_home_folder(run, here, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(here))
    assert run("normalise", "~/old.txt", "--model=~/model", "--output=~/out.txt").code == 0
    assert (here / "out.txt").read_text() == "my love is blind\n"


def test_a_model_among_the_documents_is_not_normalised(run, refused, here):
    with writing_model(here / "in" / "tagger", TAGGER, {}) as folder:
        (folder / "rules.txt").write_text("loue")
    in_place = ("--model", "model", "--in-place")
    assert run("normalise", "in", *in_place).code == 0
    assert "part of the model" in refused("normalise", "in/tagger/rules.txt", *in_place)
    assert (here / "in" / "tagger" / "rules.txt").read_text() == "loue"


def test_a_new_shortcut_leaves_the_users_remarks(here):
    (here / "mine.tsv").write_text("fever\tD1\tasked on the ward\n")
    Shortcuts(here / "mine.tsv").set("cough", ["D2"])
    lines = (here / "mine.tsv").read_text().splitlines()
    assert lines[1:] == ["fever\tD1\tasked on the ward", "cough\tD2"]


def test_a_table_with_the_users_own_results_prints_nothing(refused, here):
    (here / "a.csv").write_text("text,text_normalised\nloue,MY HAND WORK\n")
    assert "--into 'text_normalised'" in refused("normalise", "a.csv", "--model", "model")
