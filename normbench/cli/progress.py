"""Showing the package's log on standard error: live in a terminal, line by line elsewhere."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_logger = logging.getLogger("normbench")


class _Display(logging.Handler):
    """Records may carry `heading` (later steps belong to it), `share` (done) or `summary`."""

    def __init__(self, quiet: bool) -> None:
        super().__init__()
        self._quiet, self._heading, self._last = quiet, "", ""
        self._live: Progress | None = None

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno >= logging.WARNING or (hasattr(record, "summary") and not self._quiet):
            self.clear()
            print(message, file=sys.stderr)
        elif not self._quiet:
            is_heading = hasattr(record, "heading")
            self._heading = message if is_heading else self._heading
            if sys.stderr.isatty():
                step = message if is_heading or not self._heading else f"{self._heading}: {message}"
                self._show_live(step, getattr(record, "share", None))
            # In a log, a heading stands for all its steps.
            elif message != self._last and (is_heading or not self._heading):
                print(message, file=sys.stderr)
            self._last = message

    def _show_live(self, step: str, share: float | None) -> None:
        from rich import progress
        from rich.console import Console

        if self._live is None:
            self._live = progress.Progress(
                progress.SpinnerColumn(),
                progress.TextColumn("{task.description}", markup=False),
                progress.TextColumn("{task.fields[share]}"),
                progress.TimeElapsedColumn(),
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
            )
            self._live.add_task(step, total=None, share="")
            self._live.start()
        percentage = "" if share is None else f"{share:.0%}"
        self._live.update(self._live.task_ids[0], description=step, share=percentage)

    def clear(self) -> None:
        if self._live is not None:
            self._live.stop()
            self._live = None

    def finish(self) -> None:
        self.clear()
        self._heading = ""


@contextmanager
def showing_progress(quiet: bool) -> Iterator[None]:
    display = _Display(quiet)
    _logger.addHandler(display)
    _logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        display.finish()
        _logger.removeHandler(display)


def clear_progress() -> None:
    """Take the live line away, before results are printed where it stands."""
    for handler in _logger.handlers:
        if isinstance(handler, _Display):
            handler.finish()
