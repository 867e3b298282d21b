"""What spreadsheets and statistics programs put in a cell, and what they make of one."""

import math
import re

COUNT = r"\d{1,3}(?:[,. \xa0\u202f]\d{3})+|\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
"""A number from 0 up, with a decimal point or comma, or with its thousands grouped."""

_COUNT = re.compile(COUNT)
GROUPED_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:\D\d{3})+")
_FORMULA = re.compile(r"\s*(?![-+]?[\d.,]*\s*\Z)[-+=@]")
_MISSING = {"", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "null", "none", "-", "–", "—", ".", "?"}
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum)\W*(\d.*)?", re.IGNORECASE)


def count_in(cell: str) -> float | None:
    """None unless the cell is a number from 0 up. Three digits after a mark are thousands."""
    if not _COUNT.fullmatch(cell):
        return None
    grouped = GROUPED_THOUSANDS.fullmatch(cell)
    try:
        count = float(re.sub(r"\D", "", cell) if grouped else cell.replace(",", "."))
    except ValueError:
        return None
    return count if count < math.inf else None


def is_missing(cell: str) -> bool:
    """Whether it is empty, or says so as R, pandas, SQL or Excel would."""
    return cell.lower() in _MISSING


def is_total(cells: list[str]) -> bool:
    """Whether a row is the word Total and figures."""
    label, *figures = [cell for cell in cells if not is_missing(cell)] or [""]
    return bool(_TOTAL.fullmatch(label)) and not any(map(str.isalpha, "".join(figures)))


def as_text(cell: str) -> str:
    """The apostrophe keeps a spreadsheet from running the cell as a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    """Undoes `as_text`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell
