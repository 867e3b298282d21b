"""Finding the transducer's path from a word to a given form."""

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, Records, as_index, lower_bound
from normbench.core.kernels import inlined, kernel, lean_kernel, python_when_small
from normbench.fst.transducer import Transducer
from normbench.lm.ngram import END, ROOT, START, UNKNOWN, advance

_CELL = np.dtype([("cost", "f8"), ("node", "i4"), ("symbol", "i4"), ("previous", "i8")])
_IMPROVISED_COST = 9.0
_MARGIN = 12.0
_NO_CHARACTER = 0x110000


def segment(transducer: Transducer, words: Packed, forms: Packed) -> tuple[Packed, Floats]:
    """The symbols that turn each word into its form, and their cost.

    Where the transducer has no symbol for a step, the unknown one stands in at a high cost.
    """
    grid = np.zeros((words.lengths.max(initial=0) + 1, forms.lengths.max(initial=0) + 1), _CELL)
    symbols = np.zeros(len(words.codes), np.int32)
    codes, offsets = transducer.outputs
    initials = np.where(np.diff(offsets) > 0, np.append(codes, -1)[offsets[:-1]], -1)
    costs = _segment_all(transducer, initials, words, forms, grid, symbols)
    return Packed(symbols, words.offsets), costs


@python_when_small("words", seconds_each=1e-4)
@kernel
def _segment_all(
    transducer: Transducer,
    initials: Ints,
    words: Packed,
    forms: Packed,
    grid: Records,
    symbols: Ints,
) -> Floats:
    costs = np.zeros(len(words.offsets) - 1)
    for pair in range(len(costs)):
        start, end = words.offsets[pair], words.offsets[pair + 1]
        word, form = (
            words.codes[start:end],
            forms.codes[forms.offsets[pair] : forms.offsets[pair + 1]],
        )
        _fill(transducer, initials, word, form, grid)
        written = len(form)
        last = grid[len(word), written]
        if last["cost"] == np.inf:
            costs[pair] = _IMPROVISED_COST * (len(word) + len(form))
            continue
        costs[pair] = last["cost"] + advance(transducer.ngrams, as_index(last["node"]), END)[1]
        for read in range(len(word), 0, -1):
            symbols[start + read - 1] = grid[read, written]["symbol"]
            written = grid[read, written]["previous"]
    return costs


@lean_kernel
def _fill(transducer: Transducer, initials: Ints, word: Ints, form: Ints, grid: Records) -> None:
    """Each cell keeps only its cheapest history, which is nearly always the right one."""
    inputs, outputs, model = transducer
    for read in range(len(word) + 1):
        for written in range(len(form) + 1):
            grid[read, written]["cost"] = np.inf
    grid[0, 0]["cost"], grid[0, 0]["node"] = 0.0, START
    for read in range(len(word)):
        first = lower_bound(inputs, 0, len(inputs), word[read])
        last = lower_bound(inputs, first, len(inputs), word[read] + 1)
        cheapest = np.inf
        for written in range(len(form) + 1):
            cheapest = min(cheapest, grid[read, written]["cost"])
        for written in range(len(form) + 1):
            cost, node = grid[read, written]["cost"], as_index(grid[read, written]["node"])
            if cost > cheapest + _MARGIN:
                continue
            # A character's symbols are sorted by output, so the one that writes nothing is first.
            if first < last and initials[first] < 0:
                after, step = advance(model, node, first)
                _relax(grid[read + 1, written], cost + step, after, first, written)
            wanted = form[written] if written < len(form) else _NO_CHARACTER
            symbol = lower_bound(initials, first, last, wanted)
            while symbol < last and initials[symbol] == wanted:
                position, end = outputs.offsets[symbol], outputs.offsets[symbol + 1]
                reached = written
                while position < end and reached < len(form):
                    if outputs.codes[position] != form[reached]:
                        break
                    position, reached = position + 1, reached + 1
                if position == end:
                    after, step = advance(model, node, symbol)
                    _relax(grid[read + 1, reached], cost + step, after, symbol, written)
                symbol += 1
            for reached in range(written, min(written + 3, len(form)) + 1):
                copies = reached > written and form[written] == word[read]
                steps = max(reached - written, 1) + 1 - copies
                _relax(
                    grid[read + 1, reached], cost + steps * _IMPROVISED_COST, ROOT, UNKNOWN, written
                )


@inlined
def _relax(cell: Records, cost: float, node: int, symbol: int, previous: int) -> None:
    if cost < cell["cost"]:
        cell["cost"], cell["node"], cell["symbol"], cell["previous"] = cost, node, symbol, previous
