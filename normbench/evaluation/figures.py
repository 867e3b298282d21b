"""How the rows of a scoreboard look in tables and charts, whatever the task."""

from collections.abc import Iterable, Sequence

from normbench.evaluation.page.charts import Estimate, Series
from normbench.evaluation.scoreboard import Row
from normbench.evaluation.significance import ALPHA, Resampling, Standing
from normbench.evaluation.tables import Entry

NOTHING = Entry("-")
INTERVAL = f"{1 - ALPHA:.0%} CI"
"""The heading of a column of intervals."""

_MARKS = {"winner": "*", "tied": "="}
_MEANINGS = {
    "winner": "Significantly better than every other.",
    "tied": "The best, or not significantly worse.",
}


def percent(rate: float | None, decimals: int = 2) -> str:
    return "-" if rate is None else f"{100 * rate:.{decimals}f}"


def marked(text: str, standing: Standing | None) -> Entry:
    return Entry(text, _MARKS.get(standing or "", ""), strong=standing == "winner")


def interval(row: Row, measure: str, decimals: int = 2) -> Entry:
    low, high = row[f"{measure}_low"], row[f"{measure}_high"]
    return NOTHING if low is None else Entry(f"{percent(low, decimals)}–{percent(high, decimals)}")


def legend(standings: Iterable[Standing | None], resampling: Resampling) -> list[str]:
    """The notes that explain the marks in a table, if it has any."""
    used = set(standings)
    marks = [f"{_MARKS[name]} {meaning}" for name, meaning in _MEANINGS.items() if name in used]
    test = (
        f"Paired randomisation test at p = {ALPHA}, Holm-corrected; "
        f"{resampling.resamples:,} resamples, seed {resampling.seed}."
    )
    return [" ".join(marks), test] if marks else []


def estimate(row: Row | None, measure: str) -> Estimate | None:
    if row is None or row[measure] is None:
        return None
    return Estimate(row[measure], row[f"{measure}_low"], row[f"{measure}_high"])


def standing_series(label: str, colour: int, row: Row, measure: str) -> Series:
    """A line of a dot chart: the deciding measure, with the system's mark."""
    entry = marked(label, row["standing"])
    return Series(label, colour, [estimate(row, measure)], entry.mark, entry.strong)


def curve_series(label: str, colour: int, rows: Sequence[Row | None], measure: str) -> Series:
    """A line of a line chart, with a row for each position."""
    return Series(label, colour, [estimate(row, measure) for row in rows])
