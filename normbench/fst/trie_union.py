"""Adding a few words to a large trie, without spelling out all that it has."""

import numpy as np

from normbench.core.arrays import Ints, owners_of
from normbench.fst.trie import Trie

_LABEL_BITS = 21


def union(first: Trie, second: Trie) -> tuple[Trie, Ints]:
    """The trie of the words of both, and where each node of the first is in it."""
    tries = first, second
    parents = [np.append(0, owners_of(trie.first_child)) for trie in tries]
    places = [np.zeros(len(trie.labels), np.int64) for trie in tries]
    levels, arcs, size = [_next_level(trie, slice(0, 1)) for trie in tries], [], 1
    while any(level.start < level.stop for level in levels):
        # An arc is its parent's new number and its label, so that sorting gives the trie's order.
        own_arcs = [
            place[parent[level]] << _LABEL_BITS | trie.labels[level]
            for trie, parent, place, level in zip(tries, parents, places, levels, strict=True)
        ]
        both = np.sort(np.concatenate(own_arcs), kind="stable")
        arcs.append(both[np.append(True, both[1:] != both[:-1])])
        for place, level, own in zip(places, levels, own_arcs, strict=True):
            place[level] = size + np.searchsorted(arcs[-1], own)
        size += len(arcs[-1])
        levels = [_next_level(trie, level) for trie, level in zip(tries, levels, strict=True)]
    sources, labels = np.divmod(np.concatenate([np.zeros(0, np.int64), *arcs]), 1 << _LABEL_BITS)
    first_child = 1 + np.searchsorted(sources, np.arange(size + 1))
    return Trie(np.append(0, labels).astype(np.int32), first_child.astype(np.int32)), places[0]


def _next_level(trie: Trie, level: slice) -> slice:
    return slice(int(trie.first_child[level.start]), int(trie.first_child[level.stop]))
