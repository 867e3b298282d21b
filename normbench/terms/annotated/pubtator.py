"""PubTator: a title line, an abstract line, and a line for each mention."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from normbench.core.errors import NormbenchError
from normbench.terms.annotated.documents import Document, Span, offsets_fit
from normbench.terms.concepts import split_ids

log = logging.getLogger(__name__)

TEXT_LINE = re.compile(r"\s*([^\s|]+)\|([ta])\|(.*)", re.DOTALL)

_NEGATED = "negated"
_STANDINGS = ("possible", "hypothetical", "family")
# BioRED joins ids with commas, and PubTator Central those of genes with semicolons.
_ID_SEPARATOR = re.compile(r"\s*,\s*|(?<=\d);(?=\d)")
_CELLS_OF_RELATION = (4, 5)
_LINE_BREAK = re.compile(r"[\r\n]")


@dataclass
class _Draft:
    name: str
    passages: list[str] = field(default_factory=list)
    mentions: list[tuple[str, list[str]]] = field(default_factory=list)

    def finish(self) -> Document:
        # Offsets count one character between title and abstract.
        # Space that an editor left after the title is no part of it, if the offsets say so.
        text = max(
            ("\n".join(self.passages), "\n".join(map(str.rstrip, self.passages))), key=self._fits
        )
        spans = []
        for place, (_, first, last, written, kind, *rest) in self.mentions:
            start, end = int(first), int(last)
            if offsets_fit(text, [(start, end)], written, place):
                ids, marks = _ids(rest[0]) if rest else "", rest[1:]
                standing = next((mark for mark in marks if mark in _STANDINGS), "present")
                negated = _NEGATED in marks
                spans.append(Span(start, end, kind, text[start:end], ids, negated, standing))
        return Document(self.name, text, tuple(spans))

    def _fits(self, text: str) -> int:
        return sum(text[int(cells[1]) : int(cells[2])] == cells[3] for _, cells in self.mentions)


def _ids(cell: str) -> str:
    if "|" in cell and len(split_ids(cell)) == 1:
        return split_ids(cell)[0]
    return "|".join(split_ids(_ID_SEPARATOR.sub("|", cell)))


def _is_relation(line: str) -> bool:
    """The document, a type, two concepts and perhaps whether the finding is novel."""
    cells = line.rstrip().split("\t")
    return len(cells) in _CELLS_OF_RELATION and cells[1][:1].isalpha()


def read_pubtator(lines: Iterable[str], name: str) -> Iterator[Document]:
    """Mentions keep the order of the file. Relations between concepts are passed over."""
    draft = None
    for number, line in enumerate(lines, 1):
        place, line = f"{name}, line {number}", line.rstrip("\r\n")
        # The mention's text stays as it is, to be held against its offsets.
        cells = [cell if at == 3 else cell.strip() for at, cell in enumerate(line.split("\t"))]
        if not line.strip():
            continue
        if passage := TEXT_LINE.match(line):
            if draft is None or passage[2] == "t" or passage[1] != draft.name:
                if draft:
                    yield draft.finish()
                draft = _Draft(passage[1])
            draft.passages.append(passage[3])
        elif draft is None or cells[0] != draft.name:
            raise NormbenchError(
                f"{place}: neither `id|t|title`, `id|a|abstract` nor a mention of the document "
                "above it. Mend or remove the line."
            )
        elif len(cells) >= 5 and cells[1].isdecimal() and cells[2].isdecimal():
            draft.mentions.append((place, cells))
        elif not _is_relation(line):
            log.warning("%s: skipped, since a mention needs id, start, end, text and type.", place)
    if draft:
        yield draft.finish()


def write_pubtator(document: Document) -> str:
    """The first line is the title. Other line breaks become spaces, which keeps the offsets."""
    name = re.sub(r"[\s|]+", "_", document.name)
    title, *rest = _LINE_BREAK.split(document.text)
    lines = [f"{name}|t|{title}", f"{name}|a|{' '.join(rest)}"]
    for span in document.spans:
        cells = [name, str(span.start), str(span.end), re.sub(r"\s", " ", span.text), span.type]
        cells.append(span.id or "-1")
        if span.negated:
            cells.append(_NEGATED)
        if span.standing in _STANDINGS:
            cells.append(span.standing)
        lines.append("\t".join(cells))
    return "\n".join(lines) + "\n\n"
