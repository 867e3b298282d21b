"""Scores, each a ratio of counts summed over tokens."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from rapidfuzz.distance import Levenshtein

from normbench.core.pairs import Pair
from normbench.evaluation.protocols import Protocol
from normbench.evaluation.rendering import Report, Results
from normbench.evaluation.scoreboard import ratio
from normbench.evaluation.significance import Measure, Numbers

OUTCOMES = ("kept", "fixed", "botched", "missed", "spoiled")
COUNTS = (*OUTCOMES, "edits", "length", "seen_right", "seen_wrong", "unseen_right", "unseen_wrong")
"""The columns of `token_counts`."""


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def f_measure(precision: float, recall: float, beta: float = 1.0) -> float:
    return _ratio((1 + beta**2) * precision * recall, beta**2 * precision + recall)


@dataclass(frozen=True)
class Scores(Results):
    """Rates run from 0 to 1; one with nothing to count is 0."""

    protocol: Protocol
    signature: str
    """The settings behind these scores."""
    kept: int
    """Tokens that were rightly left alone."""
    fixed: int
    """Needed a change and got the right one."""
    botched: int
    """Needed a change and got a wrong one."""
    missed: int
    """Needed a change and got none."""
    spoiled: int
    """Needed no change and got one."""
    cer: float
    seen_tokens: int | None
    """None if the training data is not known."""
    seen_right: int

    @classmethod
    def of(cls, counts: Numbers, protocol: Protocol, signature: str) -> Self:
        """Sum the rows of `token_counts`."""
        total = dict(zip(COUNTS, counts.sum(axis=0).tolist(), strict=True))
        seen = total["seen_right"] + total["seen_wrong"]
        known = seen or total["unseen_right"] or total["unseen_wrong"]
        kept, fixed, botched, missed, spoiled = (int(total[name]) for name in OUTCOMES)
        return cls(
            *(protocol, signature, kept, fixed, botched, missed, spoiled),
            cer=_ratio(total["edits"], total["length"]),
            seen_tokens=int(seen) if known else None,
            seen_right=int(total["seen_right"]),
        )

    @property
    def tokens(self) -> int:
        return self.kept + self.spoiled + self.needed

    @property
    def accuracy(self) -> float:
        return _ratio(self._right, self.tokens)

    @property
    def precision(self) -> float:
        return _ratio(self.fixed, self._changed)

    @property
    def recall(self) -> float:
        return _ratio(self.fixed, self.needed)

    @property
    def f1(self) -> float:
        return f_measure(self.precision, self.recall)

    @property
    def seen_accuracy(self) -> float | None:
        return self.seen_right / self.seen_tokens if self.seen_tokens else None

    @property
    def unseen_tokens(self) -> int | None:
        return None if self.seen_tokens is None else self.tokens - self.seen_tokens

    @property
    def unseen_accuracy(self) -> float | None:
        unseen = self.unseen_tokens
        return (self._right - self.seen_right) / unseen if unseen else None

    @property
    def _right(self) -> int:
        return self.kept + self.fixed

    @property
    def needed(self) -> int:
        """The tokens that needed a change."""
        return self.fixed + self.botched + self.missed

    @property
    def _changed(self) -> int:
        return self.fixed + self.botched + self.spoiled

    def report(self) -> Report:
        from normbench.evaluation.report import ScoresReport

        return ScoresReport(self)

    def to_dict(self) -> dict[str, Any]:
        """Every measure, as `--json` prints them."""
        detected = self.fixed + self.botched
        error_reduction = _ratio(self.fixed - self.spoiled, self.needed)
        measures = {
            "accuracy": self.accuracy,
            "cer": self.cer,
            **_retrieval("", self.precision, self.recall),
            "f0.5": f_measure(self.precision, self.recall, beta=0.5),
            "seen_accuracy": self.seen_accuracy,
            "unseen_accuracy": self.unseen_accuracy,
            "error_reduction": error_reduction,
            # Wong and Glance's names for two measures that have others too.
            "noise_reduction": error_reduction,
            "noise_removal": self.recall,
            "noise_introduction": _ratio(self.spoiled, self.kept + self.spoiled),
            **_retrieval(
                "detection_", _ratio(detected, self._changed), _ratio(detected, self.needed)
            ),
        }
        if self.protocol.pettersson_measures:
            precision = _ratio(self._right, self._right + self.botched + self.spoiled)
            recall = _ratio(self._right, self._right + self.missed)
            measures |= _retrieval("pettersson_", precision, recall)
        counts = ("tokens", "seen_tokens", "unseen_tokens", "fixed", "botched", "missed", "spoiled")
        return {
            **measures,
            **{name: getattr(self, name) for name in counts},
            "protocol": self.protocol.name,
            "signature": self.signature,
        }


def _retrieval(prefix: str, precision: float, recall: float) -> dict[str, float]:
    measures = {"precision": precision, "recall": recall, "f1": f_measure(precision, recall)}
    return {prefix + name: value for name, value in measures.items()}


def score(
    gold: Iterable[Pair],
    predictions: Iterable[str],
    protocol: Protocol,
    signature: str,
    seen: Container[str] | None = None,
) -> Scores:
    """Score predictions against pairs that the protocol has prepared already."""
    pairs = list(gold)
    flags = None if seen is None else [original in seen for original, _ in pairs]
    return Scores.of(token_counts(pairs, predictions, protocol, flags), protocol, signature)


def token_counts(
    gold: Sequence[Pair],
    predictions: Iterable[str],
    protocol: Protocol,
    seen: Sequence[bool] | None,
) -> Numbers:
    """A row of `COUNTS` for each token. Every score comes from their sums."""
    distinct: dict[tuple[Pair, str, bool | None], int] = {}
    flags = [None] * len(gold) if seen is None else seen
    cases = zip(gold, predictions, flags, strict=True)
    rows = [distinct.setdefault(case, len(distinct)) for case in cases]
    table = np.array([_counts(*case, protocol) for case in distinct], np.float64)
    return table.reshape(-1, len(COUNTS))[rows]


def _counts(pair: Pair, predicted: str, seen: bool | None, protocol: Protocol) -> list[float]:
    original, right = pair
    edits = Levenshtein.distance(predicted, right)
    counts: dict[str, float] = {outcome_of(original, right, predicted): 1}
    if protocol.cer_by_token:
        counts |= {"edits": edits / max(len(right), 1), "length": 1}
    else:
        counts |= {"edits": edits, "length": len(right)}
    if seen is not None:
        counts[("seen" if seen else "unseen") + ("_wrong" if edits else "_right")] = 1
    return [counts.get(name, 0) for name in COUNTS]


def outcome_of(original: str, right: str, predicted: str) -> str:
    if original == right:
        return "kept" if predicted == right else "spoiled"
    return "fixed" if predicted == right else "missed" if predicted == original else "botched"


def total_of(counts: Numbers, *names: str) -> Numbers:
    """The sum of some `COUNTS`, which lie along the last axis."""
    total: Numbers = counts[..., [COUNTS.index(name) for name in names]].sum(axis=-1)
    return total


def _rate(part: Sequence[str], whole: Sequence[str]) -> Measure:
    return ratio([COUNTS.index(name) for name in part], [COUNTS.index(name) for name in whole])


MEASURES: Mapping[str, Measure] = {
    "accuracy": _rate(["kept", "fixed"], OUTCOMES),
    "cer": _rate(["edits"], ["length"]),
    # 2 × right changes / (changes made + changes needed)
    "f1": _rate(["fixed", "fixed"], ["fixed", "botched", "spoiled", "fixed", "botched", "missed"]),
    "seen_accuracy": _rate(["seen_right"], ["seen_right", "seen_wrong"]),
    "unseen_accuracy": _rate(["unseen_right"], ["unseen_right", "unseen_wrong"]),
}
"""The scores that get an interval, in a form that takes many resamples at once."""
