"""The rule for results: replace only what we wrote and nobody has changed, unless forced.

What we wrote is known by a checksum of its path and contents, which is kept in the cache.
"""

import hashlib
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TextIO

from normbench.core import environment
from normbench.core.atomic import atomic_folder, atomic_text_file, is_vacant
from normbench.core.checksums import file_sha256
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

_RECORDS = "written-v1"
_forced = ContextVar("forced", default=False)


class WouldLoseWorkError(NormbenchError):
    """One file may not be replaced. Others of the same run may."""


@contextmanager
def forcing(force: bool) -> Iterator[None]:
    """The span of a command that was given `--force`, or was not."""
    token = _forced.set(force or _forced.get())
    try:
        yield
    finally:
        _forced.reset(token)


def is_forced() -> bool:
    return _forced.get()


def may_replace(path: Path) -> bool:
    """Also where nothing would be lost: an empty file, as `mktemp` makes, a pipe or a device."""
    if is_forced() or not path.is_file() or not path.stat().st_size:
        return True
    with suppress(OSError):
        records, entry = _record(path, path)
        return entry in records.read_bytes()
    return False


def not_ours(path: Path) -> WouldLoseWorkError:
    return WouldLoseWorkError(
        f"{path} exists, and normbench did not write it or it has been changed since. "
        "Choose another name, or give --force to replace it."
    )


def require_ours(path: Path) -> None:
    if not may_replace(path):
        raise not_ours(path)


@contextmanager
def result_file(path: Path, *, checked: bool = False) -> Iterator[TextIO]:
    """Write a file for the user, whole or not at all.

    Args:
        path: Where it goes.
        checked: Whether the caller has made sure that what is there now may be replaced.
    """
    if not checked:
        require_ours(path)
    before = _stamp(path)

    def before_replacing(draft: Path) -> None:
        if _stamp(path) not in (before, None):
            require_ours(path)
        # First, so that a kill cannot leave a result that we take for the user's.
        remember(path, draft)

    with atomic_text_file(path, before_replacing) as stream:
        yield stream


def require_free_folder(path: Path) -> None:
    if path.exists() and not path.is_dir():
        raise NormbenchError(f"{path} already exists, and is a file. Name a folder to write.")
    if not (is_vacant(path) or is_forced()):
        raise NormbenchError(
            f"{path} already exists. Choose another name, or give --force to write into it."
        )


@contextmanager
def result_folder(path: Path) -> Iterator[Path]:
    """Fill a new folder for the user. Forced into an old one, it replaces only namesakes."""
    require_free_folder(path)
    with atomic_folder(path, only=None if is_vacant(path) else ()) as draft:
        yield draft
        require_free_folder(path)


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns
    return None


def _record(path: Path, contents: Path) -> tuple[Path, bytes]:
    """One of 256 files, which keeps each short, and the line there for these contents at `path`."""
    place = os.fsencode(os.path.normcase(path.resolve()))
    entry = hashlib.sha256(place + b"\0" + file_sha256(contents).encode()).hexdigest()[:32]
    return environment.cache_folder() / _RECORDS / entry[:2], f"{entry}\n".encode()


def remember(path: Path, contents: Path) -> None:
    """Note that `path` is ours for as long as it holds what the file `contents` does now."""
    try:
        records, entry = _record(path, contents)
        records.parent.mkdir(parents=True, exist_ok=True)
        with records.open("ab") as stream:
            stream.write(entry)
    except OSError as error:
        log.debug("To replace %s will need --force: %s", path, error)
