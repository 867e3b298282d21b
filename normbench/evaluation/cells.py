"""The unit of work in a comparison: train one method, and run it on one test text."""

import logging
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from normbench.core.errors import NormbenchError
from normbench.normalisers.registry import create
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)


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
    test: Sequence[Sequence[str]] = field(repr=False)
    starved: bool = False
    """The training data is short on purpose, so failing to train is a finding, not an error."""

    def run(self) -> Outcome | Untrainable:
        normaliser = create(self.method, **self.settings)
        started = time.perf_counter()
        try:
            # A fresh copy, so that each method's time includes building what it needs.
            normaliser.fit(replace(self.data))
        except NormbenchError as error:
            if not self.starved:
                raise
            return Untrainable(str(error))
        trained = time.perf_counter()
        log.info("Normalising the test set")
        best = [candidates[0] for candidates in normaliser.rank(self.test)]
        return Outcome(
            [candidate.form for candidate in best],
            [float(candidate.confidence) for candidate in best],
            trained - started,
            time.perf_counter() - trained,
        )
