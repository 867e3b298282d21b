"""Getting one file from a server that may be busy, or may drop the connection."""

import logging
import re
import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

_PAUSES = (0.5, 1, 2, 4, 8)
# What is unlikely to pass, such as having no network, is not worth a long wait.
_FEW_RETRIES = 2
_LONGEST_PAUSE = 120
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}
# A password may hold a slash, unlike a port.
_LOGIN = re.compile(r"(?P<scheme>\w+://|)(?P<user>[^/:]*)(?::(?!\d+/)(?P<password>.*))?@")
_ADVICE = (
    "Check the network and try again, or fetch the data on another machine and point "
    "NORMBENCH_DATA at a copy."
)


class _Failure(NamedTuple):
    cause: str
    retries: int
    asked_pause: float = 0
    advice: str = _ADVICE


def download(url: str, target: Path, sha256: str, size: int) -> None:
    """Write the file at `url` to `target`, whole and verified or not at all."""
    import pooch

    pooch.get_logger().setLevel(logging.WARNING)
    url, login = _without_login(url)
    for retries, pause in enumerate([*_PAUSES, 0]):
        downloader = pooch.HTTPDownloader(progressbar=_Progress(target.name, size), auth=login)
        try:
            pooch.retrieve(url, sha256, target.name, target.parent, None, downloader)
            return
        except (OSError, ValueError) as error:
            failure = _failure(error)
            if retries >= failure.retries:
                message = f"Cannot download {url}: {failure.cause}. {failure.advice}"
                raise NormbenchError(message) from error
        wait = max(pause, failure.asked_pause)
        log.info("%s: %s. Trying again in %.1f s", target.name, failure.cause, wait)
        time.sleep(wait)


def _without_login(url: str) -> tuple[str, tuple[bytes, bytes] | None]:
    """Kept apart from the start, the password gets into no message and no traceback."""
    if not (login := _LOGIN.match(url)):
        return url, None
    user, password = (unquote(login[part] or "").encode() for part in ("user", "password"))
    return login["scheme"] + url[login.end() :], (user, password)


def _failure(error: OSError | ValueError) -> _Failure:
    if not isinstance(error, OSError):
        advice = "Try again; if it recurs, something on the way is altering the file."
        return _Failure("it does not match its SHA-256 checksum", _FEW_RETRIES, advice=advice)
    if isinstance(error, ValueError):
        return _Failure("that is no HTTP address", 0, advice="Correct NORMBENCH_MIRROR.")
    if (response := getattr(error, "response", None)) is not None:
        return _refusal(response)
    if not hasattr(error, "request"):
        advice = "Set NORMBENCH_HOME to a folder that you can write to, with room for the file."
        return _Failure(str(error), 0, advice=advice)
    never_connected = any(hasattr(detail, "reason") for detail in error.args)
    return _Failure("the connection failed", _FEW_RETRIES if never_connected else len(_PAUSES))


def _refusal(response: Any) -> _Failure:
    cause = f"the server answered {response.status_code}"
    pause = _seconds(response.headers.get("Retry-After", ""))
    if pause > _LONGEST_PAUSE:
        return _Failure(cause, 0, advice=f"It asks to be tried again in {pause / 60:.0f} minutes.")
    will_pass = pause > 0 or response.status_code in _PASSING_STATUSES
    return _Failure(cause, len(_PAUSES) if will_pass else 0, pause)


def _seconds(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


class _Progress:
    """The progress bar that pooch asks for, reporting to the log."""

    def __init__(self, name: str, size: int) -> None:
        self._name, self._size, self._done = name, size, 0
        self.total = size

    def update(self, count: int) -> None:
        self._done += count
        share = min(self._done / self._size, 1.0)
        log.info("Downloading %s (%.1f MB)", self._name, self._size / 1e6, extra={"share": share})

    def reset(self) -> None:
        self._done = 0

    def close(self) -> None:
        pass
