"""What a clinical method thinks of a word, before the safety rules have their say."""

import math
from collections.abc import Mapping
from typing import NamedTuple, Self

KEEP = ""
"""The option of leaving the word as it is."""
SPELLING, ABBREVIATION = "spelling", "abbreviation"


class Proposal(NamedTuple):
    kind: str
    options: list[tuple[str, float]]
    """Forms with their probabilities, best first."""
    confidence: float
    """In the best option, counting those that differ from it only by inflection."""
    last: int
    """The place of the last word that it replaces."""
    is_ordered: bool = False
    """Whether a person asked for it, so that it is no guess."""
    is_doubtful: bool = False
    """Whether the evidence falls short, so that the word is flagged and left."""
    is_fixed: bool = False
    """Whether it only writes out what stands there, as it may even for a number or a negation."""

    @classmethod
    def of(cls, kind: str, weights: Mapping[str, float], last: int) -> Self:
        total = sum(weights.values())
        options = [(form, weight / total) for form, weight in weights.items()]
        options.sort(key=lambda option: -option[1])
        return cls(kind, options, options[0][1], last)

    @classmethod
    def of_scores(cls, kind: str, scores: Mapping[str, float], last: int) -> Self:
        """From log weights."""
        best = max(scores.values())
        return cls.of(kind, {form: math.exp(score - best) for form, score in scores.items()}, last)


Proposals = dict[int, Proposal]
"""By the place of the first word."""


def log_sum(scores: list[float]) -> float:
    best = max(scores)
    return best + math.log(sum(math.exp(score - best) for score in scores))
