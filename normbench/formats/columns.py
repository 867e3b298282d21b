"""Choosing the column to normalise, and naming the one for the results."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.tokens import has_letter
from normbench.formats.base import Source
from normbench.formats.tables import HEADER_SEARCH

_USUAL_NAMES = ("text", "original")


class Columns(NamedTuple):
    header: int | None
    """The index of the header among the rows."""
    source: int
    target: int
    """`width` for a new column."""
    width: int
    target_name: str


def find_columns(rows: Sequence[Sequence[str]], source: Source) -> Columns | None:
    """From the first rows of a table. A column is given by its heading, or else by its number."""
    width = max(map(len, rows), default=0)
    headings = [[_key(cell) for cell in row] for row in rows[:HEADER_SEARCH]]
    for name in [source.column] if source.column else _USUAL_NAMES:
        holding = [index for index, row in enumerate(headings) if _key(name) in row]
        if holding and (not name.isdecimal() or _heads_text(name, headings[holding[0] :])):
            # A title may be the same word, but it stands alone in its row.
            header = next((i for i in holding if sum(map(bool, headings[i])) > 1), holding[0])
            return _named(rows[header], header, _key(name), width, source)
    if source.column and source.column.isdecimal() and 0 < int(source.column) <= width:
        column = int(source.column) - 1
        return Columns(None, column, column if source.into == source.column else width, width, "")
    return None


def _heads_text(number: str, rows: Sequence[Sequence[str]]) -> bool:
    """Whether a number in the first of these rows is a heading, such as a year, and not an id."""
    column = rows[0].index(number)
    below = [row[column] for row in rows[1:] if column < len(row) and row[column]]
    return 2 * sum(map(has_letter, below)) > len(below)


def target_name(column: str, source: Source) -> str:
    return source.into or f"{column}_normalised"


def require_spare(old: object, result: str, column: str, place: str, source: Source) -> None:
    """A cell that holds something other than the result may be the user's own work."""
    is_empty = old is None or (isinstance(old, str) and not old.strip())
    if not (is_empty or old == result or source.into or source.force):
        raise NormbenchError(
            f"{place}: the column '{column}' already holds {str(old)[:40]!r}, which would be lost. "
            f"Name a new column with --into, or give --into '{column}' to replace it."
        )


def no_column(headings: Sequence[str], source: Source) -> NormbenchError:
    names = [heading.strip()[:40] for heading in headings if heading.strip()]
    if source.column:
        return NormbenchError(f"{source.name}: {unknown_name('column', source.column, names)}")
    return NormbenchError(
        f"{source.name}: which column holds the text? Give --column with one of: "
        f"{', '.join(names) or 'none'}."
    )


def likely_header(rows: Sequence[Sequence[str]]) -> Sequence[str]:
    return max(rows[:HEADER_SEARCH], key=lambda row: sum(map(bool, row)), default=())


def _named(row: Sequence[str], header: int, name: str, width: int, source: Source) -> Columns:
    keys = [_key(cell) for cell in row]
    if keys.count(name) > 1:
        raise NormbenchError(
            f"{source.name}: several columns are called '{name}'. Give --column a number."
        )
    column = keys.index(name)
    into = target_name(row[column].strip(), source)
    target = keys.index(_key(into)) if _key(into) in keys else width
    return Columns(header, column, target, width, into)


def _key(heading: str) -> str:
    return unicodedata.normalize("NFC", " ".join(heading.split())).casefold()
