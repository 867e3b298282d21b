"""A trie in flat arrays, which compiled searches can step through."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Ints, Packed, find_child
from normbench.core.kernels import kernel, python_when_small


class Trie(NamedTuple):
    """Nodes are numbered level by level from the root, 0, with siblings in code point order.

    Which nodes are words is for arrays beside the trie to say, so that several lexicons can
    share one.
    """

    labels: Ints
    first_child: Ints
    """The children of node `n` are `first_child[n]:first_child[n + 1]`."""

    @classmethod
    def of(cls, words: Sequence[str]) -> Self:
        return cls(*_build(Packed.of(sorted(words))))

    def find(self, words: Packed) -> Ints:
        """The node that spells each word, or the root if there is none."""
        return _find(self, words)

    def union_below(self, bits: Ints) -> Ints:
        """For each node, the union of the bit sets of all the nodes under it."""
        levels = [0]
        while levels[-1] < len(self.labels):
            levels.append(int(self.first_child[levels[-1]]))
        below = np.zeros_like(bits)
        for level in range(len(levels) - 3, -1, -1):
            first, children, end = levels[level : level + 3]
            starts = self.first_child[first : children + 1] - children
            parents = np.flatnonzero(np.diff(starts))
            theirs = bits[children:end] | below[children:end]
            below[first + parents] = np.bitwise_or.reduceat(theirs, starts[parents])
        return below

    def spell(self, nodes: Ints) -> list[str]:
        spellings = np.zeros((len(nodes), 0), np.int32)
        while nodes.any():
            spellings = np.column_stack([self.labels[nodes], spellings])
            parents = np.searchsorted(self.first_child, nodes.astype(np.int32), "right") - 1
            nodes = np.maximum(parents, 0)
        used = spellings != 0
        return Packed(spellings[used], np.append(0, used.sum(axis=1).cumsum())).strings()


@python_when_small("words", seconds_each=5e-6)
@kernel
def _build(words: Packed) -> tuple[Ints, Ints]:
    """Each node stands for the range of sorted words that begin with it."""
    codes, offsets = words
    capacity = len(codes) + 2
    labels, first_child = np.zeros(capacity, np.int32), np.zeros(capacity, np.int32)
    lows, highs = np.zeros(capacity, np.int32), np.zeros(capacity, np.int32)
    highs[0] = len(offsets) - 1
    node, size, depth, level_end = 0, 1, 0, 1
    while node < size:
        if node == level_end:
            depth, level_end = depth + 1, size
        first_child[node] = size
        for word in range(lows[node], highs[node]):
            position = offsets[word] + depth
            if position < offsets[word + 1]:
                if size == first_child[node] or labels[size - 1] != codes[position]:
                    labels[size], lows[size] = codes[position], word
                    size += 1
                highs[size - 1] = word + 1
        node += 1
    first_child[size] = size
    return labels[:size].copy(), first_child[: size + 1].copy()


@python_when_small("words", seconds_each=5e-6)
@kernel
def _find(trie: Trie, words: Packed) -> Ints:
    nodes = np.zeros(len(words.offsets) - 1, np.int64)
    for word in range(len(nodes)):
        node = 0
        for position in range(words.offsets[word], words.offsets[word + 1]):
            node = find_child(trie.labels, trie.first_child, node, words.codes[position])
            if node < 0:
                break
        nodes[word] = max(node, 0)
    return nodes
