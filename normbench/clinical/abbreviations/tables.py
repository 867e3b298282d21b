"""Reading abbreviation inventories: the published layouts, and any table of two columns."""

import logging
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from normbench.clinical.abbreviations.inventory import ITSELF, Entry, key_of
from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.core.tokens import has_letter
from normbench.formats import delimited
from normbench.formats.delimited import Dialect
from normbench.formats.rows import all_rows

log = logging.getLogger(__name__)

_HEADINGS = {
    "abbreviation": "abbreviation abbreviations abbr abr abbrev acronym short short_form sf",
    "sense": "sense senses expansion long long_form lf meaning definition full_form term",
    "variants": "variation variants",
    "frequency": "frequency freq count share score",
    "cues": "cues",
}
_ROLES = {name: role for role, names in _HEADINGS.items() for name in names.split()}
_LAYOUT = (
    "A row holds an abbreviation and its long form, with a tab, comma, semicolon or = between."
)
_FAULT = "an empty cell, or a first cell too long for an abbreviation"
_NO_SENSE = re.compile(r"not an? (abbreviation|acronym)", re.IGNORECASE)
_REMARK = re.compile(r"\s+\([^()]*\)$")
_COMMENT = re.compile(r'"?#(?:\s*$| *[^\t,;="\s])')
_LONGEST_ABBREVIATION = 60
_TITLE_ROWS = 5

_Row = tuple[int, list[str]]


def read_inventory(path: Path, reader: TextReader) -> list[Entry]:
    name, rows = display_name(path), list(_rows(path, reader))
    columns, rows = _columns(rows)
    entries, strays = [], []
    for number, cells in rows:
        cell = {role: cells[at] if at < len(cells) else "" for role, at in columns.items()}
        place = f"{name}, line {number}"
        if len(cells) < 2:
            raise NormbenchError(f"{place}: only one column. {_LAYOUT}")
        if 0 < len(cell["abbreviation"]) <= _LONGEST_ABBREVIATION and cell["sense"]:
            entries += _entries(cell, place)
        else:
            strays.append(number)
    # Published inventories have a stray row or two.
    if 100 * len(strays) > len(rows):
        raise NormbenchError(f"{name}, line {strays[0]}: {_FAULT}. {_LAYOUT}")
    if strays:
        more = f" and {len(strays) - 1} more like it" if strays[1:] else ""
        log.warning("%s: skipped line %d%s: %s.", name, strays[0], more, _FAULT)
    if 2 * sum(has_letter(entry.sense) or not entry.sense for entry in entries) <= len(entries):
        raise NormbenchError(f"{name} holds no abbreviations with long forms. {_LAYOUT}")
    if 2 * sum(len(entry.abbreviation) > len(entry.sense) > 0 for entry in entries) > len(entries):
        raise NormbenchError(
            f"{name}: the first column is the longer one. Put the abbreviations first, "
            "or head the columns 'sense' and 'abbreviation'."
        )
    return entries


def _rows(path: Path, reader: TextReader) -> Iterator[_Row]:
    if path.suffix.lower() == ".xlsx":
        yield from ((row.line, row.cells) for row in all_rows(path, reader) if row.cells)
        return
    # Comments are blanked, not dropped, so that lines keep their numbers.
    lines = ["\n" if _COMMENT.match(line) else line for line in reader.lines(path)]
    if delimited.announced_separator(lines):
        dialect, lines[0] = delimited.dialects(lines[: delimited.SAMPLE_LINES])[0], "\n"
    else:
        dialect = _dialect([line for line in lines if line.strip()][: delimited.SAMPLE_LINES])
    records = list(dialect.records(lines, display_name(path)))
    widths = [len(record.fields) for record in records if len(record.fields) > 1]
    # Where rows differ in width, the separator also stands unquoted inside long forms.
    two_columns = dialect.separator != "\t" and 2 in widths
    for record in records:
        cells = dialect.cells(record)
        if two_columns and len(cells) > 2:
            cells = [cells[0], dialect.separator.join(cells[1:]).rstrip(dialect.separator)]
        if any(cells := [" ".join(cell.split()) for cell in cells]):
            yield record.line, cells


def _dialect(sample: Sequence[str]) -> Dialect:
    """Long forms hold commas, so any other separator that most rows have is preferred."""
    for separator in "\t=;|":
        if 2 * sum(separator in line for line in sample) > len(sample):
            is_plain = separator == "="
            return (
                Dialect("=", quotes=False) if is_plain else delimited.dialects(sample, separator)[0]
            )
    return Dialect(",", quotes=True)


def _columns(rows: list[_Row]) -> tuple[dict[str, int], list[_Row]]:
    """Which column holds what, and the rows below any title and header."""
    for at, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        roles = [_ROLES.get(re.sub(r"[ -]", "_", cell.lower())) for cell in cells]
        if "abbreviation" in roles and "sense" in roles:
            return {role: roles.index(role) for role in roles if role}, rows[at + 1 :]
    if len(rows) > 1 and " " in rows[0][1][0] and not any(rows[0][1][1:]):
        rows = rows[1:]
    thirds = [cells[2] for _, cells in rows if len(cells) > 2 and cells[2]]
    counted = 2 * sum(_number(third) is not None for third in thirds) > len(rows)
    return {"abbreviation": 0, "sense": 1, **({"frequency": 2} if counted else {})}, rows


def _entries(cell: dict[str, str], place: str) -> list[Entry]:
    sense = _REMARK.sub("", cell["sense"].strip('"'))
    frequency = _number(cell.get("frequency", ""))
    if cell.get("frequency") and frequency is None:
        raise NormbenchError(f"{place}: the frequency is not a number from 0 up. Mend or drop it.")
    # Vanderbilt writes w_o for w/o, and lists the real spellings as form_count.
    written = [variant.rpartition("_")[0] for variant in cell.get("variants", "").split("|")]
    forms = {key_of(form): form for form in (*written, cell["abbreviation"]) if form}
    if len(forms) > 1 and "_" in cell["abbreviation"]:
        del forms[key_of(cell["abbreviation"])]
    cues = tuple(cell.get("cues", "").lower().split())
    sense = ITSELF if _NO_SENSE.fullmatch(sense) else sense
    return [Entry(form, sense, frequency, cues) for form in forms.values()]


def _number(text: str) -> float | None:
    try:
        number = float(text.replace(",", ".").removesuffix("%"))
    except ValueError:
        return None
    return number / (100 if text.endswith("%") else 1) if 0 <= number < math.inf else None
