import json
from pathlib import Path

import pytest

from normbench.corpora.sources import CorpusLoader, with_test_split


@pytest.fixture
def editions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.txt").write_text("I my selfe shalbe there, Sir.\n")
    Path("new.txt").write_text("I myself shall be there.\n")
    return "old.txt", "new.txt"


def test_list_gives_every_benchmark_with_licence_and_credit(run):
    rows, table = json.loads(run("datasets", "list", "--json").stdout), run("datasets", "list")
    assert {"swedish-gaw", "french-freem", "medic"} <= {row["name"] for row in rows}
    assert all(row["licence"] and row["credit"] and not row["on_disk"] for row in rows)
    assert all(row["name"] in table.stdout for row in rows)


def test_info_needs_no_download_and_says_how_to_fetch(run):
    text = run("datasets", "info", "german-ridges").stdout
    assert all(fact in text for fact in ("Lüdeling", "CC BY 3.0", "datasets fetch german-ridges"))


def test_info_counts_what_is_on_disk(upstream, run):
    facts = json.loads(run("datasets", "info", "icelandic-icepahc", "--json").stdout)
    assert facts["tokens"] == {"train": 52_440, "dev": 6_443, "test": 6_384}


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("info swedish", "Did you mean 'swedish-gaw'"),
        ("fetch swedish-gaw swedish", "Did you mean 'swedish-gaw'"),
        ("fetch", "--all"),
        ("fetch --all", "NORMBENCH_OFFLINE"),
    ],
)
def test_mistakes_name_the_cure(refused, arguments, cure):
    assert cure in refused("datasets", *arguments.split())


def test_split_writes_the_splits_that_compare_would_make(run, refused, english_sample, tmp_path):
    arguments = ("datasets", "split", english_sample, "-o", tmp_path / "splits")
    assert run(*arguments).stdout.count("tokens") == 3
    load = CorpusLoader().load
    assert load(tmp_path / "splits").splits == with_test_split(load(english_sample)).splits
    assert "already exists" in refused(*arguments)


def test_align_prints_pairs_and_counts_what_it_dropped(run, editions):
    outcome = run("align", *editions)
    rows = ["I\tI", "my selfe\tmyself", "shalbe\tshall be", "there\tthere", ",\t,", ".\t.", ""]
    assert outcome.stdout.splitlines() == rows
    assert "1 of 1:n, 1 of n:1); dropped 1 old and 0 modern" in outcome.stderr


def test_align_never_replaces_an_edition(refused, editions):
    assert "would replace an input" in refused("align", *editions, "-o", "old.txt")
    assert Path("old.txt").read_text().startswith("I my selfe")


@pytest.mark.parametrize(("text", "cause"), [("\n", "new.txt is empty"), ("xxx", "No word of")])
def test_align_refuses_what_is_no_edition(refused, editions, text, cause):
    Path("new.txt").write_text(text)
    assert cause in refused("align", *editions, "-o", "pairs.tsv")
    assert not Path("pairs.tsv").exists()


def test_align_doubts_a_different_text(run, editions):
    Path("new.txt").write_text("Nobody was there.")
    assert "Is new.txt the same text?" in run("align", *editions).stderr
