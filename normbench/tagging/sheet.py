"""The features of many tokens, by column.

Tokens share most of their features with others of the same word, so each group of features is
named and scored once for a whole batch. That is several times faster than going token by token.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, offsets_of, owners_of
from normbench.core.kernels import kernel
from normbench.tagging.crf import Crf, Rows

START, END = "<s>", "</s>"

_MARGIN = 2


class Values(NamedTuple):
    """A string at each place: `names[index_of[place]]`."""

    names: Sequence[str]
    index_of: Ints

    @classmethod
    def of(cls, strings: Sequence[str]) -> Self:
        numbers: dict[str, int] = defaultdict(count().__next__)
        index = np.fromiter(map(numbers.__getitem__, strings), np.int64, len(strings))
        return cls(list(numbers), index)

    @classmethod
    def padded(cls, sentences: Sequence[Sequence[str]], before: str, after: str) -> Self:
        head, tail = [before] * _MARGIN, [after] * _MARGIN
        return cls.of(list(chain.from_iterable((*head, *own, *tail) for own in sentences)))

    def renamed(self, names: Sequence[str]) -> "Values":
        distinct, index = Values.of(names)
        return Values(distinct, index[self.index_of])

    def map(self, function: Callable[[str], str]) -> "Values":
        return self.renamed(list(map(function, self.names)))

    def at(self, places: Ints) -> "Values":
        return Values(self.names, self.index_of[places])


class Column(NamedTuple):
    """Token `t` has the features `groups[index_of[t]]`."""

    groups: Sequence[Sequence[str]]
    index_of: Ints

    @classmethod
    def joining(cls, name: str, *parts: Values) -> Self:
        """One feature a token: the name, and each part's string for that token."""
        shape = [len(part.names) for part in parts]
        keys = np.ravel_multi_index([part.index_of for part in parts], shape)
        distinct, index = np.unique(keys, return_inverse=True)
        numbers = np.unravel_index(distinct, shape)
        strings = (
            map(part.names.__getitem__, own.tolist())
            for part, own in zip(parts, numbers, strict=True)
        )
        prefix = f"{name}="
        return cls([(prefix + text,) for text in map(" ".join, zip(*strings, strict=True))], index)


class Layout:
    """Sentences end to end, with margins, so that every token has neighbours."""

    def __init__(self, sentences: Sequence[Sequence[str]]) -> None:
        self.words = Values.padded(sentences, START, END)
        self.lengths = [len(sentence) for sentence in sentences]
        self.sentence_of = owners_of(offsets_of(self.lengths))
        self.places = np.arange(len(self.sentence_of)) + _MARGIN * (2 * self.sentence_of + 1)


@dataclass(frozen=True)
class Sheet:
    layout: Layout
    columns: Sequence[Column]

    def rows(self) -> Iterator[Rows]:
        """For training, which needs each token's features spelled out."""
        groups = (
            map(column.groups.__getitem__, column.index_of.tolist()) for column in self.columns
        )
        tokens = map(list, map(chain.from_iterable, zip(*groups, strict=True)))
        return (list(islice(tokens, length)) for length in self.layout.lengths)

    def tagged_by(self, crf: Crf) -> list[list[str]]:
        scores = np.zeros((len(self.layout.places), len(crf.tags)), np.float32)
        for groups, index in self.columns:
            _add_rows(scores, crf.scores(groups), index)
        return crf.best(scores, self.layout.lengths)


@kernel
def _add_rows(scores: Floats, rows: Floats, index: Ints) -> None:
    for token, row in enumerate(index):
        for tag in range(scores.shape[1]):
            scores[token, tag] += rows[row, tag]
