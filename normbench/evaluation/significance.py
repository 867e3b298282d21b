"""Intervals and paired tests for any measure that is a function of counts summed over items.

An item is what can be taken as independent, such as a sentence. Nothing here knows the task.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from normbench.core.errors import NormbenchError

Numbers: TypeAlias = NDArray[np.float64]
Measure: TypeAlias = Callable[[Numbers], Numbers]
"""From totals, whose last axis holds the kinds of count, to a figure; NaN where there is none."""
Standing: TypeAlias = Literal["winner", "tied", "behind"]

ALPHA = 0.05
FEWEST_ITEMS = 10
"""With fewer, a bootstrap interval is too narrow to be honest, and none is given."""

_FEWEST_RESAMPLES = 1000
_WEIGHTS_AT_ONCE = 1_000_000
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Resampling:
    resamples: int = 10_000
    seed: int = 0

    def __post_init__(self) -> None:
        if self.resamples < _FEWEST_RESAMPLES:
            raise NormbenchError(
                f"{self.resamples} resamples cannot show a p-value small enough to survive "
                f"correction. Ask for {_FEWEST_RESAMPLES} or more."
            )
        if self.seed < 0:
            raise NormbenchError(f"The seed is {self.seed}. Give a whole number from 0 up.")


class Interval(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True)
class Verdict:
    """What the data says of one system."""

    value: float
    intervals: Mapping[str, Interval] = field(default_factory=dict)
    p_values: Mapping[str, float] = field(default_factory=dict)
    """Against each other system, corrected for the number of pairs."""
    p_value: float | None = None
    """Against the leader; for the leader itself, the largest against any other."""
    standing: Standing | None = None
    """None where nothing could be tested: a system on its own, or too few items."""


def judge(
    datasets: Sequence[Mapping[str, Numbers]],
    measures: Mapping[str, Measure],
    resampling: Resampling,
) -> dict[str, Verdict]:
    """Compare systems by the first measure, higher being better, and give intervals for all.

    Each dataset maps systems to their counts, a row an item. Datasets weigh alike and are
    resampled apart. A system that is missing from one of them is left out.
    """
    names = [name for name in datasets[0] if all(name in dataset for dataset in datasets)]
    if not names:
        return {}
    strata = [np.stack([dataset[name] for name in names], axis=1) for dataset in datasets]
    deciding = next(iter(measures.values()))
    values = np.mean([deciding(counts.sum(axis=0)) for counts in strata], axis=0).tolist()
    if min(map(len, strata)) < FEWEST_ITEMS:
        return {name: Verdict(value) for name, value in zip(names, values, strict=True)}

    intervals = _bootstrap(strata, measures, resampling)
    p_values = _paired_tests(strata, deciding, resampling)
    leader = int(np.argmax(values))
    verdicts = {}
    for system, name in enumerate(names):
        own = {other: p for other, p in enumerate(p_values[system].tolist()) if other != system}
        decisive = max(own.values(), default=None) if system == leader else own[leader]
        verdicts[name] = Verdict(
            values[system],
            intervals[system],
            {names[other]: p for other, p in own.items()},
            decisive,
            _standing(decisive, leads=system == leader),
        )
    return verdicts


def holm(p_values: Numbers) -> Numbers:
    """Holm's step-down correction, which bounds the chance of any false finding at all."""
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty_like(p_values)
    corrected[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1.0)


def _standing(p_value: float | None, leads: bool) -> Standing | None:
    if p_value is None:
        return None
    return "tied" if p_value > ALPHA else "winner" if leads else "behind"


def _bootstrap(
    strata: Sequence[Numbers], measures: Mapping[str, Measure], resampling: Resampling
) -> list[dict[str, Interval]]:
    """Percentile intervals for each system. All systems meet the same draws of items."""
    random = np.random.default_rng(resampling.seed)

    def times_drawn(rows: int, items: int) -> Numbers:
        draws = random.integers(items, size=(rows, items))
        return np.array([np.bincount(row, minlength=items) for row in draws], np.float64)

    totals = [_weighted_totals(counts, times_drawn, resampling) for counts in strata]
    intervals: list[dict[str, Interval]] = [{} for _ in range(strata[0].shape[1])]
    for name, measure in measures.items():
        by_system = np.mean([measure(resampled) for resampled in totals], axis=0).T
        for own, figures in zip(intervals, by_system, strict=True):
            if len(defined := figures[~np.isnan(figures)]):
                own[name] = Interval(*np.quantile(defined, [ALPHA / 2, 1 - ALPHA / 2]).tolist())
    return intervals


def _paired_tests(strata: Sequence[Numbers], measure: Measure, resampling: Resampling) -> Numbers:
    """Two-sided approximate randomisation: how often swapping items gives as wide a gap.

    Every pair counts in the correction, because the leader is picked after seeing the data.
    """
    random = np.random.default_rng([resampling.seed, 1])

    def swaps(rows: int, items: int) -> Numbers:
        return random.integers(2, size=(rows, items)).astype(np.float64)

    sums = [(counts.sum(axis=0), _weighted_totals(counts, swaps, resampling)) for counts in strata]

    def p_value(one: int, other: int) -> float:
        observed, by_chance = 0.0, np.zeros(resampling.resamples)
        for totals, swapped in sums:
            gain = swapped[:, other] - swapped[:, one]
            observed += float(measure(totals[one]) - measure(totals[other]))
            by_chance += measure(totals[one] + gain) - measure(totals[other] - gain)
        narrower = int(np.count_nonzero(np.abs(by_chance) < abs(observed) - _ROUNDING))
        return 1 - narrower / (resampling.resamples + 1)

    systems = strata[0].shape[1]
    pairs = list(combinations(range(systems), 2))
    table = np.ones((systems, systems))
    for (one, other), p in zip(pairs, holm(np.array([p_value(*p) for p in pairs])), strict=True):
        table[one, other] = table[other, one] = p
    return table


def _weighted_totals(
    counts: Numbers, weights: Callable[[int, int], Numbers], resampling: Resampling
) -> Numbers:
    """For each resample, every system's counts summed under fresh weights for the items."""
    batches = _batch_sizes(resampling.resamples, max(_WEIGHTS_AT_ONCE // len(counts), 1))
    return np.concatenate([np.tensordot(weights(rows, len(counts)), counts, 1) for rows in batches])


def _batch_sizes(total: int, largest: int) -> Iterator[int]:
    return (min(largest, total - done) for done in range(0, total, largest))
