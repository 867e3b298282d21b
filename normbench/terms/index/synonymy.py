"""What the names of one concept show of words: which replace each other, and which may go."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints

_MOST_SUBSTITUTES = 8
_MOST_RIVALS = 12
_LONGEST_NAME = 8


class Synonymy(NamedTuple):
    words: Ints
    substitutes: Ints
    strengths: Floats
    """From 0 to 1, for each word and the substitute beside it."""
    omissions: Ints
    """For each word, the number of concepts that have a name both with and without it."""


def learn_synonymy(concepts: Iterable[Sequence[tuple[int, ...]]], frequencies: Ints) -> Synonymy:
    """Each concept comes as its names, and each name as its sorted words.

    "renal failure" beside "kidney failure" is one vote for "kidney" in place of "renal".
    """
    votes, omissions = Counter[tuple[int, int]](), np.zeros(len(frequencies), np.int32)
    for names in concepts:
        if len(whole := set(names)) < 2:
            continue
        fillers = defaultdict[tuple[int, ...], list[int]](list)
        for name in whole:
            for place, word in enumerate(name if len(name) <= _LONGEST_NAME else ()):
                fillers[name[:place] + name[place + 1 :]].append(word)
        rivals = (words for words in fillers.values() if 1 < len(words) <= _MOST_RIVALS)
        votes.update({pair for words in rivals for pair in permutations(words, 2)})
        if omitted := {word for rest in whole & fillers.keys() for word in fillers[rest]}:
            omissions[list(omitted)] += 1
    # One vote says only that the two name the same concept, which the index knows already.
    agreed = sorted((*pair, count) for pair, count in votes.items() if count > 1)
    words, substitutes, counts = np.array(agreed, np.int32).reshape(-1, 3).T
    shares = counts / (np.sqrt(1.0 * frequencies[words] * frequencies[substitutes]) + 2)
    order = np.lexsort((-shares, words))
    rank = np.arange(len(order)) - np.searchsorted(words[order], words[order])
    kept = order[rank < _MOST_SUBSTITUTES]
    return Synonymy(words[kept], substitutes[kept], shares[kept].astype(np.float32), omissions)
