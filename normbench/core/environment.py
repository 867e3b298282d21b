"""What the NORMBENCH_* environment variables decide."""

import os
import stat
import sys
import tempfile
from pathlib import Path

import platformdirs

from normbench.core.errors import NormbenchError


def _folder(variable: str) -> Path | None:
    value = os.environ.get(variable)
    return Path(value).expanduser() if value else None


def data_folder() -> Path | None:
    """A folder of files downloaded earlier. It is only ever read."""
    return _folder("NORMBENCH_DATA")


def home_folder() -> Path:
    """Where the user's own plug-ins live."""
    return _folder("NORMBENCH_HOME") or platformdirs.user_data_path("normbench", appauthor=False)


def cache_folder() -> Path:
    """Where things that can be fetched or computed again are kept."""
    home = _folder("NORMBENCH_HOME")
    if home:
        return home / "cache"
    usual = platformdirs.user_cache_path("normbench", appauthor=False)
    return usual if _exists_or_can_be_made(usual) else private_temporary_folder() or usual


def _exists_or_can_be_made(folder: Path) -> bool:
    """In containers and on clusters, a user may have no home, or one that is read-only."""
    nearest = next((path for path in (folder, *folder.parents) if os.access(path, os.F_OK)), None)
    if nearest is None or not folder.is_absolute():
        return False
    return nearest == folder or (nearest.is_dir() and os.access(nearest, os.W_OK))


def private_temporary_folder() -> Path | None:
    """One that later runs find again. None if another user could have put code into it."""
    try:
        if sys.platform == "win32":
            return Path(tempfile.gettempdir()) / "normbench-cache"
        folder = Path(tempfile.gettempdir()) / f"normbench-cache-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        is_private = stat.S_ISDIR(status.st_mode) and not status.st_mode & 0o077
        return folder if is_private and status.st_uid == os.getuid() else None
    except OSError:
        return None


def is_offline() -> bool:
    return os.environ.get("NORMBENCH_OFFLINE", "").lower() not in ("", "0", "false", "no")


def mirror() -> str | None:
    """The URL of a server laid out like NORMBENCH_DATA, to download from instead."""
    return os.environ.get("NORMBENCH_MIRROR") or None


def thread_count() -> int:
    value = os.environ.get("NORMBENCH_THREADS")
    if not value:
        return min(os.cpu_count() or 1, 8)
    if not value.isdecimal() or int(value) < 1:
        raise NormbenchError(f"NORMBENCH_THREADS is '{value}'. Set it to a whole number from 1 up.")
    return int(value)
