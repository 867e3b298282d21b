"""How much earlier decisions count for a word in its context."""

import math
from collections import Counter
from collections.abc import Collection, Sequence

from normbench.review.decisions import Decision

_SAME_CONTEXT, _EVERYWHERE = 60.0, 0.6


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
