"""The HTML report of some comparisons."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from xml.etree.ElementTree import Element

from normbench.core.pairs import count_tokens, originals
from normbench.core.version import __version__
from normbench.evaluation import summary
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.figures import curve_series, estimate, standing_series
from normbench.evaluation.means import Means
from normbench.evaluation.mistakes import findings
from normbench.evaluation.page.charts import (
    Estimate,
    Series,
    Trace,
    dot_chart,
    line_chart,
    trade_off_chart,
)
from normbench.evaluation.page.explorer import Excerpts, explorer
from normbench.evaluation.page.markup import page, paragraphs, table_card, tag
from normbench.evaluation.page.svg_file import chart_card
from normbench.evaluation.significance import ALPHA
from normbench.evaluation.tables import Table


def report_page(means: Means, matrices: Sequence[Table], published: Sequence[Table]) -> str:
    ordered = list(chain.from_iterable(means.languages))
    methods = dict.fromkeys(method for comparison in ordered for method in comparison.methods)
    colours = {method: number for number, method in enumerate(methods)}
    interval = f"{1 - ALPHA:.0%} bootstrap interval"
    overview, *mean_curve = map(table_card, summary.overview_tables(means))
    sections = {
        "Across datasets": list(map(table_card, matrices)),
        "Accuracy by language": [
            overview,
            *_charts(
                f"Each dot is a method's accuracy on the test tokens, and its line the {interval}. "
                "The tests are paired, so methods whose intervals overlap may still differ.",
                (_accuracy_card(comparison, colours) for comparison in ordered),
            ),
        ],
        "Published results": list(map(table_card, published)),
        "Seen against unseen": _charts(
            "Accuracy on tokens whose spelling was in the training data (filled), and on those "
            "whose spelling was not (hollow). Only the second shows that a method generalises.",
            (_seen_card(comparison, colours) for comparison in ordered),
        ),
        "Learning curves": _charts(
            f"Accuracy by the number of training tokens, in a band that is its {interval}. "
            "A line has no point where its method cannot train.",
            (_curve_card(each, colours) for each in ordered if len(each.sizes) > 1),
        )
        + mean_curve,
        "Confidence": _charts(
            "The precision of the changes that remain as --min-confidence rises, against their "
            "share of all the method's changes. A useful confidence climbs towards the left.",
            (card for comparison in ordered for card in _coverage_cards(comparison, colours)),
        ),
        "Errors": [explorer(map(_excerpts, ordered))],
        "All measures": [
            table_card(table)
            for comparison in ordered
            for table in summary.tables_of(comparison, coverage=False)
        ],
    }
    # A matrix tests on each dataset several times.
    tested = [one.corpus for one in ordered if not one.corpus.is_off_diagonal]
    tested = tested or [one.corpus for one in ordered]
    tokens = sum(count_tokens(corpus.test) for corpus in tested)
    scope = tested[0].name if len(tested) == 1 else f"{len(tested)} datasets"
    lead = [
        tag("p", f"{scope} · {tokens:,} test tokens · normbench {__version__}", class_="lead"),
        *paragraphs(summary.corpus_notes(ordered), "caution"),
    ]
    return page(
        "Spelling normalisers compared",
        lead,
        {name: parts for name, parts in sections.items() if parts},
    )


def _charts(explanation: str, cards: Iterable[Element]) -> list[Element]:
    charts = tag("div", *cards, class_="charts")
    return [tag("p", explanation, class_="lead"), charts] if len(charts) else []


def _in_language(comparison: Comparison, name: str) -> str:
    return name if comparison.language == "und" else f"{comparison.language} · {name}"


def _accuracy_card(comparison: Comparison, colours: Mapping[str, int]) -> Element:
    series = [
        standing_series(row["method"], colours[row["method"]], row, "accuracy")
        for row in summary.largest_rows(comparison)
    ]
    title = _in_language(comparison, summary.title_of(comparison))
    return chart_card(title, dot_chart(f"Accuracy on {title}", ["accuracy"], series))


def _seen_card(comparison: Comparison, colours: Mapping[str, int]) -> Element:
    rows, columns = summary.largest_rows(comparison), ["seen", "unseen"]
    series = [
        Series(
            row["method"],
            colours[row["method"]],
            [estimate(row, f"{column}_accuracy") for column in columns],
        )
        for row in rows
    ]
    title = _in_language(comparison, summary.title_of(comparison))
    chart = dot_chart(f"Accuracy on seen and unseen tokens of {title}", columns, series)
    return chart_card(title, chart, tag("p", summary.tokens_line(comparison), class_="lead"))


def _curve_card(comparison: Comparison, colours: Mapping[str, int]) -> Element:
    rows = {(row["method"], row["size"]): row for row in comparison.to_dicts()}
    series = [
        curve_series(
            method,
            colours[method],
            [rows.get((method, size)) for size in comparison.sizes],
            "accuracy",
        )
        for method in comparison.methods
    ]
    whole = count_tokens(comparison.corpus.test if comparison.folds else comparison.corpus.train)
    tokens = {summary.size_name(s): whole if s is None else s for s in comparison.sizes}
    # A logarithmic axis has no place for zero, so it stands a decade before the smallest size.
    zero = min(filter(None, tokens.values()), default=1) / 10
    positions = {name: math.log10(count or zero) for name, count in tokens.items()}
    title = _in_language(comparison, comparison.corpus.name)
    chart = line_chart(f"Learning curves on {title}", "training tokens", positions, series)
    return chart_card(title, chart)


def _coverage_cards(comparison: Comparison, colours: Mapping[str, int]) -> list[Element]:
    traces = []
    for row in summary.largest_rows(comparison):
        points = {
            f"from {point['min_confidence']:g}, coverage {point['coverage']:.1%}": point
            for point in row["coverage"] or ()
            if point["precision"] is not None
        }
        if points:
            estimates = [Estimate(point["precision"]) for point in points.values()]
            shares = {label: point["coverage"] for label, point in points.items()}
            traces.append(Trace(Series(row["method"], colours[row["method"]], estimates), shares))
    title = _in_language(comparison, summary.title_of(comparison))
    description = f"Precision against coverage on {title}"
    return [chart_card(title, trade_off_chart(description, "coverage", traces))] if traces else []


def _excerpts(comparison: Comparison) -> Excerpts:
    """At the largest size, best method first. Of several slices, the first is shown."""
    size, gold = comparison.sizes[-1], list(chain.from_iterable(comparison.corpus.test))
    verdicts, systems = comparison.verdicts[size], {}
    for method in sorted(verdicts, key=lambda method: -verdicts[method].value):
        first, *others = comparison.results_of(method, size)
        name = f"{method} (first slice)" if others else method
        systems[name] = findings(gold, first.predictions, first.seen)
    return Excerpts(summary.title_of(comparison), originals(comparison.corpus.test), systems)
