"""Files and folders that appear whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from normbench.core.errors import NormbenchError


def _hidden_sibling(path: Path) -> Path:
    # Beside the target, because a rename is atomic only within one file system.
    return path.with_name(f".{path.name[:64]}.{uuid.uuid4().hex[:8]}.tmp")


@contextmanager
def _reporting_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise NormbenchError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from error


@contextmanager
def atomic_text_file(path: Path) -> Iterator[TextIO]:
    """Write UTF-8 text that replaces `path` only if the block succeeds."""
    with _reporting_failure(path):
        if path.exists() and not path.is_file():
            # A device or a pipe must be written to, not replaced.
            with path.open("w", encoding="utf-8", newline="") as stream:
                yield stream
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _hidden_sibling(target)
        try:
            with draft.open("x", encoding="utf-8", newline="") as stream:
                yield stream
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Fill a folder that replaces `path` only if the block succeeds."""
    with _reporting_failure(path):
        target = path.resolve()
        # A mounted volume cannot be renamed, and a shell would stay behind in the old folder.
        stays = os.path.ismount(target) or target == Path.cwd()
        yield from _swap_contents(target) if stays else _swap_folder(target)


def _swap_folder(target: Path) -> Iterator[Path]:
    draft, previous = _hidden_sibling(target), _hidden_sibling(target)
    draft.mkdir(parents=True)
    try:
        yield draft
        if target.exists():
            target.rename(previous)
        draft.rename(target)
    finally:
        if previous.exists() and not target.exists():
            previous.rename(target)
        shutil.rmtree(draft, ignore_errors=True)
        shutil.rmtree(previous, ignore_errors=True)


def _swap_contents(target: Path) -> Iterator[Path]:
    old_entries = list(target.iterdir())
    draft, previous = _hidden_sibling(target / "new"), _hidden_sibling(target / "old")
    draft.mkdir()
    previous.mkdir()
    moved: list[tuple[Path, Path]] = []
    try:
        yield draft
        for entries, folder in ((old_entries, previous), (list(draft.iterdir()), target)):
            for entry in entries:
                moved.append((entry, entry.rename(folder / entry.name)))
        moved.clear()
    finally:
        for origin, place in reversed(moved):
            place.rename(origin)
        shutil.rmtree(draft, ignore_errors=True)
        shutil.rmtree(previous, ignore_errors=True)


def require_vacant(path: Path) -> None:
    """Refuse to fill a folder at `path` if anything would be lost by it."""
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise NormbenchError(f"{path} already exists. Move it away or choose another name.")
