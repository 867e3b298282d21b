"""Progress through a run, for the log."""

import logging
import sys
import time
from collections.abc import Sequence
from pathlib import Path

log = logging.getLogger(__name__)

_SILENT_SECONDS = 1.0
_SILENT_BYTES = 50_000
_SECONDS_BETWEEN_LINES = 10.0


class Meter:
    """Says nothing of a run that is over at once, nor of a text that would show as 0.0 MB."""

    def __init__(self, sources: Sequence[Path], *, shown: bool) -> None:
        self._sizes = [path.stat().st_size if path.is_file() else 0 for path in sources]
        self._total, self._shown = sum(self._sizes), shown
        self._files = self._in_earlier_files = self._in_this_file = 0
        self._due, self._message = time.monotonic() + _SILENT_SECONDS, ""

    def advance(self, size: int) -> None:
        self._in_this_file += size
        self._show()

    def finish_file(self) -> None:
        self._in_earlier_files += self._sizes[self._files]
        self._files, self._in_this_file = self._files + 1, 0
        self._show()

    def _show(self) -> None:
        done = self._in_earlier_files + self._in_this_file
        if time.monotonic() >= self._due and (amounts := self._amounts(done)):
            # A terminal shows one live line; anywhere else each message is a line of a log.
            self._due = time.monotonic() + (0 if sys.stderr.isatty() else _SECONDS_BETWEEN_LINES)
            self._message = f"Normalising: {', '.join(amounts)}"
        if self._message and self._shown:
            share = min(done / self._total, 1.0) if self._total else None
            log.info("%s", self._message, extra={"share": share})

    def _amounts(self, done: int) -> list[str]:
        amounts = []
        if done >= _SILENT_BYTES:
            total = f" of {self._total / 1e6:,.1f}" if self._total else ""
            amounts.append(f"{done / 1e6:,.1f}{total} MB")
        if len(self._sizes) > 1:
            amounts.append(f"{self._files:,} of {len(self._sizes):,} files")
        return amounts
