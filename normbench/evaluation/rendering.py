"""Any results in each output format, and in a notebook."""

import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from normbench.core.errors import NormbenchError, unknown_name
from normbench.evaluation.page.markup import notebook_table
from normbench.evaluation.scoreboard import Row
from normbench.evaluation.tables import Table, as_csv, as_latex, as_markdown, as_text

FORMAT_OF_SUFFIX = {
    ".txt": "table",
    ".json": "json",
    ".csv": "csv",
    ".md": "markdown",
    ".tex": "latex",
    ".html": "html",
}
_TABLE_FORMATS = {"table": as_text, "markdown": as_markdown, "latex": as_latex}


class Report(ABC):
    """What one kind of results has to show. How it is written is decided here, for all kinds."""

    table_names: ClassVar[Sequence[str]]

    @abstractmethod
    def tables(self, wanted: Sequence[str]) -> Iterable[Table]:
        """At least the wanted ones; the usual ones if none is named."""

    @abstractmethod
    def rows(self) -> Sequence[Row]: ...

    @abstractmethod
    def page(self) -> str: ...

    def as_json(self) -> Any:
        return self.rows()


class Results(ABC):
    """What `normbench.render` takes, and a notebook shows as tables."""

    @abstractmethod
    def report(self) -> Report:
        """The tables, rows and page that `normbench.render` writes."""

    def _repr_html_(self) -> str:
        return "\n".join(map(notebook_table, self.report().tables(())))


@dataclass(frozen=True)
class Layout:
    """A format, and what is to be shown in it."""

    format_name: str = "table"
    tables: Sequence[str] = ()
    columns: Sequence[str] = ()
    """Headings, in the order wanted. A table that has none of them stays whole."""

    def __post_init__(self) -> None:
        require_format(self.format_name)
        if (self.tables or self.columns) and self.format_name not in _TABLE_FORMATS:
            raise NormbenchError(
                f"The format {self.format_name} always holds everything. "
                "Choose tables and columns for table, markdown or latex."
            )

    def require_tables_of(self, report: type[Report]) -> None:
        for name in self.tables:
            if name not in report.table_names:
                raise unknown_name("table", name, report.table_names)


def require_format(name: str) -> None:
    if name not in FORMAT_OF_SUFFIX.values():
        raise unknown_name("format", name, FORMAT_OF_SUFFIX.values())


def render_pieces(report: Report, layout: Layout) -> Iterator[str]:
    """The output in pieces, so that the first table need not wait for the last."""
    layout.require_tables_of(type(report))
    if layout.format_name == "html":
        yield report.page()
    elif layout.format_name == "csv":
        yield as_csv(report.rows())
    elif layout.format_name == "json":
        yield json.dumps(report.as_json(), ensure_ascii=False, indent=2) + "\n"
    else:
        write = _TABLE_FORMATS[layout.format_name]
        tables = _chosen_tables(report, layout.tables)
        if layout.columns:
            tables = _with_columns(list(tables), layout.columns)
        for number, table in enumerate(_distinctly_labelled(tables)):
            yield ("\n" if number else "") + write(table)


def _chosen_tables(report: Report, wanted: Sequence[str]) -> Iterator[Table]:
    found = False
    for table in report.tables(wanted):
        if not wanted or table.name in wanted:
            found = True
            yield table
    if wanted and not found:
        raise NormbenchError(
            f"These results have no table '{wanted[0]}'. Leave out --tables to see what they have."
        )


def _with_columns(tables: Sequence[Table], wanted: Sequence[str]) -> Iterator[Table]:
    headings = [heading for table in tables for heading in table.headings]
    for name in wanted:
        if not any(_is_called(heading, name) for heading in headings):
            raise unknown_name("column", name, dict.fromkeys(headings))
    for table in tables:
        places = [
            place
            for name in wanted
            for place, heading in enumerate(table.headings)
            if place and _is_called(heading, name)
        ]
        yield table.with_columns([0, *dict.fromkeys(places)]) if places else table


def _is_called(heading: str, name: str) -> bool:
    return name.casefold() in (heading.casefold(), heading.casefold().removeprefix("95% "))


def _distinctly_labelled(tables: Iterable[Table]) -> Iterator[Table]:
    counts = Counter[str]()
    for table in tables:
        counts[table.label] += 1
        number = counts[table.label]
        yield table if number == 1 else replace(table, subject=f"{table.subject} {number}")
