"""Scores of extraction and coding as tables, and as a page."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element

from normbench.evaluation.figures import (
    INTERVAL,
    interval,
    legend,
    marked,
    percent,
    standing_series,
)
from normbench.evaluation.page.charts import dot_chart
from normbench.evaluation.page.explorer import explorer
from normbench.evaluation.page.markup import page, table_card, tag
from normbench.evaluation.page.svg_file import chart_card
from normbench.evaluation.rendering import Report
from normbench.evaluation.scoreboard import Row
from normbench.evaluation.significance import Resampling
from normbench.evaluation.tables import Entry, Table
from normbench.terms.scoring.mistakes import excerpts
from normbench.terms.scoring.scores import TermScores

_SPAN_COLUMNS = {
    "precision": "P",
    "recall": "R",
    "f1": "F1",
    "word_precision": "word P",
    "word_recall": "word R",
    "word_f1": "word F1",
}
_DECIDING = ("f1", "top1")


class TermReport(Report):
    table_names = ("extraction", "coding")

    def __init__(self, scores: TermScores) -> None:
        self._scores = scores

    def tables(self, wanted: Sequence[str]) -> Iterator[Table]:
        if self._scores.extraction:
            yield _extraction_table(self._scores)
        if self._scores.coding:
            yield _coding_table(self._scores)

    def rows(self) -> list[Row]:
        return self._scores.extraction + self._scores.coding

    def as_json(self) -> dict[str, Any]:
        return self._scores.to_dict()

    def page(self) -> str:
        scores = self._scores
        by_type = groupby(scores.extraction, lambda row: row["type"])
        charts = [_chart(f"Phrase F1, {kind}", list(rows), "f1", "F1") for kind, rows in by_type]
        if scores.coding:
            charts.append(_chart("Coding, first candidate", scores.coding, "top1", "first"))
        sections = {
            "Scores": [*map(table_card, self.tables(())), tag("div", *charts, class_="charts")],
            "Errors": [explorer([excerpts(scores)])],
        }
        spans = sum(len(document.spans) for document in scores.gold)
        lead = f"{scores.name} · {len(scores.gold):,} documents · {spans:,} gold spans"
        return page("Extraction and coding", [tag("p", lead, class_="lead")], sections)


def _extraction_table(scores: TermScores) -> Table:
    rows, title = scores.extraction, f"Extraction on {scores.name}"
    if len(scores.extracted) > 1:
        labelled = {f"{row['type']}: {row['system']}": row for row in rows}
    else:
        labelled = {row["type"]: row for row in rows}
        title += f", by {rows[0]['system']}"
    note = "A phrase is right if its start, end and type are; a word, if its type is."
    return _table("extraction", title, "type", labelled, _SPAN_COLUMNS, note, scores.signature)


def _coding_table(scores: TermScores) -> Table:
    columns = {"top1": "first", f"top{scores.top}": f"top {scores.top}", "no_match": "no match"}
    labelled, title = {row["system"]: row for row in scores.coding}, f"Coding on {scores.name}"
    note = "A candidate is right if it has any of the mention's gold ids."
    return _table("coding", title, "method", labelled, columns, note, scores.signature)


def _table(
    name: str,
    title: str,
    heading: str,
    rows: Mapping[str, Row],
    columns: Mapping[str, str],
    note: str,
    signature: str,
) -> Table:
    def figures(row: Row) -> Iterator[Entry]:
        for measure in columns:
            if measure in _DECIDING:
                yield marked(percent(row[measure]), row["standing"])
                yield interval(row, measure)
            else:
                yield Entry(percent(row[measure]))

    headings = [heading, "gold"]
    for measure, column in columns.items():
        headings += [column, INTERVAL] if measure in _DECIDING else [column]
    body = [[Entry(label), Entry(f"{row['gold']:,}"), *figures(row)] for label, row in rows.items()]
    notes = [note, *legend((row["standing"] for row in rows.values()), Resampling())]
    return Table(title, headings, body, notes=notes, signatures=[signature], name=name)


def _chart(title: str, rows: Sequence[Row], measure: str, column: str) -> Element:
    series = [
        standing_series(row["system"], colour, row, measure) for colour, row in enumerate(rows)
    ]
    return chart_card(title, dot_chart(title, [column], series))
