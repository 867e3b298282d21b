"""Resuming, and the same bytes wherever the work is done."""

import io
import json
import os
import subprocess
import sys
import time

import pytest

import normbench
from normbench.batch import journal
from normbench.formats import base

LINE = "Loue, (saith he) is blinde, and shal-\nbe vnto {} wch haue it.\n"


@pytest.fixture
def archive(tmp_path, monkeypatch):
    monkeypatch.setattr(base, "BATCH_CHARACTERS", 500)
    folder = tmp_path / "in"
    folder.mkdir()
    (folder / "long.txt").write_text("".join(map(LINE.format, range(400))))
    (folder / "bad.xml").write_text("<TEI>")
    (folder / "tokens.tsv").write_text("loue\nhaue\n\n" * 100)
    (folder / "edition.xml").write_text(f"<TEI><p>{LINE}</p></TEI>")
    return folder


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def names(paths):
    return sorted(path.name for path in paths)


def test_two_processes_write_the_same_bytes_as_one(small_model, archive, tmp_path):
    for jobs in (1, 2):
        outcome = normbench.normalise_files(
            small_model, archive, tmp_path / str(jobs), jobs=jobs, keep=["haue"]
        )
        assert names(outcome.failed) == ["bad.xml"]
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    assert contents(tmp_path / "2")["long.txt"].endswith(b"shall\nbe unto 399 which haue it.\n")


def test_a_cluster_that_loses_a_worker_writes_the_same_bytes(dask_cluster, english_sample, archive):
    class Sabotage(io.BytesIO):
        writes = 0

        def write(self, content):
            self.writes += 1
            if self.writes == 10:
                dask_cluster.workers[0].kill()
            return super().write(content)

    # Never saved, so the workers can have it only from us.
    model = normbench.train(english_sample, method="filter")
    local, remote = io.BytesIO(), Sabotage()
    normbench.normalise_files(model, archive / "long.txt", local)
    normbench.normalise_files(model, archive / "long.txt", remote, scheduler=dask_cluster.address)
    assert remote.writes > 30
    assert dask_cluster.workers[0].wait(10) != 0
    assert remote.getvalue() == local.getvalue() != (archive / "long.txt").read_bytes()


def test_only_what_has_changed_is_done_again(small_model, archive, tmp_path):
    def done(model=small_model, **options):
        return names(normbench.normalise_files(model, archive, tmp_path / "out", **options).done)

    everything = ["edition.xml", "long.txt", "tokens.tsv"]
    assert done() == everything
    assert done() == []
    (archive / "bad.xml").write_text("<TEI/>")
    (archive / "long.txt").write_text("loue")
    (tmp_path / "out" / "tokens.tsv").unlink()
    assert done() == ["bad.xml", "long.txt", "tokens.tsv"]
    assert len(done(keep=["loue"])) == 4
    assert len(done(normbench.train([("a", "b")], method="filter"), keep=["loue"])) == 4


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe to hold the run up")
def test_a_killed_run_resumes(small_model, archive, tmp_path, run):
    (archive / "bad.xml").unlink()
    held, out = archive / "middle.txt", tmp_path / "out"
    os.mkfifo(held)
    arguments = ["normalise", archive, "--model", small_model, "-o", out]
    process = subprocess.Popen([sys.executable, "-m", "normbench", *arguments])
    try:
        with os.fdopen(os.open(held, os.O_RDWR | os.O_NONBLOCK), "wb", 0) as pipe:
            deadline = time.monotonic() + 60
            while not list(out.glob(".middle.txt.*")):
                assert process.poll() is None
                assert time.monotonic() < deadline
                pipe.write(b"loue\n" * 2000)
                time.sleep(0.01)
            process.kill()
    finally:
        process.kill()
        process.wait()
    assert not (out / held.name).exists()
    held.unlink()
    held.write_text("loue")
    assert "2 had been done by an earlier run" in run(*arguments).stderr
    normbench.normalise_files(small_model, archive, tmp_path / "whole")
    assert contents(out) == contents(tmp_path / "whole")


def test_a_journal_of_version_1_is_read_even_if_cut_short(tmp_path, home):
    source, target = tmp_path / "a", tmp_path / "b"
    source.touch()
    target.touch()
    journal.Journal(tmp_path, "abc")
    (file,) = home.rglob("*.jsonl")
    stamps = [[str(path), 0, path.stat().st_mtime_ns] for path in (source, target)]
    entry = json.dumps({str(target): stamps})
    file.write_text(f'{{"format_version": 1, "settings": "abc"}}\n{entry}\n{entry[:9]}')
    assert journal.Journal(tmp_path, "abc").is_done(source, target)
    assert not journal.Journal(tmp_path, "other").is_done(source, target)


def test_a_run_goes_on_without_a_cache(small_model, archive, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("NORMBENCH_HOME", str(archive / "long.txt"))
    assert len(normbench.normalise_files(small_model, archive, tmp_path / "out").done) == 3
    assert "cannot be resumed" in caplog.text
