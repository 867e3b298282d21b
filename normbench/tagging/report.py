"""A comparison of taggers as tables, and as a page with charts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import linear_regression
from xml.etree.ElementTree import Element

from normbench.core.version import __version__
from normbench.evaluation.figures import (
    INTERVAL,
    curve_series,
    interval,
    legend,
    marked,
    percent,
    standing_series,
)
from normbench.evaluation.page.charts import dot_chart, line_chart
from normbench.evaluation.page.markup import page, table_card, tag
from normbench.evaluation.page.svg_file import chart_card
from normbench.evaluation.rendering import Report
from normbench.evaluation.scoreboard import Row
from normbench.evaluation.tables import Entry, Table
from normbench.tagging.comparison import TaggerComparison
from normbench.tagging.scores import ALL, TagScores

_KINDS = {
    "known": "occur in the source or target training text",
    "unknown": "do not",
    "changed": "were changed by the normaliser",
    "typo": "are marked as typos, with the spelling that 'corrected' uses",
    "variant": "differ from their gold normalisation",
}
_REFERENCES = {
    "accuracy": "Accuracy against gold tags.",
    "agreement": "Agreement with the tags that the same tagger gives the gold-normalised text. "
    "There are no gold tags, so this is not accuracy.",
}


class TaggerReport(Report):
    table_names = ("corpora", "methods", "steps", "rules", "curve", "normalising")

    def __init__(self, comparison: TaggerComparison) -> None:
        self._comparison = comparison

    def tables(self, wanted: Sequence[str]) -> list[Table]:
        return [table for _, table, _ in _exhibits(self._comparison)]

    def rows(self) -> list[Row]:
        return self._comparison.to_dicts()

    def page(self) -> str:
        sections: dict[str, list[Element]] = {}
        for section, table, chart in _exhibits(self._comparison):
            charts = [] if chart is None else [chart_card(table.title, chart)]
            both = tag("div", table_card(table), *charts, class_="charts")
            sections.setdefault(section, []).append(both)
        scope = f"{self._comparison.corpora[-1].name} · normbench {__version__}"
        return page("Part-of-speech taggers compared", [tag("p", scope, class_="lead")], sections)


def _exhibits(found: TaggerComparison) -> Iterator[tuple[str, Table, Element | None]]:
    """Each table with its section of the page, and its chart."""
    yield "Corpora", _corpora_table(found), None
    if found.methods:
        how = f", {found.folds}-fold cross-validation" if found.folds else ""
        yield "Methods", *_scores("methods", f"Tagging accuracy{how}", "method", found.methods)
    if found.steps:
        yield "ClinAdapt", *_scores("steps", "ClinAdapt, step by step", "step", found.steps)
        yield "ClinAdapt", _rules_table(found), None
    if found.curve:
        yield "Learning curve", _curve_table(found.curve), _curve_chart(found.curve)
    for method, board in found.normalising:
        title = f"Tagging before and after normalisation: {board.measure} of '{method}'"
        table, chart = _scores("normalising", title, "text", board)
        preamble = [_REFERENCES[board.measure], *table.preamble]
        notes = [*_effect_of_normalising(board), *table.notes]
        table = replace(table, preamble=preamble, notes=notes, subject=board.measure)
        yield "Normalisation", table, chart


def _effect_of_normalising(board: TagScores) -> list[str]:
    if "normalised" not in board.verdicts:
        return []
    before, after = board.verdicts["original"], board.verdicts["normalised"]
    test = f" (p = {after.p_values['original']:.2g})" if after.p_values else ""
    gain = 100 * (after.value - before.value)
    return [f"Normalising changes the {board.measure} by {gain:+z.2f} points{test}."]


def _corpora_table(found: TaggerComparison) -> Table:
    rows = [[Entry(role), *(Entry(f"{n:,}") for n in sizes)] for role, _, *sizes in found.corpora]
    return Table(
        "Corpora",
        ["corpus", "sentences", "tokens", "distinct words"],
        rows,
        notes=[f"{corpus.role}: {corpus.name}" for corpus in found.corpora],
        signatures=[found.signature],
        name="corpora",
    )


def _scores(name: str, title: str, heading: str, board: TagScores) -> tuple[Table, Element]:
    kinds = [kind for kind in board.tokens if kind != ALL]
    rows, series = [], []
    for colour, (system, rates) in enumerate(board.rates.items()):
        row = board.row(system)
        parts = (Entry(percent(rates[kind])) for kind in kinds)
        overall = marked(percent(rates[ALL]), row["standing"])
        rows.append([Entry(system), *parts, overall, interval(row, board.measure)])
        series.append(standing_series(system, colour, row, board.measure))
    counts = ", ".join(f"{board.tokens[kind]:,} {_KINDS[kind]} ({kind})" for kind in kinds)
    table = Table(
        title,
        [heading, *kinds, ALL, INTERVAL],
        rows,
        [f"Of {board.tokens[ALL]:,} tokens, {counts}."],
        legend((verdict.standing for verdict in board.verdicts.values()), board.resampling),
        name=name,
    )
    return table, dot_chart(title, [board.measure], series)


def _rules_table(found: TaggerComparison) -> Table:
    total = found.rules.total()
    rows = [
        list(map(Entry, (name, f"{count:,}", percent(count / total), f"{gain:,}")))
        for name, count in found.rules.most_common()
        for gain in [found.rule_gains[name]]
    ]
    scope = f" over {found.folds} folds" if found.folds else ""
    return Table(
        "ClinAdapt's rules, by template",
        ["template", "rules", "%", "net corrections"],
        rows,
        [f"{total:,} rules were chosen{scope}. Corrections are counted in the training text."],
        name="rules",
    )


def _curve_methods(curve: Mapping[int, TagScores]) -> Sequence[str]:
    return list(curve[min(curve)].rates)


def _curve_table(curve: Mapping[int, TagScores]) -> Table:
    rows = []
    for method in _curve_methods(curve):
        rates = [board.verdicts[method].value for board in curve.values()]
        slope = linear_regression(list(map(math.log2, curve)), rates).slope
        rows.append(
            [Entry(method), *map(Entry, map(percent, rates)), Entry(f"{100 * slope:+z.2f}")]
        )
    return Table(
        "Learning curve: accuracy by target tokens",
        ["method", *(f"{size:,}" for size in curve), "per doubling"],
        rows,
        notes=["The last column is the slope of a line fitted to the logarithm of the size."],
        name="curve",
    )


def _curve_chart(curve: Mapping[int, TagScores]) -> Element:
    colours = list(curve[max(curve)].rates)
    series = [
        curve_series(
            method,
            colours.index(method),
            [board.row(method) for board in curve.values()],
            "accuracy",
        )
        for method in _curve_methods(curve)
    ]
    positions = {f"{size:,}": math.log(size) for size in curve}
    return line_chart("Learning curves", "target tokens", positions, series)
