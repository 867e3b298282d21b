"""Every word that a clinical model has heard of: how common it is, and who vouches for it."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from normbench.clinical.notes import as_array, as_strings
from normbench.core.arrays import Floats, Ints, Packed, load_arrays, save_arrays
from normbench.fst.trie import Trie

DICTIONARY, NAME, LISTED, CLINICAL, USED = 1, 2, 4, 8, 16
"""In a general dictionary in lower case; there with a capital; in a list given for training; in the
plug-in's clinical lists; common in the notes and no misspelling of anything."""

_LEAST_PROBABILITY = {DICTIONARY: 1e-8, NAME: 3e-9, LISTED: 5e-8, CLINICAL: 2e-6}
_NOTES_SHARE = 0.7
_HALF_TRUSTED_NOTES = 20_000


class Vocabulary:
    def __init__(self, words: list[str], general: Floats, counts: Ints, marks: Ints) -> None:
        self.words, self.general, self.counts, self.marks = words, general, counts, marks
        self.numbers = dict(zip(words, range(len(words)), strict=True))
        self._marks = marks.astype(np.uint8).tobytes()
        self.total = int(counts.sum())
        share = _NOTES_SHARE * self.total / (self.total + _HALF_TRUSTED_NOTES)
        probabilities = share * counts / max(self.total, 1) + (1 - share) * general + 1e-10
        for mark, least in _LEAST_PROBABILITY.items():
            probabilities += least * (marks & mark > 0)
        self.priors: Floats = np.log(probabilities)

    @classmethod
    def of(
        cls,
        general: Mapping[str, float],
        counts: Mapping[str, int],
        vouched: Mapping[int, Iterable[str]],
    ) -> Self:
        marks: dict[str, int] = {}
        for mark, words in vouched.items():
            for word in words:
                marks[word] = marks.get(word, 0) | mark
        words = sorted(filter(str.isalpha, {*general, *counts, *marks}))
        return cls(
            words,
            np.array([general.get(word, 0.0) for word in words], np.float32),
            np.array([counts.get(word, 0) for word in words], np.int32),
            np.array([marks.get(word, 0) for word in words], np.uint8),
        )

    def revised(self, counts: Mapping[str, int], used: Iterable[str]) -> Self:
        """The same words, counted anew."""
        marks = self.marks.copy()
        marks[[self.numbers[word] for word in used]] |= USED
        new_counts = np.array([counts.get(word, 0) for word in self.words], np.int32)
        revised = type(self)(self.words, self.general, new_counts, marks)
        revised.trie = self.trie
        return revised

    @cached_property
    def trie(self) -> Trie:
        return Trie.of(self.words)

    def by_node(self, values: Floats) -> Floats:
        spread = np.zeros(len(self.trie.labels), np.float32)
        spread[self.trie.find(Packed.of(self.words))] = values
        return spread

    def mark(self, word: str) -> int:
        """0 for a word that nothing vouches for."""
        number = self.numbers.get(word)
        return 0 if number is None else self._marks[number]

    def count(self, word: str) -> int:
        number = self.numbers.get(word)
        return 0 if number is None else int(self.counts[number])

    def general_probability(self, word: str) -> float:
        number = self.numbers.get(word)
        return 0.0 if number is None else float(self.general[number])

    def is_in_use(self, word: str) -> bool:
        """Whether it is more than an entry of some list."""
        return bool(
            self.mark(word) & CLINICAL or self.count(word) or self.general_probability(word)
        )

    def prior(self, word: str) -> float:
        """The log probability of a word that it holds."""
        return float(self.priors[self.numbers[word]])

    def save(self, path: Path) -> None:
        arrays = {"general": self.general, "counts": self.counts, "marks": self.marks}
        save_arrays(path, words=as_array(self.words), **arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        return cls(as_strings(arrays.pop("words")), **arrays)
