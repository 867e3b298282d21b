"""Files and folders that appear whole or not at all, even if the power fails."""

import errno
import os
import shutil
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from normbench.core.drafts import draft_beside, is_draft, remove_abandoned
from normbench.core.errors import NormbenchError

_CANNOT_SYNC = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)
_FILE_MANAGER_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


@contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise NormbenchError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from error


@contextmanager
def atomic_text_file(
    path: Path, before_replacing: Callable[[Path], None] = lambda _: None
) -> Iterator[TextIO]:
    """Write UTF-8 text that replaces `path` only if the block succeeds.

    `before_replacing` is shown the finished draft, and may raise an error to stop it.
    """
    with _reporting_failure(path):
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, not replaced.
            with path.open("w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        target = path.resolve()
        with draft_beside(target) as draft:
            with draft.open("w", encoding="utf-8", newline="") as stream:
                if target.exists():
                    shutil.copymode(target, draft)
                yield stream
                stream.flush()
                _sync(stream.fileno())
            before_replacing(draft)
            draft.replace(target)
        _sync_folder(target.parent)


@contextmanager
def atomic_folder(path: Path, only: Collection[str] | None = None) -> Iterator[Path]:
    """Fill a folder that replaces `path` only if the block succeeds.

    With `only`, just those files of the old folder go, and any that a new one takes the name of.
    """
    with _reporting_failure(path):
        target = path.resolve()
        # A mounted volume cannot be renamed, and a shell would stay behind in the old folder.
        stays = only is not None or os.path.ismount(target) or target == Path.cwd()
        if stays and target.is_dir():
            yield from _swap_contents(target, only)
            remove_abandoned([target / "new", target / "old"])
        else:
            yield from _swap_folder(target)
            # Not before: after a kill between the two renames, a draft holds the only copy.
            remove_abandoned([target])


def _swap_folder(target: Path) -> Iterator[Path]:
    with draft_beside(target, folder=True) as draft:
        yield draft
        _sync_tree(draft)
        with draft_beside(target, folder=True) as aside:
            previous = aside / "previous"
            try:
                if target.exists():
                    target.rename(previous)
                draft.rename(target)
            finally:
                if previous.exists() and not target.exists():
                    previous.rename(target)
            _sync_folder(target.parent)


def _swap_contents(target: Path, only: Collection[str] | None) -> Iterator[Path]:
    with draft_beside(target / "new", folder=True) as draft:
        yield draft
        _sync_tree(draft)
        if only is None:
            new = [entry.name for entry in draft.iterdir()]
            old = [entry.name for entry in target.iterdir() if not is_draft(entry.name)]
        else:
            new = file_names(draft)
            old = [name for name in file_names(target) if name in only or name in new]
        with draft_beside(target / "old", folder=True) as aside:
            _move_all(
                [(target / name, aside / name) for name in old]
                + [(draft / name, target / name) for name in new]
            )
            _sync_folder(target)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """All of them, or none."""
    done: list[tuple[Path, Path]] = []
    try:
        for origin, place in moves:
            place.parent.mkdir(parents=True, exist_ok=True)
            done.append((origin, origin.rename(place)))
        done.clear()
    finally:
        for origin, place in reversed(done):
            place.rename(origin)


def _sync(descriptor: int) -> None:
    """Without this, a rename can reach the disk before the contents, and leave an empty file."""
    if sys.platform == "darwin":
        import fcntl

        # There, fsync stops at the drive's own cache.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def _sync_folder(folder: Path) -> None:
    # Windows cannot open a folder, and needs no such step.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _sync_tree(folder: Path) -> None:
    for entry in (*folder.rglob("*"), folder):
        if entry.is_dir():
            _sync_folder(entry)
        elif os.access(entry, os.W_OK):
            with entry.open("r+b") as stream:
                _sync(stream.fileno())


def file_names(folder: Path) -> list[str]:
    """Of all files at any depth, but not drafts or what a file manager leaves."""
    names = (file.relative_to(folder) for file in folder.rglob("*") if file.is_file())
    return sorted(
        name.as_posix()
        for name in names
        if name.name not in _FILE_MANAGER_LITTER and not is_draft(name.parts[0])
    )


def is_vacant(path: Path) -> bool:
    """Whether a folder can be put there with nothing lost."""
    if not path.is_dir():
        return not path.exists()
    names = (entry.name for entry in path.iterdir())
    return all(is_draft(name) or name in _FILE_MANAGER_LITTER for name in names)
