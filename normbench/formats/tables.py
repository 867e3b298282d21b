"""The reader of every list and table: it finds the separator, title, header and columns.

Each kind of table (pairs, word lists, inventories, vocabularies, tagged tokens) states its
`Layout`, and checks its own cells.
"""

import logging
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from normbench.core.decoding import TextReader
from normbench.formats import delimited
from normbench.formats.cells import count_in
from normbench.formats.rows import (
    Lines,
    Row,
    Splitter,
    is_spreadsheet,
    likely_separator,
    open_lines,
    open_sheets,
    splitter,
)

log = logging.getLogger(__name__)

HEADER_SEARCH = 50
"""A header may follow this many rows of titles and blanks."""

_WORD = re.compile(r"[^\W\d_]+")
_LONGEST_HEADING = 3
"""In words, for one that is known by its first word alone, as "modern spelling" is."""
_MOST_WIDE_TITLES = 2
"""Below more rows of several cells, such a likeness is chance."""


@dataclass(frozen=True)
class Layout:
    """What one kind of table looks like."""

    headings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each field, the headings that name it, best first. Only their letters count."""
    required: Sequence[str] = ()
    """The fields that a row must name to be the header."""
    order: Sequence[str] = ()
    """The fields of a table with no header, from the left."""
    separators: str = "\t;,"
    """Those that may serve with no header to show it, best first. A space means any blanks."""
    comment: re.Pattern[str] | None = None
    """Matches the start of a line that is no row."""
    prose: bool = False
    """Whether the second of two columns may hold the separator without quotation marks."""
    by_line: bool = False
    """Whether a row is always one line, so that a stray quotation mark cannot swallow others."""

    def columns_named(self, cells: Sequence[str], *, loosely: bool) -> dict[str, int]:
        """Where each field stands, if the cells are a header. A column serves one field."""
        words = [_words(cell) for cell in cells]
        wholes = ["".join(heading) for heading in words]
        firsts = [_first_word(heading) for heading in words]
        columns: dict[str, int] = {}
        for keys in [wholes, firsts] if loosely else [wholes]:
            for name, headings in self.headings.items():
                matching = (
                    column
                    for heading in headings
                    for column, key in enumerate(keys)
                    if key == heading and column not in columns.values()
                )
                if name not in columns and (column := next(matching, None)) is not None:
                    columns[name] = column
        return columns if columns.keys() >= set(self.required) else {}


@dataclass(frozen=True)
class Table:
    name: str
    separator: str
    header: list[str]
    """Empty if there is none, or none with known headings."""
    columns: Mapping[str, int]
    top: list[Row]
    """The first rows of the body, to judge the table by."""
    rows: Iterator[Row]
    """All of them, with blank ones, titles and the header. They can be read once."""

    def body(self) -> Iterator[Row]:
        return filter(_is_body, self.rows)

    def cell(self, row: Row, name: str) -> str:
        """Empty if the table or the row lacks that field."""
        column = self.columns.get(name, len(row.cells))
        return row.cells[column] if column < len(row.cells) else ""

    def place(self, row: Row) -> str:
        return f"{self.name}, line {row.line}"


class _Header(NamedTuple):
    row: Row
    columns: dict[str, int]


def read_table(path: Path, reader: TextReader, layout: Layout | None = None) -> Table:
    """Open a table of text or XLSX.

    Args:
        path: The file, or `-` for standard input.
        reader: Decodes it.
        layout: The fields to look for. With none, the rows are only cut into cells.
    """
    layout = layout or Layout()
    sheets = open_sheets(path) if is_spreadsheet(path) else {}
    if not sheets:
        return table_of(open_lines(path, reader), layout)
    # The first sheet may be a cover.
    tables = {name: table_of(lines, layout) for name, lines in sheets.items()}
    chosen = max(tables, key=lambda name: bool(tables[name].header))
    if len(tables) > 1:
        log.warning("%s has %s sheets, of which only '%s' is read.", path, len(tables), chosen)
    return tables[chosen]


def table_of(lines: Lines, layout: Layout) -> Table:
    """Like `read_table`, for a file that is already open."""
    cutting, header = _recognise(lines, layout)
    if layout.prose and cutting.dialect.separator != "\t":
        shown = [header.row] if header else cutting.sample_rows(lines.sample)
        cutting = replace(cutting, two_cells=any(len(row.cells) == 2 for row in shown))
    cutting = replace(cutting, by_line=cutting.by_line or layout.by_line)
    rows = cutting.rows(lines.all, lines.name)
    top = _with_headings(list(islice(rows, delimited.SAMPLE_LINES)), header, layout)
    return Table(
        lines.name,
        cutting.dialect.separator,
        header.row.cells if header else [],
        header.columns if header else {name: column for column, name in enumerate(layout.order)},
        list(filter(_is_body, top)),
        chain(top, rows),
    )


def _recognise(lines: Lines, layout: Layout) -> tuple[Splitter, _Header | None]:
    """A header shows the separator better than the rows can."""
    fixed = "\t" if is_spreadsheet(lines.path) else delimited.announced_separator(lines.sample)
    likely = fixed or likely_separator(lines, layout.separators, layout.comment)
    for separator in fixed or dict.fromkeys(likely + "\t;,|"):
        cutting = splitter(separator, lines, layout.comment)
        rows = [row for row in cutting.sample_rows(lines.sample) if _is_body(row)]
        if header := _find_header(rows[:HEADER_SEARCH], layout):
            below = [row for row in rows if row.line > header.row.line]
            if separator == likely or 2 * sum(len(row.cells) > 1 for row in below) >= len(below):
                return cutting, header
    return splitter(likely, lines, layout.comment), None


def _find_header(rows: Sequence[Row], layout: Layout) -> _Header | None:
    wide = [row for row in rows if sum(map(bool, row.cells)) > 1]
    for above, row in enumerate(wide):
        columns = layout.columns_named(row.cells, loosely=above <= _MOST_WIDE_TITLES)
        if len(columns) > 1 or (columns and not above and _heads(wide, *columns.values())):
            return _Header(row, columns)
    return None


def _heads(rows: Sequence[Row], column: int) -> bool:
    """Whether one known heading in the first row is no entry, as in "word 12" or "Browne, name"."""
    first, *others = [row.cells for row in rows]
    has_figure = any(count_in(cell) is not None for cell in first)
    recurs = any(cells[column : column + 1] == [first[column]] for cells in others)
    is_styled_alike = not (first[0].istitle() and first[column].islower())
    return is_styled_alike and not has_figure and not recurs


def _with_headings(rows: list[Row], header: _Header | None, layout: Layout) -> list[Row]:
    """A title is what stands above the header, or a lone phrase above rows of two cells."""
    body = list(filter(_is_body, rows))
    if header:
        titles = [row for row in body if row.line < header.row.line]
    else:
        first_wide = next((index for index, row in enumerate(body) if any(row.cells[1:])), 0)
        titles = body[:first_wide]
        if len(layout.order) < 2 or not all(" " in row.cells[0] for row in titles):
            titles = []
    marked = {row.line: row._replace(heading="title") for row in titles}
    if header:
        marked[header.row.line] = header.row._replace(heading="header")
    return [marked.get(row.line, row) for row in rows]


def _is_body(row: Row) -> bool:
    return bool(row.cells) and not row.heading


def _first_word(words: Sequence[str]) -> str:
    """Not the "n" of "n/a", nor the "to" of "to day"."""
    return words[0] if 0 < len(words) <= _LONGEST_HEADING and len(words[0]) > 2 else ""


def _words(heading: str) -> list[str]:
    return _WORD.findall(unicodedata.normalize("NFC", heading).lower())
