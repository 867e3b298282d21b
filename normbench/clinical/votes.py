"""How much earlier decisions count for a word in its context."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

from normbench.clinical.decisions import Decision

WINDOW = 4
"""How many words on each side are a word's context."""
UNDECIDED = 0.5

_ALPHA = 1 - math.exp(-1)
_SAME_CONTEXT, _EVERYWHERE = 60.0, 0.6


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


def votes(
    decisions: Sequence[Decision],
    context: Collection[str],
    elsewhere: float,
    stop_words: Collection[str] = (),
) -> dict[str, float]:
    """For each replacement, its weight against a model whose whole opinion weighs 1.

    `elsewhere` is the weight in an unlike context. A later decision replaces one for the same
    context, and one for every occurrence replaces all before it.
    """
    standing: dict[frozenset[str], str] = {}
    for decision in decisions:
        if not decision.context:
            standing.clear()
        standing[frozenset(decision.context)] = decision.replacement
    likeness: dict[str, float] = {}
    for words, form in standing.items():
        # One for every occurrence yields only to a later one for this very context.
        shared = _likeness(words, frozenset(context), stop_words) if words else _EVERYWHERE
        likeness[form] = max(likeness.get(form, 0.0), shared)
    counts = Counter(standing.values())
    return {
        form: elsewhere * (1 + math.log(counts[form])) + _SAME_CONTEXT * shared**2
        for form, shared in likeness.items()
    }


def _likeness(one: frozenset[str], other: frozenset[str], stop_words: Collection[str]) -> float:
    if one == other:
        return 1.0
    one, other = one.difference(stop_words), other.difference(stop_words)
    return len(one & other) / max(len(one | other), 1)
