"""What a terminology says of the words and phrases of a sentence."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from normbench.terms.index.store import Index
from normbench.terms.index.tables import part

_LONGEST_NAME = 10
_ROWS_SAMPLED = 2000
_INSIDE_NAMES = frozenset("-/,()'’")


class Listed(NamedTuple):
    start: int
    end: int
    group: str


class Gazetteer:
    """Blind to the index's examples. They are often the training notes' own mentions, and a
    tagger that saw them would learn to trust the list and nothing else."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._groups = sorted(set(index.groups))
        self._group_of_kind = np.array(list(map(self._groups.index, index.groups)))
        self.stems = lru_cache(1 << 16)(index.forms.stems)
        self.counts = lru_cache(1 << 16)(self._counts)
        self._group_of_key = lru_cache(1 << 16)(self._look_up)

    def names(self, words: Sequence[str]) -> Iterator[Listed]:
        """From left to right, the longest runs of words that normalise to a name."""
        stems = [self.stems(word) for word in words]
        known = [
            bool(self.counts(word)) if own else word.isalpha() or word in _INSIDE_NAMES
            for word, own in zip(words, stems, strict=True)
        ]
        start = 0
        while start < len(words):
            longest, held = None, set[str]()
            for end in range(start, min(start + _LONGEST_NAME, len(words)) if stems[start] else 0):
                if not known[end]:
                    break
                if not held.issuperset(stems[end]):
                    held.update(stems[end])
                    if (group := self._group_of_key(" ".join(sorted(held)))) is not None:
                        longest = Listed(start, end + 1, group)
            if longest:
                yield longest
            start = longest.end if longest else start + 1

    def _look_up(self, key: str) -> str | None:
        index = self._index
        rows = (row for row in index.normalised[key].tolist() if index.row_standings[row])
        groups = {index.group(int(index.row_concepts[row])) for row in rows}
        return "+".join(sorted(groups)) if groups else None

    def _counts(self, word: str) -> dict[str, int]:
        """For each group, about how many of its concepts have the word in a name."""
        index, stems = self._index, self.stems(word)
        numbers = [index.words.get(stem) for stem in stems]
        if not numbers or None in numbers:
            return {}
        rows = min((part(index.word_rows, word) for word in numbers), key=len)[:_ROWS_SAMPLED]
        concepts = set(index.row_concepts[rows[index.row_standings[rows] > 0]].tolist())
        kinds = index.concept_kinds[list(concepts)]
        counts = np.bincount(self._group_of_kind[kinds]).tolist()
        return {group: count for group, count in zip(self._groups, counts, strict=False) if count}
