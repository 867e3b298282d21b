import os
from pathlib import Path

import pytest

from normbench import NormbenchError
from normbench.core.atomic import atomic_folder, atomic_text_file


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write_file(path, *, interrupt=False):
    with atomic_text_file(path) as stream:
        stream.write("new")
        if interrupt:
            raise KeyboardInterrupt


def write_folder(path, *, interrupt=False):
    with atomic_folder(path) as draft:
        (draft / "new").write_text("new")
        if interrupt:
            raise KeyboardInterrupt


@pytest.fixture(params=["elsewhere", "working folder"])
def target(request, tmp_path, monkeypatch):
    folder = tmp_path / "target"
    folder.mkdir()
    (folder / "old").write_text("old")
    if request.param == "working folder":
        monkeypatch.chdir(folder)
    return folder


def test_an_interrupted_file_leaves_the_old_one_and_no_draft(tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_file(tmp_path / "out", interrupt=True)
    assert contents(tmp_path) == {"out": "old"}


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes and links")
def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(tmp_path):
    (tmp_path / "private").write_text("old")
    (tmp_path / "private").chmod(0o600)
    (tmp_path / "link").symlink_to("private")
    write_file(tmp_path / "link")
    assert contents(tmp_path) == {"private": "new", "link": "new"}
    assert (tmp_path / "private").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("write", [write_file, write_folder])
def test_an_impossible_place_is_a_users_error(tmp_path, write):
    (tmp_path / "file").write_text("old")
    with pytest.raises(NormbenchError, match="Cannot write"):
        write(tmp_path / "file" / "out")


def test_a_folder_is_replaced_whole(target):
    write_folder(target)
    assert contents(target) == {"new": "new"}
    assert list(target.parent.iterdir()) == [target]
    assert Path.cwd().exists()


def test_an_interrupted_folder_leaves_the_old_one(target):
    with pytest.raises(KeyboardInterrupt):
        write_folder(target, interrupt=True)
    assert contents(target) == {"old": "old"}
    assert list(target.parent.iterdir()) == [target]


def test_the_old_folder_returns_if_the_last_rename_fails(target, monkeypatch):
    rename = Path.rename

    def failing(self, place):
        if self.name == "new" or (self / "new").exists():
            raise OSError(28, "No space left on device")
        return rename(self, place)

    monkeypatch.setattr(Path, "rename", failing)
    with pytest.raises(NormbenchError, match="No space left"):
        write_folder(target)
    assert contents(target) == {"old": "old"}
