"""Several taggers' output on one text, scored on all its tokens and on kinds of token."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from normbench.evaluation.partitions import block_starts
from normbench.evaluation.scoreboard import Row, Scoreboard, ratio
from normbench.evaluation.significance import Resampling

ALL = "all"


class Reference(NamedTuple):
    """What the output is held against."""

    measure: str
    """Accuracy against gold tags, or agreement with a tagger's own."""
    tags: Sequence[Sequence[str]]
    kinds: Mapping[str, Sequence[bool]]
    """For each kind, such as "unknown", which tokens are of it."""


@dataclass(frozen=True)
class TagScores(Scoreboard):
    """Its measures are the kinds of token."""

    measure: str = "accuracy"
    tokens: Mapping[str, int] = field(default_factory=dict)
    """Of each kind, `ALL` first."""

    @classmethod
    def against(
        cls,
        reference: Reference,
        systems: Mapping[str, Iterable[Sequence[str]]],
        resampling: Resampling,
    ) -> Self:
        right = np.array(list(chain.from_iterable(reference.tags)), object)
        kinds = {ALL: np.ones(len(right), bool)} | dict(reference.kinds)
        masks = np.array(list(kinds.values()), bool).T
        starts = block_starts(map(len, reference.tags))
        # The counts are the hits of each kind, then the tokens of each kind.
        counts = {}
        for name, tags in systems.items():
            hits = right == np.array(list(chain.from_iterable(tags)), object)
            by_token = np.hstack([masks & hits[:, None], masks]).astype(np.float64)
            counts[name] = np.add.reduceat(by_token, starts)
        measures = {kind: ratio([place], [place + len(kinds)]) for place, kind in enumerate(kinds)}
        tokens = dict(zip(kinds, masks.sum(axis=0).tolist(), strict=True))
        board = cls.of(counts, measures, resampling)
        return replace(board, measure=reference.measure, tokens=tokens)

    def row(self, system: str) -> Row:
        """The keys name the measure: `accuracy` for all tokens, `known_accuracy` for a kind."""
        by_kind, row = super().row(system), Row(measure=self.measure)
        for kind, count in self.tokens.items():
            prefix = "" if kind == ALL else f"{kind}_"
            row[f"{prefix}tokens"] = count
            for end in ("", "_low", "_high"):
                row[f"{prefix}{self.measure}{end}"] = by_kind[f"{kind}{end}"]
        return row | {name: by_kind[name] for name in ("standing", "p_values")}
