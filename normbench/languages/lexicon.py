"""The modern words that the methods aim at."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, load_arrays, save_arrays
from normbench.core.tokens import is_word
from normbench.fst.trie import Trie
from normbench.languages.language import Language
from normbench.languages.word_sources import wordfreq_probabilities

_UNCOUNTED_PROBABILITY = 1e-8
# Counts from a small sample would make each of its words look commoner than "the".
_SMALLEST_CORPUS = 1e6


def zipf(probabilities: Floats) -> Floats:
    """log10 of occurrences in a billion words: about 7 for "the", 1 for the rarest, 0 for none."""
    return np.log10(1 + 1e9 * probabilities).astype(np.float32)


def with_lists(
    counted: Mapping[str, float], language: Language, word_lists: Sequence[Mapping[str, float]]
) -> tuple[dict[str, float], list[str]]:
    """The `counted` probabilities and the lists' together; and the words of the lists."""
    probabilities = dict(counted)
    listed = []
    for counts in word_lists:
        total = sum(counts.values())
        total = max(total, _SMALLEST_CORPUS) if total > 1 else 1
        for entry, count in counts.items():
            if is_word(word := language.casing.fold(entry)):
                probability = count / total or _UNCOUNTED_PROBABILITY
                probabilities[word] = probabilities.get(word, 0.0) + probability
                listed.append(word)
    return probabilities, listed


class Lexicon(NamedTuple):
    trie: Trie
    frequencies: Floats
    """For each node, its word's Zipf frequency."""
    listed: Ints
    """1 for the words of a word list. wordfreq alone does not vouch for a spelling."""

    @classmethod
    def build(
        cls, language: Language, word_lists: Sequence[Mapping[str, float]], room_for: Iterable[str]
    ) -> Self:
        """`room_for` get a node but no frequency, for methods to give them one."""
        return cls.of(*with_lists(wordfreq_probabilities(language), language, word_lists), room_for)

    @classmethod
    def of(
        cls, probabilities: Mapping[str, float], listed: Sequence[str], room_for: Iterable[str]
    ) -> Self:
        words = list(probabilities)
        trie = Trie.of([*words, *room_for])
        frequencies = np.zeros(len(trie.labels), np.float32)
        frequencies[trie.find(Packed.of(words))] = zipf(np.fromiter(probabilities.values(), float))
        is_listed = np.zeros(len(trie.labels), np.int8)
        is_listed[trie.find(Packed.of(listed))] = 1
        return cls(trie, frequencies, is_listed)

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.frequencies))

    def commonest(self, count: int) -> list[str]:
        nodes = np.flatnonzero(self.frequencies)
        return self.trie.spell(nodes[np.argsort(-self.frequencies[nodes], kind="stable")[:count]])

    def with_counts(self, counts: Mapping[str, int]) -> Self:
        """Add the evidence of a modern text, whose words must have nodes already."""
        nodes = self.trie.find(Packed.of(list(counts)))
        shares = np.fromiter(counts.values(), float) / max(sum(counts.values()), 1)
        frequencies, listed = self.frequencies.copy(), self.listed.copy()
        frequencies[nodes] = np.maximum(frequencies[nodes], zipf(shares))
        listed[nodes] = 1
        frequencies[0] = listed[0] = 0
        return type(self)(self.trie, frequencies, listed)

    def save(self, path: Path) -> None:
        save_arrays(path, **self.trie._asdict(), frequencies=self.frequencies, listed=self.listed)

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        return cls(Trie(arrays.pop("labels"), arrays.pop("first_child")), **arrays)
