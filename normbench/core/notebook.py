"""Plain tables for notebooks, which bring their own style."""

from collections.abc import Iterable, Sequence
from html import escape

_MOST_ROWS = 200


def html_table(headings: Sequence[str], rows: Sequence[Iterable[object]]) -> str:
    """Only the top of a long one, since a notebook keeps in its file all that it shows."""
    shown = [_row("th", headings), *(_row("td", row) for row in rows[:_MOST_ROWS])]
    cut = f"<p>The first {_MOST_ROWS} of {len(rows):,} rows.</p>" if len(rows) > _MOST_ROWS else ""
    return f"<table>{''.join(shown)}</table>{cut}"


def _row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
