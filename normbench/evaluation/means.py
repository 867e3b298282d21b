"""Mean accuracy over several corpora: those of one language, and all of them."""

from collections.abc import Mapping, Sequence
from functools import cache

from normbench.evaluation.comparison import Comparison, Size
from normbench.evaluation.metrics import MEASURES
from normbench.evaluation.significance import Verdict, judge


def by_language(
    comparisons: Sequence[Comparison], unknown_apart: bool = True
) -> list[tuple[Comparison, ...]]:
    """Corpora of no stated language are not taken to share one, unless `unknown_apart` is off."""
    groups: dict[str | int, list[Comparison]] = {}
    for number, comparison in enumerate(comparisons):
        key = number if unknown_apart and comparison.language == "und" else comparison.language
        groups.setdefault(key, []).append(comparison)
    return [tuple(group) for group in groups.values()]


class Means:
    """Resampling is slow, so each mean is judged once however many tables show it."""

    def __init__(self, comparisons: Sequence[Comparison]) -> None:
        self.all = tuple(comparisons)
        self.languages = by_language(comparisons)
        self.verdicts = cache(_joint_verdicts)
        """Given a group of the corpora and a size; empty unless all of them were run at it."""


def _joint_verdicts(group: tuple[Comparison, ...], size: Size) -> Mapping[str, Verdict]:
    if any(size not in comparison.sizes for comparison in group):
        return {}
    if len(group) == 1:
        return group[0].verdicts[size]
    counts = [comparison.counts(size) for comparison in group]
    return judge(counts, {"accuracy": MEASURES["accuracy"]}, group[0].resampling)
