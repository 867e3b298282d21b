"""The probabilities of ClinAdapt's lexical generation rule: p(tag | last tag) and p(word | tag)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.pairs import Sentences
from normbench.tagging.features import TagCounts, fold

BOUNDARY = ""
"""The tag, and the word, before and after every sentence."""


def count_tags(sentences: Sentences) -> dict[str, Counter[str]]:
    words: dict[str, Counter[str]] = {}
    for (word, tag), count in Counter(pair for pairs in sentences for pair in pairs).items():
        words.setdefault(fold(word), Counter())[tag] += count
    return words


def kneser_ney(counts: Floats) -> Floats:
    """Interpolated p(column | row). A column of zeros stands for what was never seen."""
    contexts = np.count_nonzero(counts, axis=0).astype(float)[None]
    return _discounted(counts, _discounted(contexts, np.full(1, 1 / counts.shape[1])))


def _discounted(counts: Floats, lower_order: Floats) -> Floats:
    once, twice = (np.count_nonzero(counts == times) for times in (1, 2))
    discount = once / (once + 2 * twice) if once and twice else 0.75
    kept = np.maximum(counts - discount, 0) / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    probabilities: Floats = kept + (1 - kept.sum(axis=1, keepdims=True)) * lower_order
    return probabilities


@dataclass(frozen=True)
class Generation:
    tags: Sequence[str]
    """Beginning with `BOUNDARY`. The tables have one place more, for any other tag."""
    words: TagCounts
    next_tags: TagCounts

    @classmethod
    def estimate(cls, sentences: Sentences, tags: Sequence[str]) -> Self:
        next_tags: dict[str, Counter[str]] = {}
        for sentence in sentences:
            for tag, following in pairwise([BOUNDARY, *(tag for _, tag in sentence), BOUNDARY]):
                next_tags.setdefault(tag, Counter())[following] += 1
        return cls(tags, count_tags(sentences), next_tags)

    @cached_property
    def transitions(self) -> Floats:
        """log p(column | row)."""
        return np.log(kneser_ney(self._table([self.next_tags.get(tag, {}) for tag in self.tags])))

    def emissions(self, words: Sequence[str]) -> tuple[Floats, Ints]:
        """For each folded word, log p(word | tag) for every tag, and whether it has been seen."""
        rows = np.array([self._rows.get(word, -1) for word in words], np.int64)
        return self._emissions[rows], (rows >= 0).astype(np.int8)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {word: row for row, word in enumerate(self.words)}

    @cached_property
    def _emissions(self) -> Floats:
        return np.log(kneser_ney(self._table(list(self.words.values())).T).T).astype(np.float32)

    def _table(self, rows: Sequence[Mapping[str, int]]) -> Floats:
        columns = {tag: column for column, tag in enumerate(self.tags)}
        table = np.zeros((len(rows) + 1, len(columns) + 1))
        for row, counts in enumerate(rows):
            for tag, count in counts.items():
                table[row, columns[tag]] = count
        return table
