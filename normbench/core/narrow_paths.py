"""Temporary folders that C libraries can open.

On Windows, KenLM and CRFsuite hand UTF-8 paths to calls that read them in the system's code page,
so they find nothing under a user name with an accent. Only ASCII means the same in both.
"""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from normbench.core.errors import NormbenchError

_CALLS_ARE_NARROW = sys.platform == "win32"


def narrow_temporary_folder() -> tempfile.TemporaryDirectory[str]:
    """A private temporary folder, whose `name` is safe to hand to such a library."""
    usual = tempfile.gettempdir()
    if not _CALLS_ARE_NARROW or usual.isascii():
        return _folder_in(usual)
    for parent in _other_parents(usual):
        # Making a folder where that is forbidden would be tried billions of times on Windows.
        if parent.isascii() and _is_writable(parent):
            return _folder_in(parent)
    raise NormbenchError(
        f"KenLM and CRFsuite cannot open files in {usual}, whose name has letters beyond ASCII. "
        r"Set the environment variable TEMP to a folder such as C:\Temp."
    )


def _folder_in(parent: str) -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="normbench-", dir=parent, ignore_cleanup_errors=True)


def _other_parents(usual: str) -> Iterator[str]:
    yield _short_name(usual)
    for variable in ("PROGRAMDATA", "PUBLIC"):
        if folder := os.environ.get(variable):
            yield folder


def _is_writable(parent: str) -> bool:
    probe = Path(parent) / f"normbench-{os.urandom(8).hex()}"
    with suppress(OSError):
        probe.mkdir()
        probe.rmdir()
        return True
    return False


def _short_name(path: str) -> str:
    """The name in the style of DOS, such as JOZSEF~1, on volumes that keep those."""
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(path, buffer, len(buffer)):
            return buffer.value
    return path
