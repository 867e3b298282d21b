"""Which files of a folder are done, so that a run that was killed need not start again.

It is kept in the cache, so that the output folder holds results and nothing else.
"""

import json
import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

from normbench.core import environment
from normbench.core.checksums import fingerprint
from normbench.core.errors import require_readable_version
from normbench.core.overwriting import remember

log = logging.getLogger(__name__)

FORMAT_VERSION = 2
"""Version 1 has the same lines, but its results are not known to `core.overwriting`."""


class Journal:
    """A line of settings, then a line for each finished file. Other settings start it afresh."""

    def __init__(self, folder: Path, settings: str) -> None:
        name = fingerprint([str(folder.resolve())])
        path = environment.cache_folder() / "runs" / f"{name}.jsonl"
        self._path: Path | None = path
        heading, self._done = _read(path)
        version = heading.get("format_version")
        require_readable_version(f"The journal {path}", version, FORMAT_VERSION)
        if version == 1:
            _adopt_results(self._done)
        if heading.get("settings") != settings:
            self._done = {}
        wanted = {"format_version": FORMAT_VERSION, "settings": settings}
        if heading != wanted:
            self._write(f"{json.dumps(wanted)}\n{json.dumps(self._done)}", "w")

    def is_done(self, source: Path, target: Path) -> bool:
        """Only if neither file has been touched since."""
        entry = self._done.get(str(target.resolve()))
        return entry is not None and entry == [stamp(source), stamp(target)]

    def record(self, source_stamp: list[Any], target: Path) -> None:
        self._write("\n" + json.dumps({str(target.resolve()): [source_stamp, stamp(target)]}), "a")

    def _write(self, text: str, mode: str) -> None:
        if self._path is None:
            return
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open(mode, encoding="ascii") as stream:
                stream.write(text)
        except OSError as error:
            log.warning(
                "This run cannot be resumed: %s. Set NORMBENCH_HOME to a writable folder.", error
            )
            self._path = None


def _read(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The heading, and the stamps of source and result by the result's path."""
    lines = []
    with suppress(OSError, ValueError):
        lines = path.read_text("ascii").splitlines()
    heading: dict[str, Any] = {}
    done: dict[str, Any] = {}
    for number, line in enumerate(lines):
        # A kill may have cut a line short.
        with suppress(ValueError, TypeError):
            (done if number else heading).update(json.loads(line))
    return heading, done


def _adopt_results(done: dict[str, Any]) -> None:
    for name, (source_stamp, result_stamp) in done.items():
        was_in_place = source_stamp == result_stamp
        if result_stamp == stamp(Path(name)) and not was_in_place:
            remember(Path(name), Path(name))


def stamp(path: Path) -> list[Any]:
    try:
        status = path.stat()
    except OSError:
        return []
    return [str(path.resolve()), status.st_size, status.st_mtime_ns]
