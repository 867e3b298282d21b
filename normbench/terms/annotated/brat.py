"""BRAT standoff: NAME.txt, and its annotations in NAME.ann."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from normbench.core.decoding import TextReader, has_byte_order_mark
from normbench.core.errors import NormbenchError
from normbench.terms.annotated.documents import ASSERTIONS, Document, Span, offsets_fit
from normbench.terms.annotated.offsets import Piece, best_counting
from normbench.terms.concepts import split_ids

log = logging.getLogger(__name__)

_TEXT_BOUND = re.compile(r"(T\S*)\s+(\S+) (\d+ \d+(?:;\d+ \d+)*)\s(.*)")
_NORMALISATION = re.compile(r"N\S*\s+\S+ (\S+) ([^\t]+)")
_ATTRIBUTE = re.compile(r"[AM]\S*\s+(\S+) (\S+)(?: (\S+))?$")
_EVENT = re.compile(r"(E\S*)\s+[^\s:]+:(\S+)")
# BRAT wants every reference as SOURCE:ID.
_NO_SOURCE = "Concept:"


class _TextBound(NamedTuple):
    key: str
    type: str
    pieces: list[Piece]
    written: str
    place: str


def read_brat(path: Path, reader: TextReader) -> Document:
    """`path` is either file of the pair."""
    text_file, annotations = path.with_suffix(".txt"), path.with_suffix(".ann")
    if not text_file.is_file():
        raise NormbenchError(f"{annotations} has no {text_file.name} beside it. Put it there.")
    text = reader.read(text_file)
    has_mark = has_byte_order_mark(text_file)
    lines = reader.lines(annotations) if annotations.exists() else []
    return Document(path.stem, text, brat_spans(text, lines, str(annotations), has_mark))


def brat_spans(
    text: str, lines: Iterable[str], name: str, has_mark: bool = False
) -> tuple[Span, ...]:
    """What the lines of an .ann file mark. A discontinuous span runs from first to last piece."""
    bounds: list[_TextBound] = []
    ids, triggers, attributes = defaultdict[str, list[str]](list), {}, []
    for number, written in enumerate(lines, 1):
        place, line = f"{name}, line {number}", written.strip()
        if found := _TEXT_BOUND.match(written.lstrip().rstrip("\r\n")):
            pieces = [(int(start), int(end)) for start, end in map(str.split, found[3].split(";"))]
            bounds.append(_TextBound(found[1], found[2], pieces, found[4], place))
        elif found := _NORMALISATION.match(line):
            ids[found[1]].append(found[2].removeprefix(_NO_SOURCE))
        elif found := _ATTRIBUTE.match(line):
            attributes.append(found.groups("true"))
        elif found := _EVENT.match(line):
            triggers[found[1]] = found[2]
        elif line and line[0] not in "RAM#*":
            log.warning("%s: skipped, since it is not a BRAT annotation.", place)
    spans = dict(_placed(text, bounds, has_mark))
    for attribute, target, value in attributes:
        if (key := triggers.get(target, target)) in spans:
            spans[key] = _with_attribute(spans[key], attribute.lower(), value.lower())
    return tuple(sorted(replace(span, id="|".join(ids[key])) for key, span in spans.items()))


def _placed(text: str, bounds: list[_TextBound], has_mark: bool) -> Iterator[tuple[str, Span]]:
    said = [(bound.pieces, bound.written.partition("\t")[0]) for bound in bounds]
    place = best_counting(text, said, has_mark)
    for bound in bounds:
        pieces = [(place(start), place(end)) for start, end in bound.pieces]
        start, end = min(pieces)[0], max(end for _, end in pieces)
        # BRAT allows a remark after a further tab.
        words = bound.written if "\t" in text[start:end] else bound.written.partition("\t")[0]
        words = words if text[start:end][-1:].isspace() else words.rstrip()
        if offsets_fit(text, pieces, words, bound.place):
            yield bound.key, Span(start, end, bound.type, text[start:end])


def _with_attribute(span: Span, name: str, value: str) -> Span:
    if (name.startswith("negat") and value == "true") or (name, value) == ("polarity", "neg"):
        return replace(span, negated=True)
    if name == "assertion" and value in ASSERTIONS:
        return replace(span, negated=True) if value == "absent" else replace(span, standing=value)
    if name.startswith("speculat") and value == "true":
        return replace(span, standing="possible")
    if name == "history" and value == "true":
        return replace(span, history=True)
    if name == "verified" and value == "true":
        return replace(span, verified=True)
    return span


def write_brat(document: Document) -> str:
    """The content of the .ann file that goes with the document's text."""
    return "".join(f"{line}\n" for line in _annotations(document))


def _annotations(document: Document) -> Iterator[str]:
    references = count(1)
    # A span's own number is kept for its negation.
    attributes = count(len(document.spans) + 1)
    for number, span in enumerate(document.spans, 1):
        # An annotation is one line, so a span is cut into pieces at line breaks.
        pieces = list(re.compile(r"[^\r\n]+").finditer(document.text, span.start, span.end))
        offsets = ";".join(f"{piece.start()} {piece.end()}" for piece in pieces)
        words = " ".join(piece[0] for piece in pieces)
        yield f"T{number}\t{'_'.join(span.type.split())} {offsets}\t{words}"
        for identifier in split_ids(span.id):
            reference = identifier if ":" in identifier else _NO_SOURCE + identifier
            yield f"N{next(references)}\tReference T{number} {reference}\t{words}"
        if span.negated:
            yield f"A{number}\tNegated T{number}"
        if span.standing != "present":
            yield f"A{next(attributes)}\tAssertion T{number} {span.standing}"
        if span.history:
            yield f"A{next(attributes)}\tHistory T{number}"
        if span.verified:
            yield f"A{next(attributes)}\tVerified T{number}"
