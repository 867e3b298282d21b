"""Headings, and the sections that they open."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from normbench.clinical.structure.parts import Part, Section
from normbench.clinical.structure.phrases import NUMBER, Phrases, Row
from normbench.languages.structure_cues import StructureCues

OTHER = "other"

_WITH_SUBHEADINGS = frozenset({"examination", "review_of_systems", "assessment", "plan"})
_BULLETS = frozenset("-–•*·")
_CLAUSE_ENDS = frozenset(".,;")
_MARKS_AT_LINE_START = frozenset([*":-–;=", ""])
_LONGEST_UNLISTED = 4


class Heading(NamedTuple):
    part: Part
    kind: str
    text_start: int
    stands_alone: bool


class SectionReader:
    def __init__(self, cues: StructureCues, drugs: Container[str]) -> None:
        self._headings, self._bare = Phrases(cues.headings), Phrases.of(cues.bare_headings)
        self._drugs = drugs

    def read(self, rows: Sequence[Row]) -> tuple[list[Part], list[Section]]:
        """A section runs to the next one, or to a blank line if it began on its heading's line."""
        headings: list[Part] = []
        sections: list[Section] = []
        current: Heading | None = None

        def close(end: int) -> None:
            if current:
                sections.append(Section(current.kind, current.part, current.text_start, end))

        for row in rows:
            if not row and current and not current.stands_alone:
                close(row.start)
                current = None
            for heading in self._in_row(row):
                headings.append(heading.part)
                if not (heading.kind == OTHER and current and current.kind in _WITH_SUBHEADINGS):
                    close(heading.part.start)
                    current = heading
        close(rows[-1].end)
        return headings, sections

    def _in_row(self, row: Row) -> Iterator[Heading]:
        first = 1 if row.key(0) in _BULLETS else 0
        if heading := self._at_line_start(row, first):
            yield heading
        free = heading.text_start if heading else 0
        for at in self._headings.starts(row) if ":" in row.keys else ():
            found = self._headings.at(row, at)
            if not found or row.key(found.stop) != ":" or row.pieces[at].start < free:
                continue
            # `No family history: ...` is a sentence, but `... at home PMH: asthma` is two.
            if row.key(at - 1) in _CLAUSE_ENDS or not row.part(at, at + 1).text[1:].islower():
                heading = _heading(row, at, found.stop, found.meaning)
                free = heading.text_start
                yield heading

    def _at_line_start(self, row: Row, first: int) -> Heading | None:
        if found := self._headings.at(row, first):
            bare = self._bare.at(row, first)
            is_bare = bare and bare.stop == found.stop and not row.touches(found.stop)
            if is_bare or row.key(found.stop) in _MARKS_AT_LINE_START:
                return _heading(row, first, found.stop, found.meaning)
        stop = first
        while row.is_word(stop) or row.key(stop) in ("/", "&"):
            stop += 1
        if not 0 < stop - first <= _LONGEST_UNLISTED or row.key(stop) != ":":
            return None
        # `Metformin: 500 mg` and `BP: 120/80` belong to the section that they stand in.
        if row.key(first) in self._drugs or row.key(stop + 1) == NUMBER:
            return None
        return _heading(row, first, stop, OTHER)


def _heading(row: Row, first: int, stop: int, kind: str) -> Heading:
    after = min(stop + 1, len(row)) if row.key(stop) in _MARKS_AT_LINE_START else stop
    return Heading(row.part(first, stop), kind, row.pieces[after - 1].end, after == len(row))
