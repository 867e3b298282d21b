"""Whether confidences mean what they say, and what a threshold on them buys."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from normbench.evaluation.metrics import total_of
from normbench.evaluation.significance import Numbers

THRESHOLDS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)
_BINS = 10


def calibration_error(confidences: Numbers, right: Numbers) -> float | None:
    """The gap between confidence and accuracy in ten equal bins, weighted by their tokens."""
    if not len(confidences):
        return None
    bins = np.clip((confidences * _BINS).astype(int), 0, _BINS - 1)
    return float(np.abs(np.bincount(bins, confidences - right)).sum() / len(confidences))


@dataclass(frozen=True)
class Confidence:
    ece: float | None
    change_ece: float | None
    """Over the changed tokens only, which are what a threshold acts on."""
    made: Sequence[int]
    """For each of `THRESHOLDS`, the changes that are at least so sure."""
    fixed: Sequence[int]
    """Those of them that are right."""
    spoiled: Sequence[int]
    """Those of them that were not needed."""

    @classmethod
    def of(cls, confidences: Numbers, counts: Numbers) -> Self | None:
        """From `token_counts`. A method that is always certain is taken to have no confidences."""
        if (confidences == 1).all():
            return None
        right = total_of(counts, "kept", "fixed")
        changed = total_of(counts, "fixed", "botched", "spoiled") > 0

        def surviving(*outcomes: str) -> list[int]:
            own = confidences[total_of(counts, *outcomes) > 0]
            return [int((own >= threshold).sum()) for threshold in THRESHOLDS]

        return cls(
            calibration_error(confidences, right),
            calibration_error(confidences[changed], right[changed]),
            surviving("fixed", "botched", "spoiled"),
            surviving("fixed"),
            surviving("spoiled"),
        )


def coverage_curve(
    passes: Sequence[Confidence], tokens: int, needed: int
) -> list[dict[str, float | None]]:
    """What each `--min-confidence` gives, pooled over passes on a text that needs some changes."""
    counts = [(one_pass.made, one_pass.fixed, one_pass.spoiled) for one_pass in passes]
    made, fixed, spoiled = np.mean(counts, axis=0).tolist()
    return [
        {
            "min_confidence": threshold,
            "coverage": made[at] / made[0] if made[0] else None,
            "precision": fixed[at] / made[at] if made[at] else None,
            "recall": fixed[at] / needed if needed else None,
            "accuracy": (tokens - needed + fixed[at] - spoiled[at]) / tokens,
        }
        for at, threshold in enumerate(THRESHOLDS)
    ]
