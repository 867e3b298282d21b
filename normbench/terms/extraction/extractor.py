"""Spans of a note, with their concepts and what the note says of them."""

import shutil
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from normbench.core.changes import Normalised
from normbench.core.model_folder import EXTRACTOR, writing_model
from normbench.core.paths import as_path
from normbench.languages.term_profile import TermProfile
from normbench.normalisers.base import Normaliser
from normbench.terms.annotated.documents import Span
from normbench.terms.assertion.assessor import ALLERGY_TYPE, Assessor
from normbench.terms.assertion.first_format import FirstFormatNegation, later_cues
from normbench.terms.assertion.reading import HYPOTHETICAL
from normbench.terms.assertion.statements import DRUG_TYPES
from normbench.terms.coding.definitions import definitions_for
from normbench.terms.coding.results import Coding, Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.notes import Defined, Mark, Note
from normbench.terms.extraction.originals import in_original
from normbench.terms.profiles import first_format_profile, is_first_format, save_profile
from normbench.terms.words import exact_key

CLEANER_FOLDER = "cleaner"

_SEARCH = Search(top=1)
_AS_GOOD = 0.1
_REWORDED = 0.93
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
        language: TermProfile | str,
        settings: Mapping[str, Any],
        terminology: Terminology | None,
    ) -> None:
        """A `language` that is only a code has the lists of format version 1."""
        profile = first_format_profile(language) if isinstance(language, str) else language
        self.method, self.language, self.settings = method, profile.code, dict(settings)
        self.terminology = terminology
        """What gives the spans their ids."""
        self.cleaner: Normaliser | None = None
        """Its own, for abbreviations. It serves where no other is given."""
        self._finder, self._profile = finder, profile
        self._old_negation = FirstFormatNegation(profile.code) if is_first_format(profile) else None

    @property
    def types(self) -> list[str]:
        """Those that its spans can have."""
        untrained = self.terminology.index.groups if self.terminology else []
        types = set(filter(None, self.settings.get("spans", untrained)))
        if not self._old_negation and not DRUG_TYPES.isdisjoint(map(str.casefold, types)):
            types.add(ALLERGY_TYPE)
        return sorted(types)

    def __repr__(self) -> str:
        return f"<Extractor {self.method}, {self.language}>"

    def extract(self, text: str, *, cleaner: Normaliser | None = None) -> list[Span]:
        """The findings of one note.

        Args:
            text: The note.
            cleaner: The note is searched as this leaves it, but the spans point into `text`.
        """
        return self._assessed(text, self._found(text, cleaner, {}))

    def extract_lines(
        self, lines: Iterable[str], *, cleaner: Normaliser | None = None
    ) -> Iterator[list[Span]]:
        """The spans of each line as it comes.

        An abbreviation holds until it is defined anew, and a heading on a line of its own until
        the next heading or blank line.

        Args:
            lines: Of one note, or a note each.
            cleaner: As for `extract`.
        """
        definitions: dict[str, Defined] = {}
        heading = ""
        for line in lines:
            spans = _shifted(self._found(line, cleaner, definitions), len(heading))
            yield _shifted(self._assessed(heading + line, spans), -len(heading))
            heading = self.heading_after(heading, line)
            for short in list(definitions)[:-_MOST_DEFINITIONS_KEPT]:
                del definitions[short]

    def heading_after(self, heading: str, line: str) -> str:
        """The heading that stands over the line after `line`, which stood under `heading`."""
        return self._assessor.heading_after(heading, line)

    def assess(self, text: str, spans: Iterable[Span]) -> list[Span]:
        """What a note says of given spans: their assertions, sections and orders.

        Args:
            text: The note.
            spans: Found by any means. They come back in the same order, with the same offsets.
        """
        return self._assessor.assess(text, list(spans))

    def save(self, path: str | PathLike[str]) -> None:
        """Write it to the folder `path` with a copy of its index, so that it can be moved."""
        description = {
            "extractor_version": EXTRACTOR.version,
            "method": self.method,
            "language": self.language,
            "settings": self.settings,
        }
        with writing_model(as_path(path), EXTRACTOR, description) as folder:
            self._finder.write(folder)
            save_profile(self._profile, folder)
            if self.cleaner:
                self.cleaner.save(folder / CLEANER_FOLDER)
            if self.terminology:
                (folder / "index").mkdir()
                for file in self.terminology.index.files():
                    shutil.copyfile(file, folder / "index" / file.name)

    @cached_property
    def _assessor(self) -> Assessor:
        return Assessor(later_cues(self.language) if self._old_negation else self._profile)

    def _assessed(self, text: str, spans: list[Span]) -> list[Span]:
        assessed = self._assessor.assess(text, spans)
        pairs = zip(assessed, spans, strict=True)
        if not self._old_negation:
            return [_denied(new) if old.negated else new for new, old in pairs]
        return [replace(new, type=old.type, negated=old.negated) for new, old in pairs]

    def _found(
        self, text: str, cleaner: Normaliser | None, definitions: dict[str, Defined]
    ) -> list[Span]:
        cleaned = self._cleaned(text, cleaner, definitions)
        note = Note(cleaned.text if cleaned else text, self._profile, earlier=definitions)
        marks = self._finder.find(note)
        denied = self._denied_in_first_format(note, marks)
        spans = [
            replace(note.span(mark), negated=mark.is_denied or mark in denied) for mark in marks
        ]
        found = {span.text.lower() for span in spans}
        for short, long in note.own_definitions.items():
            definitions.pop(short, None)
            definitions[short] = Defined(long, long.lower() in found)
        if self.terminology and spans:
            spans = list(_coded(self.terminology, note, marks, spans))
        return in_original(cleaned, spans) if cleaned else spans

    def _cleaned(
        self, text: str, cleaner: Normaliser | None, defined: Container[str]
    ) -> Normalised | None:
        if cleaner:
            return cleaner.normalise(text).without_flags()
        if not self.cleaner:
            return None
        # What an earlier line has defined goes before the cleaner's guess.
        changes = self.cleaner.normalise(text).without_flags().changes
        titles = self._profile.clinical.titles if self._profile.clinical else ()
        kept = (
            change
            for change in changes
            if change.original not in defined
            and not (change.original.istitle() and change.original.lower() in titles)
        )
        return Normalised(text, tuple(kept))

    def _denied_in_first_format(self, note: Note, marks: Sequence[Mark]) -> set[Mark]:
        denied = set[Mark]()
        if self._old_negation:
            for sentence, own in groupby(marks, lambda mark: mark.sentence):
                denied |= self._old_negation.denied(note.words[sentence], list(own))
        return denied


def _coded(
    terminology: Terminology, note: Note, marks: Sequence[Mark], spans: Sequence[Span]
) -> Iterator[Span]:
    phrases = [
        "" if mark.wording is None else mark.wording or span.text
        for mark, span in zip(marks, spans, strict=True)
    ]
    definitions = definitions_for(phrases, note.text, terminology.index.profile, note.definitions)
    codings = terminology.code_defined(phrases, _SEARCH, definitions)
    for span, phrase, coding in zip(spans, phrases, codings, strict=True):
        first = coding.candidates[0].concept if coding.candidates else None
        if first and first.group != span.type and span.type in terminology.types:
            search = replace(_SEARCH, types=(span.type,))
            (of_type,) = terminology.code_defined([phrase], search, definitions)
            coding = of_type if _score(of_type) > _score(coding) - _AS_GOOD else coding
        name = "; ".join(match.concept.name for match in coding.chosen)
        score = _score(coding)
        if exact_key(phrase) != exact_key(span.text):
            score = min(score, _REWORDED)
        yield replace(span, id=coding.id, name=name, score=score or None)


def _denied(span: Span) -> Span:
    """Its own words deny it, as "afebrile" does. But "if afebrile" denies nothing."""
    return replace(span, negated=span.standing != HYPOTHETICAL)


def _score(coding: Coding) -> float:
    return coding.candidates[0].score if coding.candidates else 0.0


def _shifted(spans: list[Span], distance: int) -> list[Span]:
    if not distance:
        return spans
    return [replace(span, start=span.start + distance, end=span.end + distance) for span in spans]
