"""Files of a token a line, with or without a tag beside it."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, count, islice
from pathlib import Path

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.formats import delimited
from normbench.formats.delimited import Dialect
from normbench.formats.rows import Row, all_rows

_TOKEN_HEADINGS = {"word", "token", "form"}
_TAG_HEADINGS = {"tag", "tags", "pos", "upos", "xpos", "label"}
_QUOTED = re.compile(r'\s*"([^"]|"")+"\s*')
_MOST = 0.6


def open_lines(path: Path, reader: TextReader) -> tuple[list[str], Iterator[str]]:
    """The first lines and all the lines. A spreadsheet is read as text with tabs."""
    if path.suffix.lower() == ".xlsx":
        return delimited.peek("\t".join(row.cells) + "\n" for row in all_rows(path, reader))
    return delimited.peek(reader.lines(path))


def token_rows(path: Path, sample: Sequence[str], lines: Iterator[str]) -> Iterator[Row]:
    """A row a line. Comments, a header and a title above it are marked as headings."""
    dialect = _dialect(sample, path)
    announced = delimited.announced_separator(sample) is not None

    def row(line: int, fields: Sequence[str]) -> Row:
        cells = list(map(str.strip, fields))
        while cells and not cells[-1]:
            cells.pop()
        is_title = (len(cells) == 1 and cells[0][:2] == "# ") or (announced and line == 1)
        return Row(line, cells, False, "title" if is_title else "")

    if dialect.quotes:
        records = dialect.records(lines, display_name(path))
        rows: Iterator[Row] = (row(it.line, _quoted_cells(dialect, it, path)) for it in records)
    elif dialect.separator == "\t":
        rows = map(row, count(1), (line.split("\t") for line in lines))
    else:
        rows = map(row, count(1), map(_words, lines))
    top = list(islice(rows, 10))
    first = next((at for at, it in enumerate(top) if len(it.cells) > 1 and not it.heading), None)
    if first is not None and _is_header(top[first].cells):
        top[:first] = [it._replace(heading="title") if it.cells else it for it in top[:first]]
        top[first] = top[first]._replace(heading="header")
    return chain(top, rows)


def _quoted_cells(dialect: Dialect, record: delimited.Record, path: Path) -> list[str]:
    if any("\n" in field for field in record.fields):
        raise NormbenchError(
            f"{display_name(path)}, line {record.line}: a quotation mark opens a token that runs "
            'over several lines. In a file that quotes its cells, write the mark itself as """".'
        )
    return dialect.cells(record)


def _words(line: str) -> list[str]:
    words = line.split()
    return [line] if line.startswith("# ") and len(words) > 2 else words


def _is_header(cells: Sequence[str]) -> bool:
    # "word POS" could be a token with the Penn tag of a possessive, but no treebank begins so.
    return cells[0].lower() in _TOKEN_HEADINGS and cells[1].lower() in _TAG_HEADINGS


def _dialect(sample: Sequence[str], path: Path) -> Dialect:
    wordy = [line for line in sample if any(map(str.isalpha, line)) and not line.startswith("# ")]
    if any("\t" in line.strip() for line in wordy):
        # A quotation mark is a token, unless a spreadsheet has enclosed the cells that hold one.
        quoted = [cell for line in sample for cell in line.split("\t") if '"' in cell]
        enclosed = sum(_QUOTED.fullmatch(cell) is not None for cell in quoted)
        return Dialect("\t", quotes=enclosed > _MOST * len(quoted))
    for dialect in delimited.dialects(sample, ";,"):
        if delimited.regularity(dialect, wordy) > _MOST:
            return dialect
    if sum(len(line.split()) > 1 for line in wordy) > _MOST * len(wordy):
        return Dialect(" ", quotes=False)
    return Dialect(",", quotes=True) if path.suffix.lower() == ".csv" else Dialect("\t", False)


def tagged_token(row: Row, name: str) -> tuple[str, str]:
    cells = row.cells
    if len(cells) != 2 or not cells[0]:
        cause = {1: "no tag", 2: "no token"}.get(len(cells), f"{len(cells)} columns")
        raise NormbenchError(
            f"{name}, line {row.line}: {cause} in {' '.join(cells)[:40]!r}. "
            "Each row needs a token, a tab and its tag; or give a CoNLL-U file."
        )
    return cells[0], checked_tag(cells[1], name, row.line)


def checked_tag(tag: str, name: str, line: int) -> str:
    if len(tag.split()) != 1:
        raise NormbenchError(
            f"{name}, line {line}: the tag {tag[:40]!r} holds a space. Give one tag a token."
        )
    return tag
