import json
from pathlib import Path

import pytest

import normbench


@pytest.fixture(autouse=True)
def _pairs_in_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pairs.tsv").write_text("loue\tlove\nvp\tup\n1\t2\n")


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def train(run, method, *more):
    outcome = run("train", "--train", "pairs.tsv", "--method", method, "-o", "model", *more)
    assert outcome.code == 0, outcome
    return outcome


def test_train_saves_a_model_and_counts_what_it_skipped(run):
    outcome = train(run, "filter")
    assert outcome.stdout == ""
    assert "3 pairs, 2 distinct; skipped 1" in outcome.stderr
    assert normbench.load("model").normalise("Loue 1").text == "Love 1"


def test_options_reach_the_method(run):
    Path("a.txt").write_text("dove\n")
    Path("b.txt").write_text("upon\n")
    lexicons = ["--lexicon", "a.txt", "--lexicon", "b.txt"]
    train(run, "levenshtein+smt", "--alignment", "m:n", "--threshold", "0.9", *lexicons)
    model = normbench.load("model")
    assert (model.settings["alignment"], model.settings["threshold"]) == ("m:n", 0.9)
    assert model.normalise("doue vpon").text == "dove upon"


def test_any_script_trains_without_a_language(run):
    Path("pairs.tsv").write_text("хлѣбъ\tхлеб\nлѣсъ\tлес\nдомъ\tдом\nсѣно\tсено\n", "utf-8")
    train(run, "smt")
    assert normbench.load("model").normalise("Слѣдъ").text == "След"


def test_train_reads_named_columns_of_parquet(run):
    import pyarrow.parquet

    pyarrow.parquet.write_table(pyarrow.table({"a": ["vp"], "b": ["up"]}), "pairs.parquet")
    run("train", "--train", "pairs.parquet", "--columns", "a,b", "--method", "filter", "-o", "m")
    assert normbench.load("m").normalise("vp").text == "up"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--train no-tab.tsv", ["no-tab.tsv, line 2", "no tab"]),
        ("--train pairs.tsv --dev no-tab.tsv", ["no-tab.tsv, line 2"]),
        ("--train empty.tsv", ["empty.tsv is empty"]),
        ("--train absent.tsv", ["absent.tsv", "Check the path"]),
        ("--train pairs.tsv --lexicon empty.tsv", ["empty.tsv is empty"]),
        ("--train pairs.tsv --lm pairs.tsv", ["language model pairs.tsv", "ARPA"]),
        ("--train pairs.tsv --method smtt", ["Unknown method", "'smt'"]),
        ("--train pairs.tsv --lang xx", ["Unknown language", "sv"]),
        ("--train pairs.tsv --columns a", ["two names"]),
        ("--dataset swedish", ["Unknown dataset", "'swedish-gaw'"]),
        ("--dataset swedish-gaw", ["NORMBENCH_OFFLINE", "NORMBENCH_DATA"]),
        ("--dataset swedish-gaw --train pairs.tsv", ["not both"]),
        ("--train pairs.tsv -o pairs.tsv", ["would replace an input"]),
        ("--train pairs.tsv -o .", ["already exists"]),
        ("", ["Nothing to learn from"]),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(run, refused, arguments, words):
    Path("no-tab.tsv").write_text("loue\tlove\nvp up\n")
    Path("empty.tsv").touch()
    train(run, "filter")
    before = snapshot()
    message = refused("train", "--method", "smt", "-o", "model", *arguments.split())
    assert all(word in message for word in words), message
    assert snapshot() == before


def test_export_lists_what_it_wrote_and_replaces_nothing(run, refused):
    train(run, "filter+smt")
    written = [Path(line) for line in run("export", "model").stdout.splitlines()]
    assert {"lm.arpa", "transducer.att", "transducer.syms"} <= {path.name for path in written}
    assert all(path.is_file() and path.parent.name == "model-export" for path in written)
    assert "already exists" in refused("export", "model")


def test_a_model_with_no_transducer_exports_nothing(run, refused):
    train(run, "filter")
    before = snapshot()
    assert "no transducer" in refused("export", "model")
    assert snapshot() == before


@pytest.mark.parametrize("command", ["export", "explain vp --model", "normalise --model"])
def test_a_missing_damaged_or_newer_model_is_refused(run, refused, command):
    arguments = [*command.split(), "model"]
    assert "no model at model" in refused(*arguments, stdin="vp")
    train(run, "filter")
    Path("model/lookup.marisa").write_bytes(b"We love")
    assert "model is damaged" in refused(*arguments, stdin="vp")
    manifest = Path("model/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 99}))
    assert "Upgrade normbench" in refused(*arguments, stdin="vp")


def test_pairs_train_and_compare_in_a_language_with_no_plugin(run):
    assert train(run, "smt", "--lang", "nl").stderr.count("'nl' has no plug-in") == 1
    assert normbench.load("model").language.code == "nl"
    Path("old.txt").write_text("Loue\n")
    assert run("normalise", "old.txt", "--model", "model", "--lang", "nl").stdout == "Love\n"
    files = ["--train", "pairs.tsv", "--test", "pairs.tsv"]
    outcome = run("compare", *files, "--lang", "nl", "--methods", "filter", "--json")
    assert json.loads(outcome.stdout)[0]["accuracy"] == pytest.approx(2 / 3)  # numbers stay
    assert run("evaluate", "pairs.tsv", "pairs.tsv", "--lang", "nl").code == 0
    assert run("align", "old.txt", "old.txt", "--lang", "nl").code == 0


def test_a_language_with_no_plugin_needs_something_to_learn_from(refused):
    assert "Unknown language 'nl'" in refused("train", "--lang", "nl", "-o", "model")
    assert "Unknown language 'nl'" in refused("normalise", "pairs.tsv", "--lang", "nl")


@pytest.mark.parametrize("lang", ["swe", "EN", "en-GB", "Swedish", "plugins/nl", "n l"])
def test_a_mistyped_language_does_not_train_without_its_plugin(refused, lang):
    message = refused("train", "--train", "pairs.tsv", "--lang", lang, "-o", "model")
    assert "Unknown language" in message
