"""A comparison of taggers as tables, and as a page with charts."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import linear_regression
from xml.etree.ElementTree import Element

from normbench.core.version import __version__
from normbench.evaluation.page.charts import Estimate, Series, dot_chart, line_chart
from normbench.evaluation.page.markup import card, page, table_card, tag
from normbench.evaluation.rendering import require_format
from normbench.evaluation.significance import ALPHA
from normbench.evaluation.summary import MARKS, percent
from normbench.evaluation.tables import Entry, Table, as_csv, as_latex, as_markdown, as_text
from normbench.tagging.comparison import TaggerComparison
from normbench.tagging.scoreboard import ALL, Scoreboard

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


def render_taggers(comparison: TaggerComparison, format_name: str) -> str:
    require_format(format_name)
    if format_name == "json":
        return json.dumps(comparison.to_dicts(), ensure_ascii=False, indent=2) + "\n"
    if format_name == "csv":
        return as_csv(comparison.to_dicts())
    if format_name == "html":
        return _page(comparison)
    write = {"table": as_text, "markdown": as_markdown, "latex": as_latex}[format_name]
    return "\n".join(write(table) for _, table, _ in _tables(comparison))


def _tables(found: TaggerComparison) -> Iterator[tuple[str, Table, Element | None]]:
    """Each with its section of the page, and its chart."""
    yield "Corpora", _corpora_table(found), None
    if found.methods:
        how = f", {found.folds}-fold cross-validation" if found.folds else ""
        yield "Methods", *_scores(f"Tagging accuracy{how}", "method", found.methods)
    if found.steps:
        yield "ClinAdapt", *_scores("ClinAdapt, step by step", "step", found.steps)
        yield "ClinAdapt", _rules_table(found), None
    if found.curve:
        yield "Learning curve", _curve_table(found.curve), _curve_chart(found.curve)
    for method, board in found.normalising:
        title = f"Tagging before and after normalisation: {board.measure} of '{method}'"
        table, chart = _scores(title, "text", board)
        preamble = [_REFERENCES[board.measure], *table.preamble]
        notes = [*_effect_of_normalising(board), *table.notes]
        yield "Normalisation", replace(table, preamble=preamble, notes=notes), chart


def _effect_of_normalising(board: Scoreboard) -> list[str]:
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
    )


def _overall(board: Scoreboard, system: str) -> Entry:
    standing = board.verdicts[system].standing or ""
    return Entry(percent(board.rates[system][ALL]), MARKS.get(standing, ""), standing == "winner")


def _estimate(board: Scoreboard, system: str) -> Estimate:
    verdict = board.verdicts[system]
    return Estimate(verdict.value, *verdict.intervals.get(ALL, (None, None)))


def _scores(title: str, heading: str, board: Scoreboard) -> tuple[Table, Element]:
    kinds = [kind for kind in board.tokens if kind != ALL]
    rows, series = [], []
    for colour, (system, rates) in enumerate(board.rates.items()):
        overall, estimate = _overall(board, system), _estimate(board, system)
        interval = "-" if estimate.low is None else "–".join(map(percent, estimate.ends))
        parts = (Entry(percent(rates[kind])) for kind in kinds)
        rows.append([Entry(system), *parts, overall, Entry(interval)])
        series.append(Series(system, colour, [estimate], overall.mark, overall.strong))
    counts = ", ".join(f"{board.tokens[kind]:,} {_KINDS[kind]} ({kind})" for kind in kinds)
    marks = f"* beats every other row at the level {ALPHA}; = is best, or not significantly worse."
    table = Table(
        title,
        [heading, *kinds, ALL, f"{1 - ALPHA:.0%} interval"],
        rows,
        [f"Of {board.tokens[ALL]:,} tokens, {counts}."],
        [marks] * any(one.mark for one in series),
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
    )


def _curve_methods(curve: Mapping[int, Scoreboard]) -> Sequence[str]:
    return list(curve[min(curve)].rates)


def _curve_table(curve: Mapping[int, Scoreboard]) -> Table:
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
    )


def _curve_chart(curve: Mapping[int, Scoreboard]) -> Element:
    colours = list(curve[max(curve)].rates)
    series = [
        Series(method, colours.index(method), [_estimate(it, method) for it in curve.values()])
        for method in _curve_methods(curve)
    ]
    positions = {f"{size:,}": math.log(size) for size in curve}
    return line_chart("Learning curves", "target tokens", positions, series)


def _page(found: TaggerComparison) -> str:
    sections: dict[str, list[Element]] = {}
    for section, table, chart in _tables(found):
        cards = [table_card(table), *([] if chart is None else [card(table.title, chart)])]
        sections.setdefault(section, []).append(tag("div", *cards, class_="charts"))
    lead = tag("p", f"{found.corpora[-1].name} · normbench {__version__}", class_="lead")
    return page("Part-of-speech taggers compared", [lead], sections)
