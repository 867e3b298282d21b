"""Reading rows with separators, as spreadsheets and scripts write them, and keeping their text."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from normbench.core import limits
from normbench.core.errors import NormbenchError
from normbench.formats.base import split_line_end

SAMPLE_LINES = 200

_SEPARATORS = "\t;,|"
_ANNOUNCEMENT = re.compile(r'"?sep=(.)"?\s*')
_QUOTED_REST = re.compile(r'(?:[^"]++|"")*+"')
_OPENING_QUOTE = re.compile(r' *"')


class Record(NamedTuple):
    line: int
    fields: list[str]
    """As written, quotes and all."""
    end: str


class Dialect(NamedTuple):
    separator: str
    quotes: bool
    """Whether quotation marks enclose cells, rather than being text."""

    def cells(self, record: Record) -> list[str]:
        return [self.cell(field) for field in record.fields]

    def cell(self, field: str) -> str:
        if self.quotes and is_quoted(field):
            return field.strip()[1:-1].replace('""', '"')
        return field

    def field(self, cell: str) -> str:
        if self.quotes and any(sign in cell for sign in (self.separator, '"', "\r", "\n")):
            return '"' + cell.replace('"', '""') + '"'
        return cell

    def records(self, lines: Iterable[str], name: str) -> Iterator[Record]:
        numbered = enumerate(lines, 1)
        for number, line in numbered:
            yield self.record(number, line, numbered, name)

    def record(
        self, number: int, line: str, following: Iterator[tuple[int, str]], name: str
    ) -> Record:
        """The row that begins on this line. A quoted cell may take some of those that follow."""
        if self.quotes and '"' in line:
            return self._quoted_record(number, line, following, name)
        body, end = split_line_end(line)
        return Record(number, body.split(self.separator), end)

    def _quoted_record(
        self, number: int, text: str, following: Iterator[tuple[int, str]], name: str
    ) -> Record:
        fields: list[str] = []
        start = 0
        while True:
            position = start
            if opening := _OPENING_QUOTE.match(text, start):
                if not _QUOTED_REST.match(text, opening.end()):
                    text += _rest_of_cell(following, f"{name}, line {number}")
                closing = _QUOTED_REST.match(text, opening.end())
                position = closing.end() if closing else start
            if (end := text.find(self.separator, position)) < 0:
                last, line_end = split_line_end(text[start:])
                return Record(number, [*fields, last], line_end)
            fields.append(text[start:end])
            start = end + 1


def is_quoted(field: str) -> bool:
    field = field.strip()
    return field.startswith('"') and _QUOTED_REST.fullmatch(field, 1) is not None


def _rest_of_cell(following: Iterator[tuple[int, str]], place: str) -> str:
    lines, size = [], 0
    for _, line in following:
        lines.append(line)
        if _QUOTED_REST.match(line):
            return "".join(lines)
        if (size := size + len(line)) > limits.LINE_LENGTH:
            raise NormbenchError(
                f"{place}: a cell is longer than {limits.LINE_LENGTH:,} characters. Divide its "
                "text among several rows; if it is not so long, its closing quotation mark is lost."
            )
    raise NormbenchError(
        f"{place}: a quotation mark opens a cell and none closes it. Close it, and write a "
        'quotation mark inside a cell as "".'
    )


def peek(lines: Iterator[str]) -> tuple[list[str], Iterator[str]]:
    """The first lines, and all the lines."""
    sample = list(islice(lines, SAMPLE_LINES))
    return sample, chain(sample, lines)


def announced_separator(sample: Sequence[str]) -> str | None:
    """Excel takes a first line such as `sep=;` for the separator."""
    found = _ANNOUNCEMENT.fullmatch(sample[0]) if sample else None
    return found[1] if found else None


def sample_records(dialect: Dialect, sample: Sequence[str]) -> list[Record]:
    records: list[Record] = []
    # The sample may end inside a cell.
    with suppress(NormbenchError):
        records.extend(dialect.records(sample, ""))
    return records


def dialects(sample: Sequence[str], separators: str = _SEPARATORS) -> list[Dialect]:
    """The ways to read a table, first the one that gives most rows the same number of cells."""
    options = [
        Dialect(separator, separator != "\t" or _quotes_cells(sample))
        for separator in announced_separator(sample) or separators
    ]
    return sorted(options, key=lambda dialect: -regularity(dialect, sample))


def regularity(dialect: Dialect, sample: Sequence[str]) -> float:
    """The share of rows that have the commonest number of cells, if that is more than one."""
    records = sample_records(dialect, sample)
    widths = Counter(len(record.fields) for record in records if "".join(record.fields).strip())
    rows = widths.total()
    return max((count / rows for width, count in widths.items() if width > 1), default=0.0)


def _quotes_cells(sample: Sequence[str]) -> bool:
    """Between tabs a quotation mark is mostly a token, unless each is where CSV would put it."""
    quoting, plain = Dialect("\t", quotes=True), Dialect("\t", quotes=False)
    records = sample_records(quoting, sample)
    fields = [field for record in records for field in record.fields if '"' in field]
    # A cell that is just the token " would seem to open a quotation that begins where it ends.
    sound = all(is_quoted(field) and field[1] not in "\t\r\n" for field in fields)
    fit = regularity(quoting, sample)
    return bool(fields) and sound and fit > 0 and fit >= regularity(plain, sample)
