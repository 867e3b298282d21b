"""Lists of tokens or pairs, however they were saved: a row a line, the first cells counting."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Literal, NamedTuple

from normbench.core.decoding import TextReader, display_name, read_bytes
from normbench.formats import delimited, xlsx
from normbench.formats.delimited import Dialect
from normbench.formats.office import Package

_OLD_HEADINGS = {
    *("original", "orig", "historical", "historic", "hist", "old", "source", "src", "token"),
    *("word", "form", "from", "raw", "input", "variant", "diplomatic", "dipl"),
}
_NEW_HEADINGS = {
    *("normalised", "normalized", "normalisation", "normalization", "norm", "reg", "modern"),
    *("new", "target", "tgt", "gold", "result", "predicted", "prediction", "to", "output"),
    *("replacement", "standard", "modernised", "modernized"),
}
_TITLE_ROWS = 10
_TABS = Dialect("\t", quotes=False)


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed; none at all for a blank line."""
    indented: bool
    heading: Literal["", "title", "header"] = ""


def all_rows(path: Path, reader: TextReader, *, spaces: bool = False) -> Iterator[Row]:
    """With `spaces`, two words a line count as two columns."""
    rows = _sheet_rows(path) if path.suffix.lower() == ".xlsx" else _text_rows(path, reader, spaces)
    top = _mark_headings(list(islice(rows, _TITLE_ROWS)))
    columns = next((_named_columns(row.cells) for row in top if row.heading == "header"), None)
    if columns is None or columns == (0, 1):
        return chain(top, rows)
    return (_with_columns(row, columns) for row in chain(top, rows))


def _text_rows(path: Path, reader: TextReader, spaces: bool) -> Iterator[Row]:
    sample, lines = delimited.peek(reader.lines(path))
    dialect = _dialect(sample, path)
    words = [len(line.split()) for line in sample if line.strip()]
    if spaces and set(words) == {2} and not any(dialect.separator in line for line in sample):
        lines = ("\t".join(line.split(maxsplit=1)) for line in lines)
    # Between tabs a row is always a line, so that a stray quotation mark cannot swallow others.
    splitting = _TABS if dialect.separator == "\t" else dialect
    for record in splitting.records(lines, display_name(path)):
        cells = [cell.strip() for cell in dialect.cells(record)]
        if record.line == 1 and delimited.announced_separator(sample):
            cells = []
        yield Row(record.line, cells if any(cells) else [], record.fields[0][:1] == " ")


def _dialect(sample: Sequence[str], path: Path) -> Dialect:
    """Commas and semicolons are also tokens, so they separate only if most rows say so."""
    wordy = [line for line in sample if any(map(str.isalpha, line))]
    for dialect in delimited.dialects(sample, "\t;,"):
        if delimited.regularity(dialect, wordy) > 0.6:
            return dialect
    return Dialect(",", quotes=True) if path.suffix.lower() == ".csv" else _TABS


def _sheet_rows(path: Path) -> Iterator[Row]:
    previous = 0
    sheets = xlsx.read_sheets(Package(read_bytes(path), str(path), "XLSX"))
    for row in next((sheet.rows for sheet in sheets if sheet.rows), []):
        if previous and row.number > previous + 1:
            yield Row(previous + 1, [], indented=False)
        cells = [value.strip() for value in row.values]
        yield Row(row.number, cells + [""] * (len(cells) == 1) if any(cells) else [], False)
        previous = row.number


def _named_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Where a header puts the old and the new forms."""
    names = [cell.lower().replace("_", " ").partition(" ")[0] for cell in cells]
    old, new = (
        next((column for column, name in enumerate(names) if name in headings), None)
        for headings in (_OLD_HEADINGS, _NEW_HEADINGS)
    )
    return None if old is None or new is None else (old, new)


def _with_columns(row: Row, columns: tuple[int, int]) -> Row:
    if row.heading or not row.cells:
        return row
    return row._replace(cells=["".join(row.cells[column : column + 1]) for column in columns])


def _mark_headings(rows: list[Row]) -> list[Row]:
    """A title is a lone cell above the header, or a lone phrase above rows of two cells."""
    first = next((index for index, row in enumerate(rows) if any(row.cells[1:])), None)
    if first is None:
        return rows
    headed = _named_columns(rows[first].cells) is not None
    above = [row.cells[0] for row in rows[:first] if row.cells]
    if headed or all(len(title.split()) > 1 for title in above):
        rows[:first] = [row._replace(heading="title") if row.cells else row for row in rows[:first]]
    if headed:
        rows[first] = rows[first]._replace(heading="header")
    return rows
