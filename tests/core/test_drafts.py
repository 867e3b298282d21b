import os
import signal
import subprocess
import sys

import pytest

from normbench.core.atomic import atomic_folder, atomic_text_file, is_vacant
from normbench.core.drafts import remove_abandoned
from normbench.core.overwriting import WouldLoseWorkError, result_file

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and locks")

INTERRUPTED = """
import os, pathlib, sys
from normbench.core.atomic import atomic_folder
with atomic_folder(pathlib.Path(sys.argv[1])) as draft:
    (draft / "half").write_text("half")
    os.kill(os.getpid(), int(sys.argv[2]))
"""


def names(folder):
    return [entry.name for entry in folder.iterdir()]


def interrupt(target, number, cwd=None):
    command = [sys.executable, "-c", INTERRUPTED, target, str(int(number))]
    assert subprocess.run(command, cwd=cwd, check=False).returncode == -number


def test_a_terminated_run_tidies_up_and_still_ends_by_the_signal(tmp_path):
    interrupt(tmp_path / "model", signal.SIGTERM)
    assert names(tmp_path) == []


@pytest.mark.parametrize("name", ["model", "."])
def test_what_a_killed_run_leaves_goes_with_the_next(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    interrupt(tmp_path / name, signal.SIGKILL, tmp_path)
    assert len(names(tmp_path)) == 1
    assert is_vacant(tmp_path / name)
    with atomic_folder(tmp_path / name) as draft:
        (draft / "whole").touch()
    assert list(tmp_path.rglob(".*")) == []


def test_a_draft_in_use_is_not_abandoned(tmp_path):
    with atomic_folder(tmp_path / "model") as draft:
        (draft / "whole").touch()
        remove_abandoned([tmp_path / "model"])
    assert names(tmp_path / "model") == ["whole"]


def test_contents_reach_the_disk_before_their_name(tmp_path, monkeypatch):
    synced = {}
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(
        os, "fsync", lambda file: synced.update({os.fstat(file).st_ino: names(tmp_path)})
    )
    with atomic_text_file(tmp_path / "file") as stream:
        stream.write("text")
    with atomic_folder(tmp_path / "model") as draft:
        (draft / "part").write_text("part")
    assert "file" not in synced[(tmp_path / "file").stat().st_ino]
    assert "model" not in synced[(tmp_path / "model" / "part").stat().st_ino]
    assert {"file", "model"} <= {*synced[tmp_path.stat().st_ino]}


def test_a_file_that_the_user_saves_during_a_run_is_spared(tmp_path):
    with pytest.raises(WouldLoseWorkError), result_file(tmp_path / "out"):
        (tmp_path / "out").write_text("mine")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
