"""Reading abbreviation inventories: the published layouts, and any table of two columns."""

import logging
import math
import re
from collections.abc import Iterable, Sequence
from itertools import permutations
from pathlib import Path

from rapidfuzz.distance import LCSseq

from normbench.clinical.abbreviations.inventory import ITSELF, Entry, key_of
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.tokens import has_letter
from normbench.formats.cells import GROUPED_THOUSANDS, count_in, is_missing, is_total
from normbench.formats.rows import Row
from normbench.formats.tables import Layout, Table, read_table

log = logging.getLogger(__name__)

_COLUMNS = Layout(
    {
        "abbreviation": (
            *("abbreviation", "abbreviations", "abbr", "abr", "abbrev", "acronym", "acronyms"),
            *("shortform", "short", "sf", "shorthand", "term", "code"),
        ),
        "sense": (
            *("sense", "senses", "expansion", "longform", "long", "lf", "fullform", "fullname"),
            *("fullterm", "standsfor", "meaning", "term", "definition", "description"),
        ),
        "variants": ("variation", "variants"),
        "frequency": ("frequency", "freq", "count", "share", "score"),
        "cues": ("cues",),
    },
    required=("abbreviation", "sense"),
    order=("abbreviation", "sense"),
    # Long forms hold commas, so any other separator is preferred.
    separators="\t=;|,",
    comment=re.compile(r'"?#(?:\s*$| *[^\t,;="\s])'),
    prose=True,
)
_LAYOUT = (
    "A row holds an abbreviation and its long form, with a tab, comma, semicolon or = between."
)
_FAULT = "an empty cell, or a first cell too long for an abbreviation"
_NO_SENSE = re.compile(r"not an? (abbreviation|acronym)", re.IGNORECASE)
_REMARK = re.compile(r"\s+\([^()]*\)$")
_LONGEST_ABBREVIATION = 60
_VAGUE_HEADINGS = ("term", "definition", "description")
_LONG_WORD = 7
_MOST_COLUMNS_TRIED = 8


def read_inventory(path: Path, reader: TextReader) -> list[Entry]:
    table = read_table(path, reader, _COLUMNS)
    name, rows = table.name, [row for row in table.body() if not is_total(row.cells)]
    columns = dict(table.columns)
    if rows:
        _require_fitting_columns(table)
    if rows and not table.header:
        if _is_unknown_header(rows):
            _pass_over_header(table, rows)
        if _has_frequencies(rows):
            columns["frequency"] = 2
    if len(rows) > 1 and "frequency" in columns and _sums_up(rows[-1], columns):
        rows.pop()
    decimal_marks = _decimal_marks(
        _cell(row, columns["frequency"]) for row in rows if "frequency" in columns
    )
    entries, strays = [], []
    for row in rows:
        if len(row.cells) < 2:
            raise NormbenchError(f"{table.place(row)}: only one column. {_LAYOUT}")
        cell = {field: _cell(row, column) for field, column in columns.items()}
        if 0 < len(cell["abbreviation"]) <= _LONGEST_ABBREVIATION and cell["sense"]:
            entries += _entries(cell, table.place(row), decimal_marks)
        else:
            strays.append(row.line)
    # Published inventories have a stray row or two.
    if 100 * len(strays) > len(rows):
        raise NormbenchError(f"{name}, line {strays[0]}: {_FAULT}. {_LAYOUT}")
    if strays:
        more = f" and {len(strays) - 1} more like it" if strays[1:] else ""
        log.warning("%s: skipped line %d%s: %s.", name, strays[0], more, _FAULT)
    _require_abbreviations(entries, name)
    return entries


def _cell(row: Row, column: int) -> str:
    return " ".join(row.cells[column].split()) if column < len(row.cells) else ""


def _abbreviates(short: str, long: str) -> bool:
    """Whether the long form begins like the short one, and has most of its letters in order."""
    letters, long = "".join(filter(str.isalpha, short.lower())), long.lower()
    if not letters or len(long) <= len(short) or not long.startswith(letters[0]):
        return False
    return 3 * LCSseq.similarity(letters, long) >= 2 * len(letters)


def _fitting(rows: Sequence[Row], short: int, long: int) -> int:
    return sum(_abbreviates(_cell(row, short), _cell(row, long)) for row in rows)


def _require_fitting_columns(table: Table) -> None:
    """They must not be an id, a category or a remark beside the real columns."""
    taken = table.columns["abbreviation"], table.columns["sense"]
    width = min(max(len(row.cells) for row in table.top), _MOST_COLUMNS_TRIED)
    if width < 3 or (table.header and table.header[taken[1]].lower() not in _VAGUE_HEADINGS):
        return
    best = max(permutations(range(width), 2), key=lambda pair: _fitting(table.top, *pair))
    lettered = sum(has_letter(_cell(row, taken[0])) for row in table.top)
    if _fitting(table.top, *best) > 1.5 * _fitting(table.top, *taken):
        raise _wrong_columns(table, f", but columns {best[0] + 1} and {best[1] + 1} seem to")
    if 2 * lettered <= len(table.top):
        raise _wrong_columns(table)


def _wrong_columns(table: Table, hint: str = "") -> NormbenchError:
    first = table.header or table.top[0].cells
    short, long = (table.columns[field] + 1 for field in ("abbreviation", "sense"))
    return NormbenchError(
        f"{table.name} begins {', '.join(repr(cell[:30]) for cell in first)}. Columns {short} and "
        f"{long} do not seem to hold abbreviations and their long forms{hint}. Head those that do "
        "'abbreviation' and 'sense'."
    )


def _is_unknown_header(rows: Sequence[Row]) -> bool:
    """Such as "Förkortning;Betydelse": whole words that stand out from the rows below."""
    first, *others = rows
    word, meaning = _cell(first, 0), _cell(first, 1)
    if not others or not meaning or _abbreviates(word, meaning):
        return False
    if len(word) > 2 and word.lower() in _COLUMNS.headings["abbreviation"]:
        return True
    is_word = len(word) > 3 and word[1:].islower() and word.rstrip(".").replace(" ", "").isalpha()
    shorter = sum(len(row.cells[0]) < _LONG_WORD <= len(word) for row in others)
    smaller = sum(_cell(row, 1)[:1].islower() and meaning[0].isupper() for row in others)
    return is_word and 2 * max(shorter, smaller) >= len(others)


def _pass_over_header(table: Table, rows: list[Row]) -> None:
    header = rows.pop(0)
    if not _fitting(rows, 0, 1):
        raise _wrong_columns(table)
    log.warning("%s is taken for a header.", table.place(header))


def _sums_up(last: Row, columns: dict[str, int]) -> bool:
    """A totals row in any language has a frequency, but no long form."""
    short, long, frequency = (
        _cell(last, columns[name]) for name in ("abbreviation", "sense", "frequency")
    )
    is_entry = short and long and (not is_total([short]) or _abbreviates(short, long))
    return not is_entry and _number(frequency, "") is not None


def _has_frequencies(rows: Sequence[Row]) -> bool:
    thirds = [_cell(row, 2) for row in rows]
    given = [third for third in thirds if not third or not is_missing(third)]
    return 2 * sum(_number(third, "") is not None for third in given) > len(given)


def _require_abbreviations(entries: Sequence[Entry], name: str) -> None:
    if 2 * sum(has_letter(entry.sense) or not entry.sense for entry in entries) <= len(entries):
        raise NormbenchError(f"{name} holds no abbreviations with long forms. {_LAYOUT}")
    if 2 * sum(len(entry.abbreviation) > len(entry.sense) > 0 for entry in entries) > len(entries):
        raise NormbenchError(
            f"{name}: the first column is the longer one. Put the abbreviations first, "
            "or head the columns 'sense' and 'abbreviation'."
        )


def _entries(cell: dict[str, str], place: str, decimal_marks: str) -> list[Entry]:
    sense = _REMARK.sub("", cell["sense"].strip('"'))
    frequency = _number(cell.get("frequency", ""), decimal_marks)
    if frequency is None and not is_missing(cell.get("frequency", "")):
        raise NormbenchError(f"{place}: the frequency is not a number from 0 up. Mend or drop it.")
    # Vanderbilt writes w_o for w/o, and lists the real spellings as form_count.
    written = [variant.rpartition("_")[0] for variant in cell.get("variants", "").split("|")]
    forms = {key_of(form): form for form in (*written, cell["abbreviation"]) if form}
    if len(forms) > 1 and "_" in cell["abbreviation"]:
        del forms[key_of(cell["abbreviation"])]
    cues = tuple(cell.get("cues", "").lower().split())
    sense = ITSELF if _NO_SENSE.fullmatch(sense) else sense
    return [Entry(form, sense, frequency, cues) for form in forms.values()]


def _decimal_marks(frequencies: Iterable[str]) -> str:
    """Those that some cell cannot have put between thousands, which settles "1,200" in another."""
    ungrouped = "".join(cell for cell in frequencies if not GROUPED_THOUSANDS.fullmatch(cell))
    return "".join(mark for mark in ".," if mark in ungrouped)


def _number(text: str, decimal_marks: str) -> float | None:
    if GROUPED_THOUSANDS.fullmatch(text) and not any(mark in text for mark in decimal_marks):
        return count_in(text)
    try:
        number = float(text.replace(",", ".").removesuffix("%"))
    except ValueError:
        return None
    return number / (100 if text.endswith("%") else 1) if 0 <= number < math.inf else None
