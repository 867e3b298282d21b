"""Candidates for the training text, each part as a model of the other parts would find them.

A model knows its own training words, so only this way do they look as new text will.
"""

import logging
from collections.abc import Callable, Mapping
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.pairs import Pair
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.hybrid.table import Table, number_words

log = logging.getLogger(__name__)

_FOLDS = 5
_LONGEST_BLOCK = 1_000


class Jackknife(NamedTuple):
    table: Table
    """A word has an entry for each fold in which it occurs."""
    words: Ints
    """For each token, its entry."""
    folds: Ints

    @classmethod
    def of(cls, text: GoldText, learn: Callable[[Mapping[Pair, int]], Sources]) -> Self:
        count, folds = len(text.pairs), _folds(text)
        entries, tables = np.zeros(count, np.int64), list[Table]()
        for fold in np.unique(folds).tolist():
            log.info("Finding candidates for part %d of the training text", fold + 1)
            places = np.flatnonzero(folds == fold)
            words, numbers = number_words([text.pairs[place][0] for place in places.tolist()])
            entries[places] = numbers + sum(len(table.words) for table in tables)
            sources = learn(text.tally(folds != fold))
            tables += in_parallel(sources.table, in_batches(words))
        return cls(Table.stack(tables), entries, folds)

    def times_right(self, text: GoldText) -> Floats:
        rows = text.right_rows(self.table, self.words)
        return np.bincount(rows[rows >= 0], minlength=len(self.table.forms)).astype(np.float64)


def _folds(text: GoldText) -> Ints:
    """Whole editions where there are several, since a new text will be of yet another."""
    sizes = np.bincount(text.editions)
    if np.count_nonzero(sizes) < 2:
        block = min(_LONGEST_BLOCK, -(-len(text.pairs) // _FOLDS))
        return np.arange(len(text.pairs)) // block % _FOLDS
    folds, filled = np.zeros(len(sizes), np.int64), np.zeros(_FOLDS, np.int64)
    for edition in np.argsort(-sizes, kind="stable").tolist():
        folds[edition] = filled.argmin()
        filled[folds[edition]] += sizes[edition]
    return folds[text.editions]
