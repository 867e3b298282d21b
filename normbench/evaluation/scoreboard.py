"""Several systems scored on the same items: normalisers, taggers, extractors or coders."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from normbench.evaluation.significance import Measure, Numbers, Resampling, Verdict, judge

Row: TypeAlias = dict[str, Any]
"""One system's figures as `--json` prints them. Tables and charts are drawn from these."""


def ratio(part: Sequence[int], whole: Sequence[int]) -> Measure:
    """The sum of some columns of the counts over the sum of others. A column may stand twice."""

    def measure(totals: Numbers) -> Numbers:
        above, below = (totals[..., list(columns)].sum(axis=-1) for columns in (part, whole))
        rate: Numbers = above / np.where(below > 0, below, np.nan)
        return rate

    return measure


@dataclass(frozen=True)
class Scoreboard:
    rates: Mapping[str, Mapping[str, float | None]]
    """By system and measure; None where there was nothing to count."""
    verdicts: Mapping[str, Verdict]
    resampling: Resampling

    @classmethod
    def of(
        cls, counts: Mapping[str, Numbers], measures: Mapping[str, Measure], resampling: Resampling
    ) -> Self:
        """Score the systems, with intervals and paired tests.

        Args:
            counts: For each system, a row of counts for each item that can be resampled.
            measures: By name. The first one decides the standings, higher being better.
            resampling: The number of draws, and their seed.
        """
        rates = {
            system: {name: _defined(measure(own.sum(axis=0))) for name, measure in measures.items()}
            for system, own in counts.items()
        }
        return cls(rates, judge([counts], measures, resampling), resampling)

    def row(self, system: str) -> Row:
        """Each measure with its interval, then how the system stands against the others."""
        verdict, row = self.verdicts[system], Row()
        for name, rate in self.rates[system].items():
            row[name] = rate
            row[f"{name}_low"], row[f"{name}_high"] = verdict.intervals.get(name, (None, None))
        return row | {
            "standing": verdict.standing,
            "p_value": verdict.p_value,
            "p_values": dict(verdict.p_values),
        }


def _defined(rate: Numbers) -> float | None:
    return None if math.isnan(rate) else float(rate)
