"""BIO: a token a line with its tag last, and a blank line between sentences."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from normbench.core.errors import NormbenchError
from normbench.terms.annotated.documents import Document, Span, without_overlaps
from normbench.terms.extraction.tokens import sentences

TAG = re.compile(r"O|([BIESLU])(?:-(.+))?")
DOCUMENT_START = "-DOCSTART-"

_UNTYPED = "Entity"

_Sentence = list[tuple[str, str]]


def read_bio(lines: Iterable[str], name: str, stem: str) -> Iterator[Document]:
    """Tokens are joined by spaces. Without -DOCSTART- lines, each sentence is a document."""
    groups: list[list[_Sentence]] = [[[]]]
    for number, line in enumerate(lines, 1):
        cells = [cell.strip() for cell in line.strip().split("\t" if "\t" in line else None)]
        if not any(cells):
            groups[-1].append([])
        elif cells[0] == DOCUMENT_START:
            groups.append([[]])
        elif len(cells) > 1 and TAG.fullmatch(cells[-1]):
            groups[-1][-1].append((cells[0], cells[-1]))
        elif not line.startswith("#"):
            raise NormbenchError(
                f"{name}, line {number}: not a token and a tag such as O, B-Disease or I-Disease. "
                "Give BIO, PubTator or BRAT files."
            )
    if len(groups) == 1:
        groups = [[sentence] for sentence in groups[0]]
    for number, group in enumerate(filter(any, groups), 1):
        yield _document(f"{stem}-{number}", filter(None, group))


def _document(name: str, tagged: Iterable[_Sentence]) -> Document:
    lines, position = [], 0
    marks: list[tuple[int, int, str]] = []
    for sentence in tagged:
        lines.append(" ".join(token for token, _ in sentence))
        open_type = None
        for token, tag in sentence:
            kind, end = tag[2:] or _UNTYPED, position + len(token)
            if tag[0] in "IEL" and kind == open_type:
                marks[-1] = (marks[-1][0], end, kind)
            elif tag != "O":
                marks.append((position, end, kind))
            open_type, position = kind if tag[0] in "BI" else None, end + 1
    text = "\n".join(lines)
    return Document(name, text, tuple(Span(*mark, text[mark[0] : mark[1]]) for mark in marks))


def write_bio(document: Document) -> str:
    """A token is cut where a span begins or ends inside it."""
    spans = without_overlaps(document.spans)
    edges = {edge for span in spans for edge in (span.start, span.end)}
    lines = [f"{DOCUMENT_START}\tO", ""]
    spans.reverse()
    for sentence in sentences(document.text):
        for token in sentence:
            cuts = [place for place in range(token.start + 1, token.end) if place in edges]
            for start, end in pairwise([token.start, *cuts, token.end]):
                while spans and spans[-1].end <= start:
                    spans.pop()
                tag = "O"
                if spans and spans[-1].start <= start:
                    kind = "_".join(spans[-1].type.split())
                    tag = f"{'I' if document.text[spans[-1].start : start].strip() else 'B'}-{kind}"
                lines.append(f"{document.text[start:end]}\t{tag}")
        if not (spans and spans[-1].start < sentence[-1].end < spans[-1].end):
            lines.append("")
    return "\n".join(lines) + "\n"
