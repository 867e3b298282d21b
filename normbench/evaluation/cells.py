"""The unit of work in a comparison: train one method, and run it on one test text."""

import logging
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from normbench.core.errors import NormbenchError
from normbench.normalisers.base import Normaliser
from normbench.normalisers.registry import create
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)

Tokens: TypeAlias = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Outcome:
    """The best candidate for each test token. Scoring comes later, so it is never stored."""

    predictions: Sequence[str] = field(repr=False)
    confidences: Sequence[float] = field(repr=False)
    train_seconds: float
    normalise_seconds: float
    reused: bool = False


@dataclass(frozen=True)
class Untrainable:
    reason: str


@dataclass(frozen=True, eq=False)
class Cell:
    """Needs nothing of any other cell, and can be pickled, so it runs anywhere in any order."""

    label: str
    method: str
    settings: Mapping[str, Any]
    data: TrainingData = field(repr=False)
    test: Tokens = field(repr=False)
    starved: bool = False
    """The training data is short on purpose, so failing to train is a finding, not an error."""

    def run(self, tests: Sequence[Tokens]) -> list[Outcome | Untrainable]:
        """Train once, and run on the test text of each cell that trains as this one does."""
        normaliser = create(self.method, **self.settings)
        started = time.perf_counter()
        try:
            # A fresh copy, so that each method's time includes building what it needs.
            normaliser.fit(replace(self.data))
        except NormbenchError as error:
            if not self.starved:
                raise
            return [Untrainable(str(error)) for _ in tests]
        train_seconds = time.perf_counter() - started
        return [_outcome(normaliser, test, train_seconds) for test in tests]


def _outcome(normaliser: Normaliser, test: Tokens, train_seconds: float) -> Outcome:
    log.info("Normalising the test set")
    started = time.perf_counter()
    best = [candidates[0] for candidates in normaliser.rank(test)]
    return Outcome(
        [candidate.form for candidate in best],
        [float(candidate.confidence) for candidate in best],
        train_seconds,
        time.perf_counter() - started,
    )
