"""Lower bounds that let the edit search give up on a path early, and still be exact."""

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, as_index, find_child
from normbench.core.kernels import inlined, kernel
from normbench.fst.edit_table import UNIT, EditArrays
from normbench.fst.trie import Trie


@inlined
def letter_bit(code: int) -> int:
    """Letters beyond a-z share bits, which only makes the pruning less keen."""
    return 1 << as_index(code - 97 if 97 <= code <= 122 else 26 + code % 37)


@inlined
def letter_bits(codes: Ints, start: int, end: int) -> int:
    bits = 0
    for position in range(start, end):
        bits |= letter_bit(codes[position])
    return bits


def letters_under(trie: Trie) -> Ints:
    """For each node, `letter_bits` of all the nodes under it."""
    codes = np.arange(trie.labels.max() + 1, dtype=np.int64)
    bits = 1 << np.where((codes >= 97) & (codes <= 122), codes - 97, 26 + codes % 37)
    return trie.union_below(bits[trie.labels])


@kernel
def letters_written(edits: EditArrays) -> Ints:
    """For each edit, bit sets of the letters that it writes and of the first of them."""
    letters = np.zeros((len(edits.costs), 2), np.int64)
    for edit in range(len(letters)):
        start, end = edits.news.offsets[edit], edits.news.offsets[edit + 1]
        letters[edit, 0] = letter_bits(edits.news.codes, start, end)
        letters[edit, 1] = letter_bits(edits.news.codes, start, min(start + 1, end))
    return letters


@kernel
def least_removal_costs(edits: EditArrays, new_letters: Ints, groups: Packed, word: Ints) -> Ints:
    """The least that each character costs if the result is not to hold its letter."""
    costs = np.full(len(word), UNIT, np.int64)
    for position in range(len(word)):
        for slot in range(groups.offsets[position], groups.offsets[position + 1]):
            group = groups.codes[slot]
            end = position + edits.olds.offsets[group + 1] - edits.olds.offsets[group]
            for edit in range(edits.group_offsets[group], edits.group_offsets[group + 1]):
                dearest = 0
                for read in range(position, end):
                    dearest = max(dearest, costs[read])
                if edits.costs[edit] >= dearest * (end - position):
                    break
                removed = 0
                for read in range(position, end):
                    removed += not letter_bit(word[read]) & new_letters[edit, 0]
                for read in range(position, end):
                    if not letter_bit(word[read]) & new_letters[edit, 0]:
                        costs[read] = min(costs[read], edits.costs[edit] // removed)
    return costs


@kernel
def cheapest_edits(edits: EditArrays, groups: Packed, joint_cost: int) -> Ints:
    """For each position, the least that anything but copying its letter costs."""
    costs = np.full(len(groups.offsets) - 1, min(UNIT, joint_cost), np.int64)
    for position in range(len(costs)):
        for slot in range(groups.offsets[position], groups.offsets[position + 1]):
            first = edits.group_offsets[groups.codes[slot]]
            costs[position] = min(costs[position], edits.costs[first])
    return costs


@inlined
def is_dead_end(
    labels: Ints, first_child: Ints, frequencies: Floats,
    word: Ints, cheapest: Ints, budget: int, node: int, position: int,
) -> bool:  # fmt: skip
    """Whether copying leads nowhere, as far as the budget allows nothing else."""
    while cheapest[position] > budget:
        if position == len(word):
            return bool(frequencies[node] == 0)
        node, position = find_child(labels, first_child, node, word[position]), position + 1
        if node < 0:
            return True
    return False
