"""What users of other tools have met, through the command line. Each case stands for its kind."""

import json
import math
import shutil
import tracemalloc

import pytest

import normbench
from normbench.formats import base

METHODS = ["filter", "levenshtein", "smt", "hybrid"]


@pytest.fixture(scope="module")
def english(english_sample, tmp_path_factory):
    """The default method, on the shipped sample."""
    folder = tmp_path_factory.mktemp("english") / "model"
    normbench.train(english_sample, lang="en").save(folder)
    return folder


@pytest.fixture
def train(run, tmp_path):
    """Trains on the rows, and gives the model's folder and the summary."""

    def call(rows, method):
        (tmp_path / "pairs.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in rows), "utf-8")
        options = "--train", tmp_path / "pairs.tsv", "--method", method, "-o", tmp_path / "model"
        outcome = run("train", *options)
        assert outcome.code == 0, outcome
        return tmp_path / "model", outcome.stderr

    return call


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Loue, (saith he) is  blinde.", "Love, (saith he) is  blind."),
        ("Wch\nWCH\nwch", "Which\nWHICH\nwhich"),
        ("my selfe shalbe", "myself shall be"),
        ("haue☿ λόγος слово 愛", "have☿ λόγος слово 愛"),
    ],
)
def test_running_text(run, english, old, new):
    assert run("normalise", "--model", english, stdin=old).stdout == new


def test_joins_and_splits_are_tied_to_their_spans(run, english):
    found = json.loads(
        run("normalise", "--model", english, "--json", stdin="my selfe shalbe").stdout
    )
    assert [(c["start"], c["end"], c["replacement"], c["kind"]) for c in found["changes"]] == [
        (0, 8, "myself", "join"),
        (9, 15, "shall be", "split"),
    ]


def test_an_unknown_character_inside_a_token_is_copied(run, english):
    output = run("normalise", "--model", english, "--format", "tsv", stdin="haue☿\nλόγος\n").stdout
    assert output == "haue☿\thave☿\nλόγος\tλόγος\n"


def test_a_name_is_kept_without_retraining(run, english, tmp_path):
    (tmp_path / "keep.txt").write_text("Browne\n")
    options = "--model", english, "--keep", tmp_path / "keep.txt"
    assert (
        run("normalise", *options, stdin="Mr Browne wore browne").stdout == "Mr Browne wore brown"
    )


# levenshtein learns the cost of edits from pairs, but not the pairs.
@pytest.mark.parametrize("method", ["filter", "smt", "hybrid"])
def test_odd_pairs_are_learned_or_counted_as_skipped(run, train, method):
    learned = [("&", "and"), ("wt", "without"), ("a_b", "ab"), ("c|d", "cd"), ("[e", "e")]
    learned += [("f\\g", "fg"), ("h", "h_|[\\")]
    model, summary = train([*learned, ("12", "13"), ("x" * 200, "x")], method)
    tokens = "".join(f"{old}\n" for old, _ in learned)
    output = run("normalise", "--model", model, "--format", "tsv", stdin=tokens).stdout
    assert [tuple(line.split("\t")) for line in output.splitlines()] == learned
    assert "skipped 2" in summary


@pytest.mark.parametrize("method", METHODS)
def test_two_pairs_are_enough(train, method):
    model = normbench.load(train([("loue", "love"), ("haue", "have")], method)[0])
    assert model.normalise("loue").text == "love"
    for candidate, features in [*model.explain("loue"), *model.explain("saue")]:
        assert 0 <= candidate.confidence <= 1
        assert all(map(math.isfinite, features.values()))


def test_repeated_pairs_cost_a_reference_each(tmp_path, monkeypatch):
    def peak(copies):
        rows = "".join(f"{word}ue\t{word}ve\n" for word in words)
        (tmp_path / "pairs.tsv").write_text(rows * copies)
        tracemalloc.start()
        normbench.train(tmp_path / "pairs.tsv", method="filter")
        _, size = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return size

    words = [a + b + c for a in "bcdfghjklm" for b in "aeiouyrnwl" for c in "bcdfghjklm"]
    monkeypatch.setattr("normbench.core.decoding._BLOCK", 4096)
    small, large = peak(10), peak(40)
    # A copy of each pair would take over 160 bytes.
    assert (large - small) / 30_000 < 32


@pytest.mark.parametrize("damage", ["missing", "cut off", "newer"])
def test_a_bad_model_is_refused_by_name(refused, small_model, tmp_path, damage):
    model = tmp_path / "my-model"
    if damage != "missing":
        shutil.copytree(small_model, model)
    if damage == "cut off":
        file = next(file for file in model.iterdir() if file.name != "manifest.json")
        file.write_bytes(file.read_bytes()[:-1])
    if damage == "newer":
        manifest = json.loads((model / "manifest.json").read_bytes())
        (model / "manifest.json").write_text(json.dumps({**manifest, "format_version": 999}))
    message = refused("normalise", "--model", model, stdin="loue")
    assert "my-model" in message
    assert {"missing": "no model", "cut off": "damaged", "newer": "Upgrade"}[damage] in message


def test_too_few_predictions_are_refused(refused, tmp_path):
    (tmp_path / "gold.tsv").write_text("a\ta\nloue\tlove\nb\tb\nc\tc\n")
    (tmp_path / "short.tsv").write_text("a\ta\nb\tb\nc\tc\n")
    message = refused("evaluate", tmp_path / "gold.tsv", tmp_path / "short.tsv")
    for fact in ("4 tokens", "has 3", "line 2"):
        assert fact in message


def test_two_workers_give_the_same_bytes_as_one(run, english, english_sample, monkeypatch):
    rows = english_sample.read_text("utf-8").splitlines()
    text = " ".join(row.partition("\t")[0] or "\n" for row in rows)
    options = "normalise", "--model", english, "--json"
    monkeypatch.setattr(base, "BATCH_CHARACTERS", 200)
    alone = run(*options, stdin=text)
    assert run(*options, "--jobs", 2, stdin=text)[:2] == (0, alone.stdout)
    assert alone.stdout.count('"replacement"') > 100


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("a.txt", "my sel¬\nfe shal-\nbe", "mysel¬\nf shall\nbe"),
        ("a.xml", "<TEI>my selfe</TEI>", "<orig>my selfe</orig><reg>myself</reg>"),
        ("a.xml", "<TEI><w>my</w> <w>selfe</w></TEI>", '<w norm="myself">my</w> <w norm="">'),
        ("a.csv", "n,text\n1,my selfe shalbe", "1,my selfe shalbe,myself shall be"),
    ],
)
def test_joins_reach_documents(run, english, tmp_path, name, old, new):
    (tmp_path / name).write_text(old, "utf-8")
    assert new in run("normalise", tmp_path / name, "--model", english).stdout
