import json
from pathlib import Path

import pytest

from normbench.evaluation.design import DEFAULT_METHODS
from normbench.normalisers.identity import Identity
from tests.evaluation.invented import flat, save, save_splits, sentences

QUICK = ["--methods", "identity,filter", "--resamples", "1000"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(["one", "two"]):
        save_splits(tmp_path / name, seed)
        (tmp_path / f"oracle-{name}.tsv").write_bytes((tmp_path / name / "test.tsv").read_bytes())
    save([flat(sentences(100))], tmp_path / "all.tsv")
    (tmp_path / "no-tab.tsv").write_text("vp\tup\nhaue have\n")
    (tmp_path / "two-pairs.tsv").write_text("vp\tup\nvs\tus\n")
    (tmp_path / "empty.tsv").touch()


@pytest.fixture
def rows(run):
    def call(arguments):
        outcome = run("compare", *QUICK, *arguments.split(), "--json")
        assert outcome.code == 0, outcome.stderr
        return json.loads(outcome.stdout)

    return call


def test_with_nothing_named_every_default_method_runs_on_a_labelled_sample(run):
    code, table, messages = run("compare", "--lang", "hu")
    assert code == 0
    assert "model-written" in table
    assert all(f"\n{method} " in table for method in DEFAULT_METHODS)
    assert "hungarian-hgds" in messages


def test_a_table_for_each_dataset_goes_to_the_output_and_progress_beside_it(run):
    _, tables, progress = run("compare", "one", "two", *QUICK)
    assert tables.count("Tokens: 480 train, 80 dev, 240 test") == 2
    assert "all, mean of 2" in tables
    assert "two, filter (4 of 4)" in progress
    assert run("--quiet", "compare", "one", *QUICK, "--fresh").stderr == ""


def test_three_files_are_the_same_as_their_folder(rows):
    files = rows("--train one/train.tsv --dev one/dev.tsv --test one/test.tsv")
    assert [row["signature"] for row in files] == [row["signature"] for row in rows("one")]


def test_a_single_file_is_split_or_cross_validated(rows):
    assert "Split here" in rows("all.tsv")[0]["note"]
    validated = rows("all.tsv --folds 5")[1]
    assert (validated["tokens"], validated["train_tokens"], validated["winner"]) == (800, 640, True)


def test_cross_validating_a_dataset_joins_its_splits_and_says_so(rows):
    row = rows("one --folds 2")[0]
    assert (row["tokens"], row["note"]) == (800, "Its splits are joined here and cross-validated.")


def test_a_learning_curve(rows):
    curve = [row for row in rows("one --sizes all,0,40 --slices 5") if row["method"] == "filter"]
    assert [(row["size"], row["slices"]) for row in curve] == [(0, None), (40, 5), (None, 1)]
    assert curve[1]["accuracy"] < curve[2]["accuracy"]


def test_a_grammar_is_compared_and_an_edit_to_it_is_noticed(rows):
    pynini = pytest.importorskip("pynini")
    found = []
    for modern in ("va", "fa"):
        pynini.cross("wa", modern).write("rules.fst")
        found += rows("one --methods grammar --grammar rules.fst")
    assert found[0]["fixed"] == found[1]["botched"] > 0
    assert found[0]["signature"] != found[1]["signature"]


def test_unlabelled_text_reaches_the_methods_at_every_size(rows, monkeypatch):
    Path("old.txt").write_text("Wa wa dhe.")
    given = []
    monkeypatch.setattr(Identity, "learn", lambda _, data: given.append(data.unlabelled))
    found = rows("one --sizes 0,all --text old.txt")
    assert given == [{"wa": 2, "dhe": 1}] * 2
    assert "|text=" in found[0]["signature"]


def test_another_tool_has_a_file_for_each_dataset(rows):
    found = rows("one two --predictions best=oracle-{dataset}.tsv")
    assert [row["accuracy"] for row in found if row["method"] == "best"] == [1, 1]


def test_other_tools_can_be_compared_with_no_training_data(rows):
    (row,) = rows("--test one/test.tsv --methods= --predictions oracle-one.tsv")
    assert (row["dataset"], row["method"], row["accuracy"]) == ("one/test.tsv", "oracle-one", 1)


@pytest.mark.parametrize(
    ("format_name", "suffix", "start"),
    [
        ("table", "txt", "one (und)"),
        ("json", "json", "[\n"),
        ("csv", "csv", "dataset,language,method"),
        ("markdown", "md", "### one"),
        ("latex", "tex", "% protocol=plain"),
        ("html", "html", "<!DOCTYPE html>"),
    ],
)
def test_a_format_is_chosen_by_name_or_by_extension(run, format_name, suffix, start):
    assert run("compare", "one", *QUICK, "--format", format_name).stdout.startswith(start)
    assert run("compare", "one", *QUICK, "-o", f"new/out.{suffix}").stdout == ""
    assert Path(f"new/out.{suffix}").read_text(encoding="utf-8").startswith(start)


def test_the_report_is_written_beside_the_usual_output(rows):
    assert len(rows("one two --report report.html")) == 4
    assert "2 datasets" in Path("report.html").read_text(encoding="utf-8")


def test_reused_runs_are_pointed_out(run):
    first, second = (run("compare", "one", *QUICK) for _ in range(2))
    assert "†" not in first.stdout
    assert "† Predictions and times reused" in second.stdout
    assert "--fresh" in second.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("one no-tab.tsv", "no-tab.tsv, line 2: no tab"),
        ("empty.tsv", "empty.tsv is empty"),
        ("two-pairs.tsv", "too small to split"),
        ("one swedish", "Did you mean 'swedish-gaw'"),
        ("one swedish-gaw", "NORMBENCH_OFFLINE"),
        ("--train absent.tsv", "Cannot read absent.tsv"),
        ("one --train all.tsv", "but not both"),
        ("--dev all.tsv", "--train"),
        ("one --methods filtre", "Did you mean 'filter'"),
        ("one --methods ,", "no methods"),
        ("one --threshold 1", "Unknown setting"),
        ("one --lang xx", "Unknown language 'xx'"),
        ("one --protocol x", "Unknown protocol"),
        ("one --sizes 1k", "'1k' is not a size"),
        ("one --sizes 1,000", "no thousands separator"),
        ("one --slices 5", "Add --sizes"),
        ("one --sizes 10 --slices 0", "from 1 up"),
        ("all.tsv --folds 1", "2 or more"),
        ("two-pairs.tsv --folds 3", "too few for 3 folds"),
        ("--train all.tsv --test all.tsv --folds 2", "Leave out --test"),
        ("one --predictions oracle-two.tsv", "They first differ"),
        ("one --predictions x=absent.tsv", "Cannot read absent.tsv"),
        ("one --predictions filter=oracle-one.tsv", "names both"),
        ("one --predictions x=oracle-one.tsv --predictions x=all.tsv", "Two prediction files"),
        ("one --format tex", "Did you mean 'latex'"),
        ("one --format csv --json", "disagree"),
        ("all.tsv -o all.tsv", "would replace an input"),
        ("one --report one/test.tsv", "would replace an input"),
        ("one --predictions x=oracle-{dataset}.tsv -o oracle-one.tsv", "would replace an input"),
        ("one -o two", "is a folder"),
        ("one --report all.tsv/report.html", "Cannot write"),
        ("one -o out.html --report out.html", "two outputs"),
        ("one --report -", "two outputs"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(refused, tmp_path, arguments, message):
    def files():
        return {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    before = files()
    said = refused("compare", *QUICK, *arguments.split())
    assert message in said
    assert "(1 of" not in said
    assert files() == before


def test_a_first_run_logs_a_line_a_method_and_ends_on_the_next_command(run, monkeypatch):
    monkeypatch.setenv("NORMBENCH_COMMAND", "python3 run.py")
    log = run("compare", "--lang", "sv", "--methods", "identity,filter").stderr.splitlines()
    assert log[1:4] == ["sample-sv, identity (1 of 2)", "sample-sv, filter (2 of 2)", ""]
    assert log[4].startswith("Compared 2 methods on 1 small model-written sample.")
    assert log[6].startswith("  python3 run.py compare swedish-gaw")
