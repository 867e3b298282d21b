"""Findings as the rows of a table."""

from collections.abc import Iterable, Iterator
from typing import Any

from normbench.formats.table_writer import Value
from normbench.terms.annotated.documents import Document

HEADINGS = (
    *("note_id", "start", "end", "text", "type", "id", "name", "score", "assertion", "negated"),
    *("subject", "history", "section", "dose", "route", "frequency"),
)


def finding_rows(documents: Iterable[Document]) -> Iterator[list[Value]]:
    for document in documents:
        for span in document.spans:
            values = {"note_id": document.name, **span.to_dict()}
            yield [values[heading] for heading in HEADINGS]


def json_object(document: Document, kind: str) -> dict[str, Any]:
    """A line of plain text needs no name, since each gets an object."""
    name = {} if kind == "text" else {"document": document.name}
    return name | {"spans": [span.to_dict() for span in document.spans]}


def short_rows(document: Document) -> Iterator[str]:
    """Tab-separated lines with no header, and a last cell only where the span is negated."""
    for span in document.spans:
        words = " ".join(span.text.split())
        cells = [document.name, str(span.start), str(span.end), words, span.type, span.id or "-"]
        if span.negated:
            cells.append("negated")
        yield "\t".join(cells) + "\n"
