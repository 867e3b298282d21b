"""Scores as tables, and as a report page."""

import json
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from normbench.evaluation.page.charts import Estimate, Series, dot_chart
from normbench.evaluation.page.explorer import Excerpts, Findings, Mistake, Tally, explorer
from normbench.evaluation.page.markup import Node, card, page, table_card, tag
from normbench.evaluation.rendering import require_format
from normbench.evaluation.summary import MARKS, percent
from normbench.evaluation.tables import Entry, Table, as_csv, as_latex, as_markdown, as_text
from normbench.terms.annotated.documents import Span
from normbench.terms.extraction.tokens import sentences
from normbench.terms.scoring.scores import Row, TermScores, rank_of

_WRITERS = {"table": as_text, "markdown": as_markdown, "latex": as_latex}
_SPAN_COLUMNS = {
    **{"precision": "P", "recall": "R", "f1": "F1"},
    **{"word_precision": "word P", "word_recall": "word R", "word_f1": "word F1"},
}
_MARKS_NOTE = (
    "* better than every other (p < 0.05, corrected); = not shown to differ from the best."
)
_COMMONEST = 12

_Error = tuple[int, Span, str, str, str]
"""The number of the document, the place, what was expected, what was found, and the kind."""


def render_scores(scores: TermScores, format_name: str) -> str:
    require_format(format_name)
    if format_name == "json":
        return json.dumps(scores.to_dict(), ensure_ascii=False, indent=2) + "\n"
    if format_name == "csv":
        return as_csv(scores.extraction + scores.coding)
    if format_name == "html":
        return _report(scores)
    return "\n".join(map(_WRITERS[format_name], _tables(scores)))


def _tables(scores: TermScores) -> Iterator[Table]:
    if rows := scores.extraction:
        several = len(scores.extracted) > 1
        labels = [f"{it['type']}: {it['system']}" if several else it["type"] for it in rows]
        title = f"Extraction on {scores.name}" + ("" if several else f", by {rows[0]['system']}")
        note = "A phrase is right if its start, end and type are; a word, if its type is."
        yield _table(title, "type", labels, rows, _SPAN_COLUMNS, "f1", note, scores.signature)
    if rows := scores.coding:
        columns = {"top1": "first", f"top{scores.top}": f"top {scores.top}", "no_match": "no match"}
        labels, title = [row["system"] for row in rows], f"Coding on {scores.name}"
        note = "A candidate is right if it has any of the mention's gold ids."
        yield _table(title, "method", labels, rows, columns, "top1", note, scores.signature)


def _table(
    title: str,
    heading: str,
    labels: Sequence[str],
    rows: Sequence[Row],
    columns: Mapping[str, str],
    deciding: str,
    note: str,
    signature: str,
) -> Table:
    def cells(row: Row) -> Iterator[Entry]:
        for key in columns:
            standing = row["standing"] if key == deciding else None
            yield Entry(percent(row[key]), MARKS.get(standing or "", ""), standing == "winner")
            if key == deciding:
                low, high = row[f"{key}_low"], row[f"{key}_high"]
                yield Entry("-" if low is None else f"{percent(low)}–{percent(high)}")

    headings = [heading, "gold"]
    for key, name in columns.items():
        headings += [name, "95% interval"] if key == deciding else [name]
    body = [
        [Entry(label), Entry(f"{row['gold']:,}"), *cells(row)]
        for label, row in zip(labels, rows, strict=True)
    ]
    notes = [note, *[_MARKS_NOTE] * any(row["standing"] for row in rows)]
    return Table(title, headings, body, notes=notes, signatures=[signature])


def _report(scores: TermScores) -> str:
    by_type = groupby(scores.extraction, lambda row: row["type"])
    charts = [_chart(f"Phrase F1, {kind}", list(rows), "f1") for kind, rows in by_type]
    charts += [_chart("Coding, first candidate", scores.coding, "top1")] if scores.coding else []
    sections: dict[str, Sequence[Node]] = {
        "Scores": [*map(table_card, _tables(scores)), tag("div", *charts, class_="charts")],
        "Errors": [explorer([_excerpts(scores)])],
    }
    spans = sum(len(document.spans) for document in scores.gold)
    lead = f"{scores.name} · {len(scores.gold):,} documents · {spans:,} gold spans"
    return page("Extraction and coding", [tag("p", lead, class_="lead")], sections)


def _chart(title: str, rows: Sequence[Row], key: str) -> Element:
    series = [
        Series(
            row["system"],
            colour,
            [Estimate(row[key] or 0.0, row[f"{key}_low"], row[f"{key}_high"])],
            MARKS.get(row["standing"], ""),
            strong=row["standing"] == "winner",
        )
        for colour, row in enumerate(rows)
    ]
    return card(title, dot_chart(title, ["F1" if key == "f1" else "first"], series))


def _excerpts(scores: TermScores) -> Excerpts:
    words, starts, firsts = [], [], [0]
    for document in scores.gold:
        own = list(sentences(document.text))
        words += [[token.text for token in sentence] for sentence in own]
        starts.append([token.start for sentence in own for token in sentence])
        firsts.append(firsts[-1] + len(starts[-1]))

    def findings(errors: Iterator[_Error]) -> Findings:
        mistakes = sorted(
            Mistake(firsts[number] + max(bisect_right(starts[number], span.start) - 1, 0), *rest)
            for number, span, *rest in errors
        )
        kinds = Counter(mistake.kind for mistake in mistakes).most_common()
        pairs = Counter((it.found, it.expected) for it in mistakes).most_common(_COMMONEST)
        commonest = Tally("Commonest", ["output", "gold", "count"], [(*it, n) for it, n in pairs])
        return Findings(mistakes, [Tally("Kinds of error", ["kind", "count"], kinds), commonest])

    systems = {name: findings(_span_errors(scores, name)) for name in scores.extracted}
    systems |= {f"coding: {name}": findings(_coding_errors(scores, name)) for name in scores.coded}
    return Excerpts(scores.name, words, systems)


def _span_errors(scores: TermScores, system: str) -> Iterator[_Error]:
    def shown(spans: Sequence[Span]) -> str:
        return "; ".join(f"{span.text} [{span.type}]" for span in spans) or "nothing"

    def overlapping(span: Span, others: Sequence[Span]) -> list[Span]:
        return [other for other in others if other.start < span.end and span.start < other.end]

    for number, (gold, found) in enumerate(zip(scores.gold, scores.extracted[system], strict=True)):
        for span in gold.spans:
            near = overlapping(span, found)
            types = [it.type for it in near if (it.start, it.end) == (span.start, span.end)]
            if span.type not in types:
                kind = "wrong type" if types else "wrong ends" if near else "missed"
                yield number, span, shown([span]), shown(near), kind
        for span in found:
            if not overlapping(span, gold.spans):
                yield number, span, shown([]), shown([span]), "spurious"


def _coding_errors(scores: TermScores, system: str) -> Iterator[_Error]:
    for number, (gold, offers) in enumerate(zip(scores.gold, scores.coded[system], strict=True)):
        for span, own in zip(gold.spans, offers, strict=True):
            if span.id and rank_of(own, span.id) != 0:
                found = f"{own[0].name} [{'|'.join(own[0].ids)}]" if own else "nothing"
                kind = (own[0].stage or "wrong concept") if own else "no match"
                yield number, span, f"{span.text} [{span.id}]", found.strip(), kind
