"""What a comparison of methods on one corpus found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from statistics import fmean, stdev
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from normbench.corpora.corpus import Corpus
from normbench.evaluation.confidence import Confidence, coverage_curve
from normbench.evaluation.metrics import MEASURES, Scores
from normbench.evaluation.protocols import Protocol
from normbench.evaluation.rendering import Report, Results
from normbench.evaluation.scoreboard import Scoreboard
from normbench.evaluation.significance import Numbers, Resampling, Verdict

Size: TypeAlias = int | None
"""A number of training tokens, or None for all the data."""


@dataclass(frozen=True)
class Result:
    """One pass of one method over the test tokens. In cross-validation, all folds together."""

    method: str
    scores: Scores
    train_seconds: float | None
    """None for the predictions of another tool."""
    normalise_seconds: float | None
    predictions: Sequence[str] = field(repr=False)
    """One for each test token that the protocol keeps."""
    size: Size
    train_tokens: int | None
    reused: bool
    """Whether any predictions and timings come from an earlier run."""
    fold_accuracies: Sequence[float] = field(repr=False)
    seen: Sequence[bool] = field(repr=False)
    """For each test token, whether the training data held its original."""
    counts: Numbers = field(repr=False, compare=False)
    """A row for each unit of resampling."""
    confidence: Confidence | None = field(repr=False)

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.method)}</p>{self.scores._repr_html_()}"


class Failure(NamedTuple):
    """A method that could not train on so little."""

    method: str
    size: Size
    reason: str


@dataclass(frozen=True, eq=False)
class Comparison(Results):
    """Several methods on one corpus."""

    corpus: Corpus = field(repr=False)
    """The data as the protocol prepared it. In cross-validation all of it is the test split."""
    language: str
    protocol: Protocol
    results: Sequence[Result]
    """One for each size, method and slice."""
    failures: Sequence[Failure]
    methods: Sequence[str]
    sizes: Sequence[Size]
    """From small to large."""
    folds: int | None
    resampling: Resampling

    def results_of(self, method: str, size: Size) -> list[Result]:
        """A result for each slice.

        Args:
            method: One of `methods`.
            size: One of `sizes`, in which None stands for all the data.
        """
        return [result for result in self.results if (result.method, result.size) == (method, size)]

    def counts(self, size: Size) -> dict[str, Numbers]:
        """Each method's counts by unit of resampling, summed over its slices."""
        return {
            method: np.sum([result.counts for result in results], axis=0)
            for method in self.methods
            if (results := self.results_of(method, size))
        }

    @cached_property
    def _scoreboards(self) -> Mapping[Size, Scoreboard]:
        return {
            size: Scoreboard.of(self.counts(size), MEASURES, self.resampling) for size in self.sizes
        }

    @property
    def verdicts(self) -> Mapping[Size, Mapping[str, Verdict]]:
        """Methods are compared with each other at the same size only."""
        return {size: board.verdicts for size, board in self._scoreboards.items()}

    def report(self) -> Report:
        from normbench.evaluation.report import ComparisonReport

        return ComparisonReport([self])

    def to_dicts(self) -> list[dict[str, Any]]:
        """A row for each size and method, with the mean of its slices, as `--json` prints them."""
        rows = {
            (result.method, result.size): self._row(result.method, result.size)
            for result in self.results
        }
        blank = dict.fromkeys(next(iter(rows.values())))
        for method, size, reason in self.failures:
            rows[method, size] = blank | self._identity(method, size) | {"failure": reason}
        order = ((method, size) for size in self.sizes for method in self.methods)
        return [rows[place] for place in order if place in rows]

    def _identity(self, method: str, size: Size) -> dict[str, Any]:
        return {
            "dataset": self.corpus.name,
            **dict(zip(("train_dataset", "test_dataset"), self.corpus.origins or (), strict=False)),
            "language": self.language,
            "method": method,
            "size": size,
            "protocol": self.protocol.name,
            "note": self.corpus.note,
        }

    def _row(self, method: str, size: Size) -> dict[str, Any]:
        results = self.results_of(method, size)
        slices = [_measures(result) for result in results]
        parts = [row["accuracy"] for row in slices] if slices[1:] else results[0].fold_accuracies
        row = self._identity(method, size)
        row |= {name: _mean([measures[name] for measures in slices]) for name in slices[0]}
        judged = self._scoreboards[size].row(method)
        row |= {name: judged[name] for name in judged if name.endswith(("_low", "_high"))}
        scores = results[0].scores
        confidences = [result.confidence for result in results if result.confidence]
        curve = coverage_curve(confidences, scores.tokens, scores.needed) if confidences else None
        return row | {
            "accuracy_sd": stdev(parts) if len(parts) > 1 else None,
            "slices": len(results),
            "folds": self.folds,
            "winner": judged["standing"] == "winner",
            **{name: judged[name] for name in ("standing", "p_value", "p_values")},
            "blocks": len(results[0].counts),
            "resamples": self.resampling.resamples,
            "seed": self.resampling.seed,
            "reused": any(result.reused for result in results),
            "failure": None,
            "coverage": curve,
        }


def _measures(result: Result) -> dict[str, Any]:
    costs = {name: getattr(result, name) for name in ("train_seconds", "normalise_seconds")}
    return {
        **result.scores.to_dict(),
        "ece": result.confidence and result.confidence.ece,
        "change_ece": result.confidence and result.confidence.change_ece,
        "train_tokens": result.train_tokens,
        **{name: seconds and round(seconds, 3) for name, seconds in costs.items()},
    }


def _mean(values: Sequence[Any]) -> Any:
    """What all slices agree on, such as the signature, stays as it is."""
    known = [value for value in values if value is not None]
    return fmean(known) if len(set(known)) > 1 else next(iter(known), None)
