"""The notes in a column of a table. A cell is taken as it stands, so that offsets fit it."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from normbench.core.decoding import read_bytes
from normbench.core.errors import NormbenchError
from normbench.formats import csv_table, delimited
from normbench.formats.base import Source
from normbench.formats.columns import Columns, find_columns, likely_header, no_column
from normbench.formats.json_lines import parse_object
from normbench.formats.office import Package
from normbench.formats.tables import HEADER_SEARCH
from normbench.formats.workbook import read_sheets
from normbench.terms.annotated.documents import Document

_USUAL_IDS = ("note_id", "note id", "noteid", "document_id", "doc_id", "row_id", "id")


def delimited_notes(source: Source, id_column: str | None) -> Iterator[Document]:
    sample, lines = delimited.peek(source.reader.lines(source.path))
    if not sample:
        return
    dialect, columns = csv_table.layout(sample, source)

    def rows() -> Iterator[list[str]]:
        records = dialect.records(lines, source.name)
        if columns.header is None and delimited.announced_separator(sample):
            next(records)
        for number, record in enumerate(records):
            if columns.header is None or number > columns.header:
                csv_table.require_width(record, columns, dialect, source)
            yield dialect.cells(record)

    yield from _notes(rows(), columns, source, id_column)


def sheet_notes(source: Source, id_column: str | None) -> Iterator[Document]:
    """Of every sheet that has the column. Rows without an id are counted through them all."""
    headings: list[str] = []
    counted, has_column = 0, False
    for sheet in read_sheets(Package(read_bytes(source.path), source.name, "XLSX")):
        rows = [row.values for row in sheet.rows]
        headings += likely_header(rows)
        if columns := find_columns(rows[:HEADER_SEARCH], source):
            notes = list(_notes(rows, columns, source, id_column, counted))
            counted, has_column = counted + len(notes), True
            yield from notes
    if not has_column:
        raise no_column(headings, source)


def json_notes(source: Source, id_column: str | None) -> Iterator[Document]:
    column, count = source.column or "text", 0
    for number, line in enumerate(source.reader.lines(source.path), 1):
        place = f"{source.name}, line {number}"
        if not (members := parse_object(line, place)):
            continue
        if not count:
            for name in filter(None, (column, id_column)):
                if name not in members:
                    raise no_column(
                        list(members),
                        replace(source, column=name if name != "text" else source.column),
                    )
            id_column = id_column or next(filter(members.__contains__, _USUAL_IDS), None)
        count += 1
        text = members.get(column)
        if not isinstance(text, str | None):
            raise NormbenchError(
                f"{place}: '{column}' is no text. Mend it, or give another --column."
            )
        yield Document(_as_name(members.get(id_column) if id_column else count), text or "")


def _as_name(value: object) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value)


def _notes(
    rows: Iterable[Sequence[str]],
    columns: Columns,
    source: Source,
    id_column: str | None,
    counted: int = 0,
) -> Iterator[Document]:
    rows = iter(rows)
    header: Sequence[str] = ()
    if columns.header is not None:
        *_, header = islice(rows, columns.header + 1)
    ids = _id_place(header, columns, source, id_column)
    # A blank line is no row, as in pandas, but a row of empty cells is.
    filled = (row for row in rows if len(row) > 1 or any(map(str.strip, row)))
    for number, row in enumerate(filled, counted + 1):
        name = str(number) if ids is None else _cell(row, ids).strip()
        yield Document(name, _cell(row, columns.source))


def _id_place(
    header: Sequence[str], columns: Columns, source: Source, id_column: str | None
) -> int | None:
    for name in [id_column] if id_column else _USUAL_IDS:
        named = replace(source, column=name)
        if found := find_columns([header or [""] * columns.width], named):
            return found.source
        if id_column:
            raise no_column(header, named)
    return None


def _cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""
