"""Scores, each a ratio of counts summed over tokens."""

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import Any

from rapidfuzz.distance import Levenshtein

from normbench.core.pairs import Pair
from normbench.evaluation.protocols import Protocol


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def f_measure(precision: float, recall: float, beta: float = 1.0) -> float:
    return _ratio((1 + beta**2) * precision * recall, beta**2 * precision + recall)


@dataclass(frozen=True)
class Scores:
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

    @property
    def tokens(self) -> int:
        return self.kept + self.spoiled + self._needed

    @property
    def accuracy(self) -> float:
        return _ratio(self._right, self.tokens)

    @property
    def precision(self) -> float:
        return _ratio(self.fixed, self._changed)

    @property
    def recall(self) -> float:
        return _ratio(self.fixed, self._needed)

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
    def _needed(self) -> int:
        return self.fixed + self.botched + self.missed

    @property
    def _changed(self) -> int:
        return self.fixed + self.botched + self.spoiled

    def to_dict(self) -> dict[str, Any]:
        """Every measure, as `--json` prints them."""
        detected = self.fixed + self.botched
        measures = {
            "accuracy": self.accuracy,
            "cer": self.cer,
            **_retrieval("", self.precision, self.recall),
            "f0.5": f_measure(self.precision, self.recall, beta=0.5),
            "seen_accuracy": self.seen_accuracy,
            "unseen_accuracy": self.unseen_accuracy,
            "error_reduction": _ratio(self.fixed - self.spoiled, self._needed),
            "noise_introduction": _ratio(self.spoiled, self.kept + self.spoiled),
            **_retrieval(
                "detection_", _ratio(detected, self._changed), _ratio(detected, self._needed)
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
    outcomes: Counter[str] = Counter()
    distance = length = seen_tokens = seen_right = 0
    relative_distance = 0.0
    for ((original, right), predicted), count in Counter(
        zip(gold, predictions, strict=True)
    ).items():
        outcomes[_outcome(original, right, predicted)] += count
        edits = count * Levenshtein.distance(predicted, right)
        distance, length = distance + edits, length + count * len(right)
        relative_distance += edits / max(len(right), 1)
        if seen is not None and original in seen:
            seen_tokens += count
            seen_right += count * (predicted == right)
    by_token = _ratio(relative_distance, outcomes.total())
    return Scores(
        protocol,
        signature,
        **{name: outcomes[name] for name in ("kept", "fixed", "botched", "missed", "spoiled")},
        cer=by_token if protocol.cer_by_token else _ratio(distance, length),
        seen_tokens=None if seen is None else seen_tokens,
        seen_right=seen_right,
    )


def _outcome(original: str, right: str, predicted: str) -> str:
    if original == right:
        return "kept" if predicted == right else "spoiled"
    return "fixed" if predicted == right else "missed" if predicted == original else "botched"
