"""What comparisons of normalisers, and the scores of one output, have to show."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from normbench.core.errors import NormbenchError
from normbench.evaluation import published, summary
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.comparison_page import report_page
from normbench.evaluation.figures import percent
from normbench.evaluation.matrix import matrix_tables
from normbench.evaluation.means import Means
from normbench.evaluation.metrics import Scores
from normbench.evaluation.page.markup import page, table_card
from normbench.evaluation.rendering import Report
from normbench.evaluation.scoreboard import Row
from normbench.evaluation.tables import Entry, Table

log = logging.getLogger(__name__)


class ComparisonReport(Report):
    table_names = ("curve", "measures", "coverage", "published", "matrix", "means", "mean-curve")

    def __init__(
        self, comparisons: Iterable[Comparison], coverage: bool = False, published: bool = False
    ) -> None:
        """The comparisons may still be running: each is asked for when it is needed."""
        self._coming = iter(comparisons)
        self._finished: list[Comparison] = []
        self._coverage, self._published = coverage, published

    def tables(self, wanted: Sequence[str]) -> Iterator[Table]:
        for comparison in self._comparisons():
            # The matrix stands for the many tables of measures in a comparison across datasets.
            if wanted or not comparison.corpus.is_in_matrix:
                yield from summary.tables_of(comparison, self._coverage or "coverage" in wanted)
            else:
                tables = summary.tables_of(comparison, self._coverage)
                yield from (table for table in tables if table.name != "measures")
            if self._published or "published" in wanted:
                yield from self._published_tables(comparison)
        crossed = [one for one in self._finished if one.corpus.is_in_matrix]
        yield from matrix_tables(crossed)
        if {"means", "mean-curve"} & set(wanted) or (len(self._finished) > 1 and not crossed):
            yield from summary.overview_tables(self._means)

    def rows(self) -> list[Row]:
        rows = summary.all_rows(self._means)
        if self._published:
            self._add_published(rows)
        return rows

    def page(self) -> str:
        everything = self._means.all
        shown = everything if self._published else ()
        return report_page(
            self._means,
            list(matrix_tables([one for one in everything if one.corpus.is_in_matrix])),
            [table for comparison in shown for table in self._published_tables(comparison)],
        )

    @property
    def comparisons(self) -> list[Comparison]:
        return list(self._comparisons())

    @cached_property
    def _means(self) -> Means:
        return Means(self.comparisons)

    def _comparisons(self) -> Iterator[Comparison]:
        yield from self._finished
        for comparison in self._coming:
            self._finished.append(comparison)
            yield comparison
        if not self._finished:
            raise NormbenchError("There is nothing to show. Give at least one comparison.")

    def _published_tables(self, comparison: Comparison) -> list[Table]:
        return [published.published_table(comparison)] if _published_for(comparison) else []

    def _add_published(self, rows: Sequence[Row]) -> None:
        counterparts = {
            (figure.dataset, figure.protocol, figure.ours, None): figure
            for comparison in self._means.all
            for figure in _published_for(comparison)
        }
        for row in rows:
            figure = counterparts.get((row["dataset"], row["protocol"], row["method"], row["size"]))
            for field in ("system", "accuracy", "citation"):
                row[f"published_{field}"] = getattr(figure, field, None)


def _published_for(comparison: Comparison) -> list[published.Published]:
    if not (figures := published.comparable(comparison)):
        log.warning("%s", published.why_none(comparison))
    return figures


class ScoresReport(Report):
    table_names = ("measures",)

    def __init__(self, scores: Scores) -> None:
        self._scores = scores

    def tables(self, wanted: Sequence[str]) -> list[Table]:
        rows = [
            [Entry(name.replace("_", " ")), Entry(_figure(value))]
            for name, value in self._scores.to_dict().items()
            if isinstance(value, int | float)
        ]
        title = f"Scores, protocol {self._scores.protocol.name}"
        signatures = [self._scores.signature]
        return [Table(title, ["measure", "value"], rows, signatures=signatures, name="measures")]

    def rows(self) -> list[Row]:
        return [self._scores.to_dict()]

    def as_json(self) -> Row:
        return self._scores.to_dict()

    def page(self) -> str:
        return page("Scores", [], {"Measures": list(map(table_card, self.tables(())))})


def _figure(value: float) -> str:
    return f"{percent(value)}%" if isinstance(value, float) else f"{value:,}"
