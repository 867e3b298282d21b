"""BRAT standoff: NAME.txt, and its annotations in NAME.ann."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.terms.annotated.documents import Document, Span, offsets_fit
from normbench.terms.concepts import split_ids

log = logging.getLogger(__name__)

_TEXT_BOUND = re.compile(r"(T\S*)\s+(\S+) (\d+ \d+(?:;\d+ \d+)*)\s(.*)")
_NORMALISATION = re.compile(r"N\S*\s+\S+ (\S+) ([^\t]+)")
_NEGATION = re.compile(r"[AM]\S*\s+(?:Negat\w+ (\S+)(?: true)?|POLARITY (\S+) NEG)$", re.IGNORECASE)
_EVENT = re.compile(r"(E\S*)\s+[^\s:]+:(\S+)")
# BRAT wants every reference as SOURCE:ID.
_NO_SOURCE = "Concept:"


def read_brat(path: Path, reader: TextReader) -> Document:
    """`path` is either file of the pair. A discontinuous span runs from first to last piece."""
    text_file, annotations = path.with_suffix(".txt"), path.with_suffix(".ann")
    if not text_file.is_file():
        raise NormbenchError(f"{annotations} has no {text_file.name} beside it. Put it there.")
    text = reader.read(text_file)
    lines = list(reader.lines(annotations)) if annotations.exists() else []
    spans: dict[str, Span] = {}
    ids, triggers, negated = defaultdict[str, list[str]](list), {}, []
    for number, written in enumerate(lines, 1):
        place, line = f"{annotations}, line {number}", written.strip()
        if found := _TEXT_BOUND.match(written.lstrip().rstrip("\r\n")):
            pieces = [(int(a), int(b)) for a, b in map(str.split, found[3].split(";"))]
            start, end = min(pieces)[0], max(end for _, end in pieces)
            # BRAT allows a remark after a further tab.
            words = found[4] if "\t" in text[start:end] else found[4].partition("\t")[0]
            words = words if text[start:end][-1:].isspace() else words.rstrip()
            if offsets_fit(text, pieces, words, place):
                spans[found[1]] = Span(start, end, found[2], text[start:end])
        elif found := _NORMALISATION.match(line):
            ids[found[1]].append(found[2].removeprefix(_NO_SOURCE))
        elif found := _NEGATION.match(line):
            negated.append(found[1] or found[2])
        elif found := _EVENT.match(line):
            triggers[found[1]] = found[2]
        elif line and line[0] not in "RAM#*":
            log.warning("%s: skipped, since it is not a BRAT annotation.", place)
    denied = {triggers.get(key, key) for key in negated}
    marked = (
        replace(it, id="|".join(ids[key]), negated=key in denied) for key, it in spans.items()
    )
    return Document(path.stem, text, tuple(sorted(marked)))


def write_brat(document: Document) -> str:
    """The content of the .ann file that goes with the document's text."""
    return "".join(f"{line}\n" for line in _annotations(document))


def _annotations(document: Document) -> Iterator[str]:
    references = count(1)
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
