"""What the NORMBENCH_* environment variables decide."""

import os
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
    return home / "cache" if home else platformdirs.user_cache_path("normbench", appauthor=False)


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
