"""Paths as users give them."""

import os
from contextlib import suppress
from pathlib import Path


def as_path(name: str | os.PathLike[str]) -> Path:
    """With `~` for the home folder, unless something here has that name, as Word's `~$a.docx`."""
    path = Path(name)
    if os.fspath(name).startswith("~") and not os.path.lexists(path):
        # There may be no such user.
        with suppress(RuntimeError):
            return path.expanduser()
    return path
