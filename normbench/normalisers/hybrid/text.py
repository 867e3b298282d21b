"""The tokens that are to be normalised, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from normbench.core.arrays import Bools, Floats, Ints, offsets_of, owners_of, sums_by
from normbench.core.case import Casing
from normbench.core.tokens import MAX_TOKEN_LENGTH, is_word
from normbench.normalisers.hybrid.table import number_words

_Value = TypeVar("_Value", bound=np.generic)

LONG_DOCUMENT = 300
_SHORTEST_LIST, _HARDLY_REPEATED = 100, 0.9
_SENTENCE_ENDS = frozenset(".!?:¶\"“„«‘'(")


@dataclass(frozen=True)
class Text:
    """Each array has an entry for each token."""

    words: list[str]
    """The distinct case-folded tokens."""
    numbers: Ints
    """Which of `words` it is."""
    sentences: Ints
    documents: Ints
    """Nothing that is judged of one document depends on another."""
    capitalised: Bools

    @classmethod
    def of(
        cls, sentences: Sequence[Sequence[str]], casing: Casing, documents: Sequence[int] = ()
    ) -> Self:
        """`documents` numbers the document of each sentence, from 0 up; by default there is one."""
        tokens, written = number_words(list(chain.from_iterable(sentences)))
        # An over-long token stays as it is; cut short, it costs no time either.
        words, folded = number_words(
            [casing.fold(token)[: MAX_TOKEN_LENGTH + 1] for token in tokens]
        )
        owners = owners_of(offsets_of([len(sentence) for sentence in sentences]))
        capitalised = np.array([token[:1].isupper() for token in tokens], bool)
        numbered = np.array(documents or [0] * len(sentences), np.int64)
        return cls(words, folded[written], owners, numbered[owners], capitalised[written])

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def is_long(self) -> bool:
        """Whether this is one document, with words enough to tell what kind it is of."""
        is_one = self.documents[0] == self.documents[-1]
        return bool(is_one and len(self) >= LONG_DOCUMENT and self.is_word.any())

    def among(self, wanted: frozenset[str]) -> Bools:
        """Whether each token is one of these."""
        return np.array([word in wanted for word in self.words], bool)[self.numbers]

    @cached_property
    def is_word(self) -> Bools:
        return np.array([is_word(word) for word in self.words], bool)[self.numbers]

    @cached_property
    def lengths(self) -> Ints:
        return np.array([len(word) for word in self.words])[self.numbers]

    @cached_property
    def opens_sentence(self) -> Bools:
        return self.beside(self.among(_SENTENCE_ENDS), -1, beyond=True)

    def beside(
        self, values: NDArray[_Value], distance: int, beyond: int = False
    ) -> NDArray[_Value]:
        """For each token, the value of the one at this distance in its sentence."""
        there = np.arange(len(self)) + distance
        nearest = np.clip(there, 0, len(self) - 1)
        inside = (there == nearest) & (self.sentences[nearest] == self.sentences)
        return np.where(inside, values[nearest], beyond)

    def around(self, values: Floats, reach: int) -> Floats:
        """For each token, the sum of the values within `reach` in its sentence, its own too.

        What a window loses at one end of the sentence, it gains towards the other.
        """
        # In whole thousandths, so that running totals are exact wherever a batch begins.
        totals = offsets_of(np.round(1000 * values).astype(np.int64))
        first, end = self.window(reach)
        lost = 2 * reach + 1 - (end - first)
        first, end = self.window(reach + lost)
        sums: Floats = (totals[end] - totals[first]) / 1000
        return sums

    def window(self, reach: int | Ints) -> tuple[Ints, Ints]:
        """For each token, the first and the end of those within `reach` in its sentence."""
        offsets, places = offsets_of(np.bincount(self.sentences)), np.arange(len(self))
        return (
            np.maximum(offsets[self.sentences], places - reach),
            np.minimum(offsets[self.sentences + 1], places + reach + 1),
        )

    @cached_property
    def in_list(self) -> Bools:
        """Whether a token has no context: it is alone, or its document repeats no word."""
        tokens = self.in_document(np.ones(len(self)))
        distinct = self.in_document(1 / self.repeats)
        is_list = (tokens >= _SHORTEST_LIST) & (distinct > _HARDLY_REPEATED * tokens)
        return is_list | (sums_by(self.sentences, self.is_word)[self.sentences] <= 1)

    def in_document(self, values: Floats | Bools) -> Floats:
        """For each token, the sum of the values of its document."""
        return sums_by(self.documents, values)[self.documents]

    @cached_property
    def repeats(self) -> Ints:
        """How often each token's word stands in its document."""
        keys = self.documents * len(self.words) + self.numbers
        _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
        return counts[which]
