"""Which columns of a table hold the old and the new forms, and whether they are that at all."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rapidfuzz.distance import Indel, LCSseq

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair
from normbench.core.tokens import has_letter
from normbench.formats.cells import unguarded
from normbench.formats.rows import MOST, Row
from normbench.formats.tables import Layout, Table, read_table

OLD_HEADINGS = (
    *("original", "orig", "historical", "historic", "hist", "old", "diplomatic", "dipl"),
    *("variant", "spelling", "token", "word", "form", "raw", "input", "source", "src", "from"),
)
_NEW_HEADINGS = (
    *("normalised", "normalized", "normalisation", "normalization", "norm", "reg", "modern"),
    *("modernised", "modernized", "new", "replacement", "standard", "target", "tgt", "gold"),
    *("correction", "corrected", "result", "predicted", "prediction", "output", "to"),
)
_LAYOUT = Layout(
    {"old": OLD_HEADINGS, "new": _NEW_HEADINGS, "count": ("count", "frequency", "freq")},
    required=("old", "new"),
    order=("old", "new"),
)
_FEWEST_ROWS_TO_JUDGE = 8
_FEW = 0.2
_BREAK = re.compile(r"\s*[\t\r\n]\s*")
_DATE_OR_CODE = re.compile(r".*\d.*\d")


def open_pairs(path: Path, reader: TextReader, *, spaces: bool = False) -> Table:
    """With `spaces`, two words a line count as two columns."""
    return read_table(path, reader, replace(_LAYOUT, separators="\t;, " if spaces else "\t;,"))


def pair_columns(headings: Sequence[str]) -> tuple[int, int] | None:
    """Where the old and the new forms stand, if the headings tell."""
    columns = _LAYOUT.columns_named(headings, loosely=True)
    return (columns["old"], columns["new"]) if columns else None


def count_column(headings: Sequence[str]) -> int | None:
    """Where the counts stand, if the headings are those of a table of spellings."""
    return _LAYOUT.columns_named(headings, loosely=True).get("count")


def pair_rows(table: Table) -> Iterator[Row]:
    """Every row, with the old form first, the new one second, and third any count."""
    if table.header:
        rows = map(_on_one_line, table.rows)
        return (_by_headings(table, row) if _is_entry(row) else row for row in rows)
    if table.separator != " ":
        return map(_on_one_line, table.rows)
    if sum(len(row.cells) == 2 for row in table.top) > MOST * len(table.top):
        return (row._replace(cells=" ".join(row.cells).split(maxsplit=1)) for row in table.rows)
    return (row._replace(cells=[" ".join(row.cells)]) if row.cells else row for row in table.rows)


def _on_one_line(row: Row) -> Row:
    """A quoted cell may hold a tab or a line end, but no token does."""
    if "".join(row.cells).isprintable():
        return row
    return row._replace(cells=[_BREAK.sub(" ", cell) for cell in row.cells])


def _is_entry(row: Row) -> bool:
    return bool(row.cells) and not row.heading


def _by_headings(table: Table, row: Row) -> Row:
    if len(row.cells) == 1 and table.columns == {"old": 0, "new": 1}:
        return row
    old, new = (unguarded(table.cell(row, name)) for name in ("old", "new"))
    # A spreadsheet takes the words true and false for values, and saves them in capitals.
    if new in ("TRUE", "FALSE") and not old.isupper():
        new = new.capitalize() if old.istitle() else new.lower()
    count = [table.cell(row, "count")] if "count" in table.columns else []
    return row._replace(cells=[old, new, *count])


def require_pairs(table: Table) -> None:
    """Refuse a table of something else, such as accounts, or words with their tags."""
    require_words(table)
    pairs = _first_pairs(table)
    if table.header or len(pairs) < (2 if _is_wide(table) else _FEWEST_ROWS_TO_JUDGE):
        return
    if sum(_are_alike(*pair) for pair in pairs) <= _FEW * len(pairs) and not _changes_script(pairs):
        raise _not_pairs(table, "its first two columns have little in common")


def require_words(table: Table) -> None:
    """Refuse a table whose new forms would be figures, or whose old ones would be ids."""
    pairs, is_wide = _first_pairs(table), _is_wide(table)
    changed_to_figures = sum(
        _is_figure(new) and (is_wide or (_is_figure(old) and old != new)) for old, new in pairs
    )
    numbered = sum(_is_figure(old) for old, _ in pairs) if is_wide and not table.header else 0
    is_vouched_for = {"original", "modern"} <= {heading.lower() for heading in table.header}
    if len(pairs) > 2 and not is_vouched_for and 2 * max(changed_to_figures, numbered) > len(pairs):
        raise _not_pairs(table, "it has figures where words should be")


def _first_pairs(table: Table) -> list[Pair]:
    pairs = ((table.cell(row, "old"), table.cell(row, "new")) for row in table.top)
    return [(old, new) for old, new in pairs if old and new and table.separator != " "]


def _is_wide(table: Table) -> bool:
    return any(any(row.cells[2:]) for row in table.top)


def _is_figure(cell: str) -> bool:
    return not has_letter(cell) and any(map(str.isdigit, cell))


def _not_pairs(table: Table, cause: str) -> NormbenchError:
    first = ", ".join(repr(cell[:20]) for cell in table.top[0].cells[:6] if cell)
    return NormbenchError(
        f"{table.name} does not look like pairs of spellings: {cause} (line {table.top[0].line} "
        f"has {first}). Head the column of old forms 'original', and that of new forms 'modern'."
    )


def _are_alike(old: str, new: str) -> bool:
    if old == new:
        return True
    if _DATE_OR_CODE.match(old) and len(old.split()) == 1:
        return False
    old, new = (unicodedata.normalize("NFKD", form).lower() for form in (old, new))
    is_abbreviation = old[0] == new[0] and LCSseq.similarity(old, new) >= len(old.rstrip("."))
    return has_letter(old) and (is_abbreviation or Indel.normalized_similarity(old, new) >= 0.5)


def _changes_script(pairs: Sequence[Pair]) -> bool:
    """A transliteration has no letter in common with its source."""
    scripts = []
    for forms in zip(*pairs, strict=True):
        letters = filter(str.isalpha, "".join(forms))
        names = Counter(unicodedata.name(letter, "").partition(" ")[0] for letter in letters)
        if sum(map(has_letter, forms)) <= MOST * len(forms):
            return False
        scripts.append(names.most_common(1)[0][0])
    return scripts[0] != scripts[1]
