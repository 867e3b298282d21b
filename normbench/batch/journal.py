"""Which files of a folder are done, so that a run that was killed need not start again.

It is kept in the cache, so that the output folder holds results and nothing else.
"""

import json
import logging
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from normbench.core import environment
from normbench.core.checksums import fingerprint

log = logging.getLogger(__name__)

FORMAT_VERSION = 1

_DRAFT = re.compile(r"\.(.+)\.[0-9a-f]{8}\.tmp")


class Journal:
    """A line of settings, then a line for each finished file. Other settings start it afresh."""

    def __init__(self, folder: Path, settings: str) -> None:
        name = fingerprint([str(folder.resolve())])
        self._path: Path | None = environment.cache_folder() / "runs" / f"{name}.jsonl"
        self._done: dict[str, Any] = {}
        heading = json.dumps({"format_version": FORMAT_VERSION, "settings": settings})
        lines = []
        with suppress(OSError, ValueError):
            lines = self._path.read_text("ascii").splitlines()
        if lines[:1] != [heading]:
            self._write(heading, "w")
            return
        for line in lines[1:]:
            # A kill may have cut a line short.
            with suppress(ValueError, TypeError):
                self._done.update(json.loads(line))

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


def stamp(path: Path) -> list[Any]:
    try:
        status = path.stat()
    except OSError:
        return []
    return [str(path.resolve()), status.st_size, status.st_mtime_ns]


def remove_drafts(targets: Iterable[Path]) -> None:
    """The half-written files that a killed run left beside these."""
    names: defaultdict[Path, set[str]] = defaultdict(set)
    for target in targets:
        names[target.parent].add(target.name[:64])
    for folder, wanted in names.items():
        for file in folder.glob(".*.tmp"):
            if (draft := _DRAFT.fullmatch(file.name)) and draft[1] in wanted:
                file.unlink(missing_ok=True)
