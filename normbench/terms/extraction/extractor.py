"""Spans of a note, with their concepts and whether they are denied."""

import shutil
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from normbench.core.changes import Normalised
from normbench.core.model_folder import EXTRACTOR, writing_model
from normbench.normalisers.base import Normaliser
from normbench.terms.annotated.documents import Span, without_overlaps
from normbench.terms.coding.definitions import definitions_for
from normbench.terms.coding.results import Coding, Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.negation import Negation
from normbench.terms.extraction.notes import Defined, Mark, Note

"""Of the files and of the features that their weights belong to."""

_SEARCH = Search(top=1)
_AS_GOOD = 0.1
_MOST_DEFINITIONS_KEPT = 500


class Finder(Protocol):
    def find(self, note: Note) -> list[Mark]:
        """In order, and never overlapping."""

    def write(self, folder: Path) -> None: ...


class Extractor:
    def __init__(
        self,
        finder: Finder,
        method: str,
        language: str,
        settings: Mapping[str, Any],
        terminology: Terminology | None,
    ) -> None:
        self.method, self.language, self.settings = method, language, dict(settings)
        self.terminology = terminology
        """What gives the spans their ids."""
        self._finder, self._negation = finder, Negation(language)

    @property
    def types(self) -> list[str]:
        """Those that its spans can have."""
        untrained = self.terminology.index.groups if self.terminology else []
        return sorted(filter(None, set(self.settings.get("spans", untrained))))

    def __repr__(self) -> str:
        return f"<Extractor {self.method}, {self.language}>"

    def extract(self, text: str, *, cleaner: Normaliser | None = None) -> list[Span]:
        """The spans of one note. It is read as the `cleaner` leaves it, but they point into it."""
        return self._extract(text, cleaner, {})

    def extract_lines(
        self, lines: Iterable[str], *, cleaner: Normaliser | None = None
    ) -> Iterator[list[Span]]:
        """The spans of each line as it comes. An abbreviation holds until it is defined anew."""
        definitions: dict[str, Defined] = {}
        for line in lines:
            yield self._extract(line, cleaner, definitions)
            for short in list(definitions)[:-_MOST_DEFINITIONS_KEPT]:
                del definitions[short]

    def save(self, path: str | PathLike[str]) -> None:
        """The model takes a copy of its index, and so works wherever it is moved."""
        description = {
            "extractor_version": EXTRACTOR.version,
            "method": self.method,
            "language": self.language,
            "settings": self.settings,
        }
        with writing_model(Path(path), EXTRACTOR, description) as folder:
            self._finder.write(folder)
            if self.terminology:
                (folder / "index").mkdir()
                for file in self.terminology.index.files():
                    shutil.copyfile(file, folder / "index" / file.name)

    def _extract(
        self, text: str, cleaner: Normaliser | None, definitions: dict[str, Defined]
    ) -> list[Span]:
        cleaned = cleaner.normalise(text).without_flags() if cleaner else None
        note = Note(cleaned.text if cleaned else text, earlier=definitions)
        spans = []
        for sentence, run in groupby(self._finder.find(note), lambda mark: mark.sentence):
            marks = list(run)
            denied = self._negation.denied(note.words[sentence], marks)
            spans += [replace(note.span(mark), negated=mark in denied) for mark in marks]
        found = {span.text.lower() for span in spans}
        for short, long in note.own_definitions.items():
            definitions.pop(short, None)
            definitions[short] = Defined(long, long.lower() in found)
        if self.terminology and spans:
            spans = list(self._coded(self.terminology, note, spans))
        return _in_original(cleaned, spans) if cleaned else spans

    def _coded(self, terminology: Terminology, note: Note, spans: list[Span]) -> Iterator[Span]:
        phrases = [span.text for span in spans]
        definitions = definitions_for(phrases, note.text, note.definitions)
        codings = terminology.code_defined(phrases, _SEARCH, definitions)
        for span, coding in zip(spans, codings, strict=True):
            first = coding.candidates[0].concept if coding.candidates else None
            if first and first.group != span.type and span.type in terminology.types:
                search = replace(_SEARCH, types=(span.type,))
                (of_type,) = terminology.code_defined([span.text], search, definitions)
                coding = of_type if _score(of_type) > _score(coding) - _AS_GOOD else coding
            yield replace(span, id=coding.id)


def _score(coding: Coding) -> float:
    return coding.candidates[0].score if coding.candidates else 0.0


def _in_original(cleaned: Normalised, spans: Sequence[Span]) -> list[Span]:
    """A span that begins or ends inside a replacement takes all that was replaced."""
    changes, starts, ends, shift = cleaned.changes, [], [], 0
    for change in changes:
        starts.append(change.start + shift)
        ends.append(starts[-1] + len(change.replacement))
        shift = ends[-1] - change.end

    def moved(span: Span) -> Span:
        start, end = span.start, span.end
        if (last := bisect_right(starts, start) - 1) >= 0:
            inside = start < ends[last]
            start = changes[last].start if inside else changes[last].end + start - ends[last]
        if (last := bisect_left(starts, end) - 1) >= 0:
            end = changes[last].end + max(end - ends[last], 0)
        return replace(span, start=start, end=end, text=cleaned.original[start:end])

    return without_overlaps(map(moved, spans))
