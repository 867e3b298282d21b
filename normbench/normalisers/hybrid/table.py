"""Words with their candidate forms, a row of features for each."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, offsets_of, owners_of

FEATURES = (
    # What the pairs say of this very word.
    "times seen",
    "pair seen",
    "word times seen",
    # What they say of spelling in general.
    "transducer cost",
    "backward cost",
    "bigram cost",
    "training letters cost",
    "in training",
    "training frequency",
    "training spellings",
    "training compound",
    "training stem",
    "training ending",
    "training unlisted letters",
    # What the lexicon says.
    "letters cost",
    "in lexicon",
    "frequency",
    "in word list",
    "compound",
    "stem",
    "ending",
    "unlisted letters",
    # What the plug-in and the user's grammar say.
    "rule distance",
    "fixed form",
    "from grammar",
    "grammar cost",
    # The change itself.
    "edit distance",
    "unchanged",
    "unchanged frequency",
    "length gained",
    "spaces gained",
    "word length",
    "word frequency",
    # The log probability out of context, once all of the above have been weighed.
    "word score",
    # What the dictionaries say. Models of format version 1 end before these.
    "standard",
    "name",
    "family",
    "accepted",
    "accepted compound",
    "unchanged standard",
)
"""The columns of a table. Stored models depend on their order and meaning."""

COLUMN = {name: number for number, name in enumerate(FEATURES)}


def number_words(tokens: Sequence[str]) -> tuple[list[str], Ints]:
    """The distinct words, and which of them each token is."""
    numbers = {word: number for number, word in enumerate(dict.fromkeys(tokens))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, tokens), np.int64, len(tokens))


class Table(NamedTuple):
    """The candidates of word `i` are the rows `offsets[i]:offsets[i + 1]`."""

    words: Sequence[str]
    forms: Sequence[str]
    offsets: Ints
    features: Floats

    @property
    def owners(self) -> Ints:
        return owners_of(self.offsets)

    @property
    def seen(self) -> Ints:
        """For each row, 1 if the training pairs hold its word."""
        return (self.features[:, COLUMN["word times seen"]] > 0).astype(np.int64)

    @property
    def scores(self) -> Floats:
        return self.features[:, COLUMN["word score"]]

    def take(self, rows: Ints) -> Self:
        """The given rows, which must keep their words in order."""
        offsets = offsets_of(np.bincount(self.owners[rows], minlength=len(self.words)))
        forms = [self.forms[row] for row in rows.tolist()]
        return type(self)(self.words, forms, offsets, self.features[rows])

    @classmethod
    def stack(cls, tables: Sequence[Self]) -> Self:
        return cls(
            list(chain.from_iterable(table.words for table in tables)),
            list(chain.from_iterable(table.forms for table in tables)),
            offsets_of(np.concatenate([np.diff(table.offsets) for table in tables])),
            np.concatenate([table.features for table in tables]),
        )
