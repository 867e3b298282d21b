"""The words of an index that may stand for a given word."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA, Prefix

from normbench.core.arrays import Floats, Ints
from normbench.terms.index.store import Index, trigrams

_SHORTLIST = 24
_MOST_ALIKE = 10
_LEAST_LIKENESS = 0.3


class Alike(NamedTuple):
    words: Ints
    likeness: Floats
    """1 for the word itself."""
    number: int | None
    """Of the word itself, if the index has it."""


class WordLikeness:
    def __init__(self, index: Index, is_word: Callable[[str], bool] = lambda _: False) -> None:
        """`is_word` tells the stems of right words, which are not taken for misspellings."""
        self._index, self._is_word = index, is_word
        self.alike = lru_cache(1 << 15)(self._alike)

    def _alike(self, stem: str) -> Alike:
        index = self._index
        number = index.words.get(stem)
        found = self._by_spelling(stem, known=number is not None or self._is_word(stem))
        if number is not None:
            start, end = index.substitutes.offsets[number : number + 2]
            others = index.substitutes.codes[start:end].tolist()
            for other, share in zip(others, index.substitute_strengths[start:end], strict=True):
                if not (stem.isdigit() and index.words.restore_key(other).isdigit()):
                    spelt = found.get(other, 0.0)
                    found[other] = spelt + (1 - spelt) * min(0.9, 2.2 * float(share) ** 0.4)
            found[number] = 1.0
        best = sorted(found.items(), key=lambda item: -item[1])[:_MOST_ALIKE]
        best = [item for item in best if item[1] >= _LEAST_LIKENESS]
        words = np.array([word for word, _ in best], np.int64)
        return Alike(words, np.array([likeness for _, likeness in best], np.float32), number)

    def _by_spelling(self, stem: str, known: bool) -> dict[int, float]:
        if not (pieces := trigrams(stem)):
            return {}
        index = self._index
        postings = np.concatenate([index.trigrams[piece] for piece in pieces])
        words, shared = np.unique(postings, return_counts=True)
        overlaps = 2 * shared / (len(pieces) + index.word_trigrams[words])
        best = top(overlaps, _SHORTLIST)
        found = {}
        for word, overlap in zip(words[best].tolist(), overlaps[best].tolist(), strict=True):
            other = index.words.restore_key(word)
            lengths = sorted((len(stem), len(other)))
            likeness = overlap
            # Among short words, one letter's difference is another word: bread and break.
            prefix = Prefix.similarity(stem, other)
            if prefix >= max(4 if prefix == lengths[0] else 5, lengths[0] - 2):
                likeness = max(likeness, (prefix / lengths[1]) ** 0.5 * 0.9)
            if not known and lengths[0] > 5:
                likeness = max(likeness, 1 - 1.3 * OSA.distance(stem, other) / lengths[1])
            if likeness > 0.4 and not self._is_another_word(stem, other):
                found[word] = min(likeness, 0.95) ** (1.5 if known else 1)
        return found

    def _is_another_word(self, stem: str, other: str) -> bool:
        """Hepatomegaly only ends like splenomegaly, but an adenocarcinoma is a carcinoma."""
        if self._index.forms.are_opposed(stem, other):
            return True
        if self._index.is_first_format or stem.endswith(other):
            return False
        return stem[0] != other[0] and OSA.distance(stem, other) > 2


def top(values: Floats, count: int) -> Ints:
    """The places of the largest values, largest first. Equal ones keep their order."""
    places = np.arange(len(values))
    if len(values) > count:
        places = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return places[np.argsort(-values[places], kind="stable")[:count]]
