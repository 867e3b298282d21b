"""How sure earlier decisions make a form in a context, after Wong and Glance."""

import math
from collections.abc import Collection, Sequence

from normbench.review.decisions import Decision

UNDECIDED = 0.5

_ALPHA = 1 - math.exp(-1)


def wong_confidence(decisions: Sequence[Decision], form: str, context: Collection[str]) -> float:
    """Wong and Glance's χ: 0.5 unless the form was chosen in an overlapping context."""
    words = set(context)
    overlaps = [
        len(words.intersection(decision.context)) / max(len(words), 1) if decision.context else 1.0
        for decision in decisions
        if decision.replacement.lower() == form.lower()
    ]
    if not (overlaps := [overlap for overlap in overlaps if overlap]):
        return UNDECIDED
    return math.exp(-1 / max(overlaps)) * math.exp(-1 / len(overlaps)) + _ALPHA
