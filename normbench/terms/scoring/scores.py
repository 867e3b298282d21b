"""Systems scored on one gold corpus, with intervals and paired tests."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from normbench.evaluation.rendering import Report, Results
from normbench.evaluation.scoreboard import Row, Scoreboard
from normbench.evaluation.significance import Measure, Resampling
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.concepts import split_ids
from normbench.terms.scoring.counts import (
    SPAN_MEASURES,
    Marked,
    coding_counts,
    coding_measures,
    share_an_id,
    span_counts,
)

ALL_TYPES, TYPE_IGNORED = "all types", "type ignored"


class Offer(NamedTuple):
    """A candidate, as far as scoring needs it."""

    ids: Sequence[str]
    name: str = ""
    stage: str = ""


@dataclass(frozen=True, repr=False)
class TermScores(Results):
    name: str
    gold: Sequence[Document]
    extracted: Mapping[str, Sequence[Sequence[Span]]]
    """For each system, the spans of each document."""
    coded: Mapping[str, Sequence[Sequence[Sequence[Offer]]]]
    """For each system, the candidates of each gold span of each document."""
    top: int = 5
    signature: str = ""

    @cached_property
    def extraction(self) -> list[Row]:
        """A row for each system and type, and for all types together."""
        if not self.extracted:
            return []
        gold = [Marked.of(document.text, document.spans) for document in self.gold]
        found = {
            name: [Marked.of(doc.text, own) for doc, own in zip(self.gold, spans, strict=True)]
            for name, spans in self.extracted.items()
        }
        types = sorted(
            {
                kind
                for own in (gold, *found.values())
                for marked in own
                for *_, kind in marked.phrases
            }
        )

        def view(marked: Marked, kind: str) -> Marked:
            if kind == ALL_TYPES:
                return marked
            return marked.untyped() if kind == TYPE_IGNORED else marked.only(kind)

        rows = []
        for kind in [ALL_TYPES, *([TYPE_IGNORED, *types] if len(types) > 1 else [])]:
            wanted = [view(marked, kind) for marked in gold]
            counts = {
                name: [span_counts(a, view(b, kind)) for a, b in zip(wanted, own, strict=True)]
                for name, own in found.items()
            }
            size = sum(len(marked.phrases) for marked in wanted)
            rows += [{"type": kind, "gold": size, **row} for row in _judged(counts, SPAN_MEASURES)]
        return rows

    @cached_property
    def coding(self) -> list[Row]:
        """A row for each system. Mentions without a gold id are left out."""
        counts = {
            name: [self._coding_counts(*pair) for pair in zip(self.gold, offers, strict=True)]
            for name, offers in self.coded.items()
        }
        size = sum(bool(split_ids(span.id)) for document in self.gold for span in document.spans)
        return [{"gold": size, **row} for row in _judged(counts, coding_measures(self.top))]

    def report(self) -> Report:
        from normbench.terms.scoring.report import TermReport

        return TermReport(self)

    def to_dict(self) -> dict[str, Any]:
        rows = {"extraction": self.extraction, "coding": self.coding}
        return {"dataset": self.name, **rows, "signature": self.signature}

    def _coding_counts(self, document: Document, offers: Sequence[Sequence[Offer]]) -> list[int]:
        pairs = [(span, own) for span, own in zip(document.spans, offers, strict=True) if span.id]
        ranks = [rank_of(own, span.id) for span, own in pairs]
        return coding_counts(ranks, sum(not own for _, own in pairs), self.top)


def rank_of(offers: Iterable[Offer], gold: str) -> int | None:
    return next((rank for rank, offer in enumerate(offers) if share_an_id(offer.ids, gold)), None)


def _judged(
    counts: Mapping[str, Sequence[Sequence[int]]], measures: Mapping[str, Measure]
) -> list[Row]:
    """Documents are resampled, since the mentions of one are far from independent."""
    arrays = {system: np.array(own, np.float64) for system, own in counts.items()}
    board = Scoreboard.of(arrays, measures, Resampling())
    return [{"system": system, **board.row(system)} for system in counts]
