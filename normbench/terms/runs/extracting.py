"""Running an extractor over notes, in this process or in several."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, tee
from typing import NamedTuple

from normbench.core.workers import Workers
from normbench.formats.base import batches
from normbench.normalisers.base import Normaliser
from normbench.terms.annotated.documents import Document
from normbench.terms.coding.definitions import definitions_in
from normbench.terms.extraction.extractor import Extractor
from normbench.terms.runs.sources import Notes

# Extraction is slower than normalising, so its batches are smaller.
_WEIGHT = 8


class Tools(NamedTuple):
    extractor: Extractor
    cleaner: Normaliser | None


class _Batch(NamedTuple):
    notes: Notes
    earlier: Sequence[str] = ()
    """The lines before it that still bear on it."""


@dataclass
class Extraction:
    open_tools: Callable[[], Tools]
    """Each worker calls it for itself, so it must pickle."""

    @cached_property
    def tools(self) -> Tools:
        return self.open_tools()

    def run(self, notes: Notes, workers: Workers) -> Iterator[Document]:
        """The notes in their order, each with its findings."""
        if workers.in_this_process:
            return self._documents(_Batch(notes))
        fresh = Extraction(self.open_tools)
        return chain.from_iterable(workers.map(fresh._listed, self._batches(notes)))

    def _listed(self, batch: _Batch) -> list[Document]:
        return list(self._documents(batch))

    def _documents(self, batch: _Batch) -> Iterator[Document]:
        extractor, cleaner = self.tools
        documents, copies = tee(batch.notes.documents)
        texts = (document.text for document in copies)
        if batch.notes.are_lines:
            found = extractor.extract_lines(chain(batch.earlier, texts), cleaner=cleaner)
            for _ in batch.earlier:
                next(found)
        else:
            found = (extractor.extract(text, cleaner=cleaner) for text in texts)
        for document, spans in zip(documents, found, strict=True):
            yield replace(document, spans=tuple(spans))

    def _batches(self, notes: Notes) -> Iterator[_Batch]:
        """A batch of lines brings the definitions and the heading that it stands under."""
        defining: dict[str, str] = {}
        heading = ""
        for documents, _ in batches(notes.documents, lambda one: _WEIGHT * len(one.text) + 1):
            lines = [document.text for document in documents] if notes.are_lines else []
            earlier = [*_defining_lines(defining, lines), "", heading.strip()] if lines else []
            yield _Batch(Notes(notes.kind, documents), earlier)
            for line in lines:
                heading = self.tools.extractor.heading_after(heading, line)
                for short in definitions_in(line):
                    defining.pop(short, None)
                    defining[short] = line


def _defining_lines(defining: dict[str, str], lines: Iterable[str]) -> list[str]:
    text = "\n".join(lines)
    return list(dict.fromkeys(line for short, line in defining.items() if short in text))
