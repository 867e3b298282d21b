"""Candidates for the training text, each part as a model of the other parts would find them.

A model knows its own training words, so only this way do they look as new text will.
"""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, offsets_of, owners_of
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.pairs import Pair, Sentences
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.hybrid.table import Table, number_words
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)

_FOLDS = 5
_LONGEST_BLOCK = 1_000


class GoldText(NamedTuple):
    """Case-folded tokens with their right forms. One that teaches nothing stays as it is."""

    pairs: list[Pair]
    usable: Ints
    sentences: Ints

    @classmethod
    def of(cls, sentences: Sentences, data: TrainingData) -> Self:
        raw = [pair for sentence in sentences for pair in sentence]
        usable = {pair: data.usable(pair) for pair in set(raw)}
        fold = data.language.casing.fold
        return cls(
            [usable[pair] or (fold(pair[0]),) * 2 for pair in raw],
            np.array([usable[pair] is not None for pair in raw], bool),
            owners_of(offsets_of([len(sentence) for sentence in sentences])),
        )

    def words(self) -> tuple[list[str], Ints]:
        return number_words([word for word, _ in self.pairs])

    def tally(self, wanted: Ints) -> Counter[Pair]:
        return Counter(self.pairs[i] for i in np.flatnonzero(wanted & self.usable).tolist())

    def right_rows(self, table: Table, words: Ints) -> Ints:
        """For each token, which is word `words[i]` of the table, the row of its form, or -1."""
        rows = {
            key: row for row, key in enumerate(zip(table.owners.tolist(), table.forms, strict=True))
        }
        found = [
            rows.get((word, form), -1)
            for word, (_, form) in zip(words.tolist(), self.pairs, strict=True)
        ]
        return np.where(self.usable, np.array(found, np.int64), -1)


class Jackknife(NamedTuple):
    table: Table
    """A word has an entry for each fold in which it occurs."""
    words: Ints
    """For each token, its entry."""
    folds: Ints

    @classmethod
    def of(cls, text: GoldText, learn: Callable[[Mapping[Pair, int]], Sources]) -> Self:
        count = len(text.pairs)
        block = min(_LONGEST_BLOCK, -(-count // _FOLDS))
        folds = np.arange(count) // block % _FOLDS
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
