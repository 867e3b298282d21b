"""A back-off n-gram model, stored as an automaton."""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, find_child, load_arrays, save_arrays
from normbench.core.kernels import inlined, lean_kernel, python_when_small

UNKNOWN, BEGIN, END = 0, 1, 2
RESERVED = 3
"""Ordinary symbols are numbered from here."""

ROOT = 0
START = 1 + BEGIN


class NgramModel(NamedTuple):
    """One node for each n-gram, order by order, under a root that is the empty history.

    Every symbol has a unigram, at node `1 + symbol`. Costs are negative natural logarithms.
    """

    symbols: Ints
    """The n-gram's last symbol."""
    first_child: Ints
    """The n-grams that continue node `n` are `first_child[n]:first_child[n + 1]`."""
    costs: Floats
    backoff_costs: Floats
    shorter: Ints
    """The node of the same n-gram without its first symbol."""

    def score(self, sequences: Packed) -> Floats:
        """The cost of each sequence, between a begin and an end symbol."""
        totals = np.zeros(len(sequences.offsets) - 1)
        _score(self, sequences, totals)
        return totals

    def save(self, path: Path) -> None:
        save_arrays(path, **self._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**load_arrays(path))


@inlined
def advance(model: NgramModel, node: int, symbol: int) -> tuple[int, float]:
    """The longest n-gram that ends in `symbol` after `node`, and the cost of getting there."""
    cost = 0.0
    while node != ROOT:
        child = find_child(model.symbols, model.first_child, node, symbol)
        if child >= 0:
            return child, cost + model.costs[child]
        cost += model.backoff_costs[node]
        node = model.shorter[node]
    return 1 + symbol, cost + model.costs[1 + symbol]


@python_when_small("sequences", seconds_each=1e-5)
@lean_kernel
def _score(model: NgramModel, sequences: Packed, totals: Floats) -> None:
    for index in range(len(totals)):
        node, end = START, sequences.offsets[index + 1]
        for position in range(sequences.offsets[index], end + 1):
            node, cost = advance(model, node, sequences.codes[position] if position < end else END)
            totals[index] += cost
