"""Assertions of given spans, scored against those that people marked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from normbench.corpora.negex import Marked
from normbench.evaluation.figures import INTERVAL, interval, percent
from normbench.evaluation.page.markup import page, table_card
from normbench.evaluation.rendering import Report, Results
from normbench.evaluation.scoreboard import Row, Scoreboard, ratio
from normbench.evaluation.significance import Resampling
from normbench.evaluation.tables import Entry, Table
from normbench.terms.annotated.documents import Span
from normbench.terms.assertion.assessor import Assessor

_CLAIMS = ("absent", "history", "hypothetical", "family")
# Of three counts: right, found and wanted.
_MEASURES = {"f1": ratio([0, 0], [1, 2]), "precision": ratio([0], [1]), "recall": ratio([0], [2])}


@dataclass(frozen=True, repr=False)
class AssertionScores(Results):
    name: str
    assertions: list[Row]
    """A row for each thing that a note may claim of a finding."""

    @classmethod
    def of(cls, name: str, gold: Sequence[Marked], assessor: Assessor) -> Self:
        wanted = np.array([marked[2:] for marked in gold], bool)
        found = np.array([_claims(marked, assessor) for marked in gold], bool)
        counts = np.stack([found & wanted, found, wanted], axis=2).astype(np.float64)
        rows = []
        for number, claim in enumerate(_CLAIMS):
            board = Scoreboard.of({claim: counts[:, number]}, _MEASURES, Resampling())
            rows.append({"claim": claim, "gold": int(wanted[:, number].sum()), **board.row(claim)})
        return cls(name, rows)

    def report(self) -> Report:
        return _AssertionReport(self)

    def to_dict(self) -> dict[str, Any]:
        return {"dataset": self.name, "assertions": self.assertions}


def _claims(marked: Marked, assessor: Assessor) -> tuple[bool, ...]:
    """A finding that its sentence does not hold counts, with nothing claimed of it."""
    if marked.place is None:
        return (False,) * len(_CLAIMS)
    (span,) = assessor.assess(marked.sentence, [Span(*marked.place, "", "")])
    return span.negated, span.history, span.standing == "hypothetical", span.standing == "family"


class _AssertionReport(Report):
    table_names = ("assertions",)

    def __init__(self, scores: AssertionScores) -> None:
        self._scores = scores

    def tables(self, wanted: Sequence[str]) -> Iterator[Table]:
        body = [
            [
                *map(Entry, (row["claim"], f"{row['gold']:,}")),
                *(Entry(percent(row[measure])) for measure in ("precision", "recall", "f1")),
                interval(row, "f1"),
            ]
            for row in self._scores.assertions
        ]
        title = f"Assertions of given spans on {self._scores.name}"
        yield Table(title, ["claim", "gold", "P", "R", "F1", INTERVAL], body, name="assertions")

    def rows(self) -> list[Row]:
        return self._scores.assertions

    def as_json(self) -> dict[str, Any]:
        return self._scores.to_dict()

    def page(self) -> str:
        return page("Assertions", [], {"Scores": list(map(table_card, self.tables(())))})
