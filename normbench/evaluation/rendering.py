"""Comparisons in each output format."""

import json
from collections.abc import Iterable, Iterator

from normbench.core.errors import NormbenchError, unknown_name
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.means import Means
from normbench.evaluation.report import report_page
from normbench.evaluation.summary import all_rows, overview_tables, tables_of
from normbench.evaluation.tables import as_csv, as_latex, as_markdown, as_text

FORMAT_OF_SUFFIX = {
    ".txt": "table",
    ".json": "json",
    ".csv": "csv",
    ".md": "markdown",
    ".tex": "latex",
    ".html": "html",
}
_TABLE_FORMATS = {"table": as_text, "markdown": as_markdown, "latex": as_latex}


def require_format(name: str) -> None:
    if name not in FORMAT_OF_SUFFIX.values():
        raise unknown_name("format", name, FORMAT_OF_SUFFIX.values())


def render_pieces(
    comparisons: Iterable[Comparison], format_name: str, coverage: bool
) -> Iterator[str]:
    """The output in pieces. Tables come as their comparisons do, so the first need not wait."""
    require_format(format_name)
    write_table = _TABLE_FORMATS.get(format_name)
    finished: list[Comparison] = []
    for comparison in comparisons:
        if write_table:
            tables = tables_of(comparison, coverage)
            yield "\n" * bool(finished) + "\n".join(map(write_table, tables))
        finished.append(comparison)
    if not finished:
        raise NormbenchError("There is nothing to show. Give at least one comparison.")
    if not write_table:
        yield _whole(Means(finished), format_name)
    elif len(finished) > 1:
        yield "\n" + "\n".join(map(write_table, overview_tables(Means(finished))))


def _whole(means: Means, format_name: str) -> str:
    if format_name == "html":
        return report_page(means)
    rows = all_rows(means)
    if format_name == "csv":
        return as_csv(rows)
    return json.dumps(rows, ensure_ascii=False, indent=2) + "\n"
