"""Several taggers' output on one text, scored on all its tokens and on kinds of token."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np

from normbench.evaluation.partitions import block_starts
from normbench.evaluation.significance import Numbers, Resampling, Verdict, judge

ALL = "all"


class Reference(NamedTuple):
    """What the output is held against."""

    measure: str
    """Accuracy against gold tags, or agreement with a tagger's own."""
    tags: Sequence[Sequence[str]]
    kinds: Mapping[str, Sequence[bool]]
    """For each kind, such as "unknown", which tokens are of it."""


@dataclass(frozen=True)
class Scoreboard:
    measure: str
    tokens: Mapping[str, int]
    """Of each kind, `ALL` first."""
    rates: Mapping[str, Mapping[str, float | None]]
    """By system and kind; None where there is no such token."""
    verdicts: Mapping[str, Verdict]

    @classmethod
    def of(
        cls,
        reference: Reference,
        systems: Mapping[str, Iterable[Sequence[str]]],
        resampling: Resampling,
    ) -> Self:
        right = np.array(list(chain.from_iterable(reference.tags)), object)
        kinds = {ALL: np.ones(len(right), bool)} | dict(reference.kinds)
        masks = np.array(list(kinds.values()), bool).T
        starts = block_starts(map(len, reference.tags))
        counts = {}
        for name, tags in systems.items():
            hits = right == np.array(list(chain.from_iterable(tags)), object)
            by_token = np.hstack([masks & hits[:, None], masks]).astype(np.float64)
            counts[name] = np.add.reduceat(by_token, starts)
        measures = {kind: partial(_rate, place) for place, kind in enumerate(kinds)}
        tokens = dict(zip(kinds, masks.sum(axis=0).tolist(), strict=True))
        rates = {
            name: {
                kind: float(rate(own.sum(axis=0))) if tokens[kind] else None
                for kind, rate in measures.items()
            }
            for name, own in counts.items()
        }
        return cls(reference.measure, tokens, rates, judge([counts], measures, resampling))

    def row(self, system: str) -> dict[str, Any]:
        verdict, row = self.verdicts[system], dict[str, Any](measure=self.measure)
        for kind, rate in self.rates[system].items():
            prefix = "" if kind == ALL else f"{kind}_"
            key = prefix + self.measure
            row[f"{prefix}tokens"], row[key] = self.tokens[kind], rate
            row[f"{key}_low"], row[f"{key}_high"] = verdict.intervals.get(kind, (None, None))
        return row | {"standing": verdict.standing, "p_values": dict(verdict.p_values)}


def _rate(place: int, totals: Numbers) -> Numbers:
    """The counts are the hits of each kind, then the tokens of each kind."""
    with np.errstate(invalid="ignore"):
        rate: Numbers = totals[..., place] / totals[..., place + totals.shape[-1] // 2]
    return rate
