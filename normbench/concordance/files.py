"""Going through the files of a corpus, a line of running text at a time."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from normbench.batch.meter import Meter
from normbench.core.collector import collector_paused
from normbench.core.decoding import display_name
from normbench.core.errors import NormbenchError
from normbench.formats import registry
from normbench.formats.base import Editor, Source
from normbench.formats.reading import ReadingLine, reading_lines

log = logging.getLogger(__name__)

_Item = TypeVar("_Item")


@dataclass
class CorpusFiles:
    paths: Sequence[Path]
    format_name: str | None = None
    failed: dict[Path, str] = field(default_factory=dict)
    """Each with the reason."""

    def __post_init__(self) -> None:
        self._meter = Meter(self.paths, shown=True)

    def each(self, read: Callable[[Path], Iterable[_Item]]) -> Iterator[_Item]:
        """What `read` finds in them. A bad file among several is reported, and passed over."""
        for path in self.paths:
            try:
                yield from read(path)
            except NormbenchError as error:
                name = display_name(path)
                reason = str(error) if name in str(error) else f"{name}: {error}"
                if len(self.paths) == 1:
                    raise NormbenchError(reason) from None
                log.warning("Failed: %s", reason)
                self.failed[path] = reason
            self._meter.finish_file()

    def lines(self, source: Source, editor: Editor) -> Iterator[ReadingLine]:
        """With the variants and running titles that a reading text leaves out."""
        # Nothing is written, so a column of earlier results is in no danger.
        source = replace(source, wanted="reading", force=True)
        kind = self.format_name or registry.name_by_suffix(source.path) or "text"
        for part in registry.parts(source, self.format_name):
            with collector_paused():
                rewritten = part.rewrite(editor)
            for warning in rewritten.warnings:
                log.warning("%s", warning)
            yield from reading_lines(rewritten.passages, kind)
            self._meter.advance(part.size)
