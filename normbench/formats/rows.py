"""Cutting the lines of a list or a table into cells. `tables` says what the cells mean."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from normbench.core.decoding import TextReader, display_name, read_bytes
from normbench.core.errors import NormbenchError
from normbench.formats import delimited, workbook
from normbench.formats.delimited import Dialect
from normbench.formats.office import Package

MOST = 0.6
"""The share of lines that must agree on a separator."""

_PLAIN_TABS, _QUOTED_TABS = Dialect("\t", quotes=False), Dialect("\t", quotes=True)


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed; none at all for a blank line."""
    indented: bool = False
    heading: Literal["", "title", "header", "comment"] = ""


class Lines(NamedTuple):
    """An open file. Its first lines can be looked at before it is read, even from a pipe."""

    path: Path
    sample: list[str]
    all: Iterator[str]

    @property
    def name(self) -> str:
        return display_name(self.path)


def is_spreadsheet(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def open_lines(path: Path, reader: TextReader) -> Lines:
    """A spreadsheet gives its first sheet."""
    if is_spreadsheet(path):
        return next(iter(open_sheets(path).values()), Lines(path, [], iter(())))
    return Lines(path, *delimited.peek(reader.lines(path)))


def open_sheets(path: Path) -> dict[str, Lines]:
    """Each sheet that shows anything, by name, as a line for each row with tabs between cells."""
    sheets = workbook.read_sheets(Package(read_bytes(path), str(path), "XLSX"))
    return {
        sheet.name: Lines(path, *delimited.peek(_sheet_lines(sheet)))
        for sheet in sheets
        if not sheet.hidden and any(row.values for row in sheet.rows)
    }


def _sheet_lines(sheet: workbook.Sheet) -> Iterator[str]:
    filled = {row.number: values for row in sheet.rows if (values := row.values)}
    margin = min(next(i for i, value in enumerate(values) if value) for values in filled.values())
    for number in range(1, max(filled) + 1):
        cells = filled.get(number, [])[margin:]
        # A sheet cannot tell an empty second cell from none.
        padded = [*cells, ""] if len(cells) == 1 else cells
        yield "\t".join(map(_QUOTED_TABS.field, padded)) + "\n"


@dataclass(frozen=True)
class Splitter:
    """One way to cut a file into rows."""

    dialect: Dialect
    comment: re.Pattern[str] | None = None
    by_line: bool = False
    """Whether a row is always a line, so that a stray quotation mark cannot swallow others."""
    two_cells: bool = False
    """Whether the second cell takes the rest of the row, separators and all."""

    def rows(self, lines: Iterable[str], name: str) -> Iterator[Row]:
        numbered = enumerate(lines, 1)
        for number, line in numbered:
            if number == 1 and delimited.announced_separator([line]):
                yield Row(number, [])
            elif self.comment and self._is_comment(self.comment, line):
                yield Row(number, [line.strip()], heading="comment")
            else:
                cells = [cell.strip() for cell in self._cells(number, line, numbered, name)]
                yield Row(number, cells if any(cells) else [], line[:1] == " ")

    def sample_rows(self, sample: Sequence[str]) -> list[Row]:
        rows: list[Row] = []
        # The sample may end inside a cell.
        with suppress(NormbenchError):
            rows.extend(self.rows(sample, ""))
        return rows

    def _is_comment(self, comment: re.Pattern[str], line: str) -> bool:
        is_token_with_value = self.dialect.separator == " " and len(line.split()) == 2
        return comment.match(line) is not None and not is_token_with_value

    def _cells(
        self, number: int, line: str, following: Iterator[tuple[int, str]], name: str
    ) -> list[str]:
        dialect, separator = self.dialect, self.dialect.separator
        if separator == " ":
            return line.split()
        if '"' not in line:
            cells = line.split(separator)
        elif self.by_line and separator == "\t":
            # Only a spreadsheet doubles a mark inside marks, though the sample may have shown none.
            cells = [
                (_QUOTED_TABS if '""' in field.strip()[1:-1] else dialect).cell(field)
                for field in line.split(separator)
            ]
        else:
            further = iter(()) if self.by_line else following
            cells = dialect.cells(dialect.record(number, line, further, name))
        if self.two_cells and len(cells) > 2:
            return [cells[0], separator.join(cells[1:]).rstrip().rstrip(separator)]
        return cells


def splitter(separator: str, lines: Lines, comment: re.Pattern[str] | None) -> Splitter:
    """With the quoting that the first lines show."""
    if is_spreadsheet(lines.path):
        return Splitter(_QUOTED_TABS, comment)
    if separator != "\t":
        return Splitter(Dialect(separator, quotes=separator not in " ="), comment)
    sample = lines.sample
    (dialect,) = delimited.dialects(sample, "\t")
    if delimited.regularity(dialect, sample) > delimited.regularity(_PLAIN_TABS, sample):
        return Splitter(dialect, comment)
    # A quotation mark is a token, unless a spreadsheet has enclosed the cells that hold one.
    marked = [field for line in sample for field in line.split("\t") if '"' in field]
    enclosed = sum(delimited.is_quoted(field) and field.strip() != '""' for field in marked)
    return Splitter(Dialect("\t", quotes=enclosed > MOST * len(marked)), comment, by_line=True)


def likely_separator(lines: Lines, separators: str, comment: re.Pattern[str] | None) -> str:
    """For a file with no header. Commas are also tokens, so they separate only if most rows say."""
    wordy = [
        line.strip()
        for line in lines.sample
        if any(map(str.isalpha, line)) and not (comment and comment.match(line))
    ]

    def most_hold(separator: str) -> bool:
        return 2 * sum(separator in line for line in wordy) > len(wordy)

    def regularity(separator: str) -> float:
        return delimited.regularity(Dialect(separator, quotes=separator != "="), wordy)

    if most_hold("\t"):
        return "\t"
    signs = separators.replace("\t", "").replace(" ", "")
    if regular := [sign for sign in signs if regularity(sign) > MOST]:
        return max(regular, key=regularity)
    if any("\t" in line for line in wordy):
        return "\t"
    if " " in separators and sum(" " in line for line in wordy) > MOST * len(wordy):
        return " "
    is_csv = lines.path.suffix.lower() == ".csv"
    return next(filter(most_hold, signs), "," if is_csv else "\t")
