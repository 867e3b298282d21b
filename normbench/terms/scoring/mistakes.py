"""What extractors and coders got wrong, in its context."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence

from normbench.evaluation.page.explorer import Excerpts, Findings, Mistake, Tally
from normbench.terms.annotated.documents import Span
from normbench.terms.extraction.tokens import sentences
from normbench.terms.scoring.scores import TermScores, rank_of

_COMMONEST = 12

_Error = tuple[int, Span, str, str, str]
"""The number of the document, the place, what was expected, what was found, and the kind."""


def excerpts(scores: TermScores) -> Excerpts:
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
        pairs = Counter((mistake.found, mistake.expected) for mistake in mistakes)
        rows = [(*pair, count) for pair, count in pairs.most_common(_COMMONEST)]
        commonest = Tally("Commonest", ["output", "gold", "count"], rows)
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
            types = [one.type for one in near if (one.start, one.end) == (span.start, span.end)]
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
