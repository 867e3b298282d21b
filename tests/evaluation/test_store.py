import gzip
import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from normbench.evaluation.cells import Outcome
from normbench.evaluation.store import OutcomeStore

FIXTURES = Path(__file__).parents[1] / "fixtures" / "comparisons"
OUTCOME = Outcome(["vår", "shall be"], [0.1 + 0.2, 1.0], 1.5, 0.25)


def test_format_1_is_still_read(tmp_path):
    shutil.copy(FIXTURES / "format-1.json.gz", tmp_path)
    assert OutcomeStore(tmp_path).get("format-1") == replace(OUTCOME, reused=True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content[:-5],
        lambda content: b"",
        lambda content: gzip.compress(b"[]"),
        lambda content: gzip.compress(gzip.decompress(content).replace(b": 1,", b": 2,", 1)),
    ],
    ids=["cut off", "empty", "other content", "newer format"],
)
def test_a_file_that_cannot_be_trusted_counts_as_absent(tmp_path, damage):
    store = OutcomeStore(tmp_path)
    store.put("key", OUTCOME)
    assert store.get("key") == replace(OUTCOME, reused=True)
    (file,) = tmp_path.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert store.get("key") is None


def test_a_folder_that_cannot_be_made_costs_one_warning(tmp_path, caplog):
    (tmp_path / "file").touch()
    store = OutcomeStore(tmp_path / "file" / "store")
    store.put("one", OUTCOME)
    store.put("other", OUTCOME)
    assert caplog.text.count("cannot be resumed") == 1


def test_only_runs_that_have_long_been_unused_are_forgotten(tmp_path):
    store = OutcomeStore(tmp_path)
    store.put("used", OUTCOME)
    store.put("unused", OUTCOME)
    (tmp_path / "notes.txt").touch()
    for file in tmp_path.iterdir():
        os.utime(file, (0, 0))
    store.get("used")
    store.forget_unused()
    assert {file.name for file in tmp_path.iterdir()} == {"used.json.gz", "notes.txt"}
