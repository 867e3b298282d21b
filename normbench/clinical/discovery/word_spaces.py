"""The method of Tengstrand et al. (2014): word spaces, a letter filter and Levenshtein ranking."""

from functools import cached_property

import numpy as np
from rapidfuzz.distance import Levenshtein

from normbench.clinical.abbreviations.definitions import is_subsequence
from normbench.clinical.notes import Notes
from normbench.core.arrays import Floats, Ints, owners_of

SPACES = ("ri", "rp", "ri_rp", "rp_ri", "ri+rp")

_DIMENSIONS, _NONZERO, _WINDOW = 1000, 8, 4
_NEIGHBOURS, _FILTER_DEPTH = 100, 3
_MOST_LONGER = 14
_MOST_WORDS = 30_000


class WordSpaces:
    """Random Indexing sums the neighbours' index vectors; Random Permutation shifts them first."""

    def __init__(self, notes: Notes, space: str) -> None:
        self._notes, self._space = notes, space
        is_word = np.array([symbol[0].isalpha() for symbol in notes.symbols])
        by_count = np.argsort(-np.where(is_word, notes.counts, 0), kind="stable")
        commonest = by_count[: min(is_word.sum(), _MOST_WORDS)]
        self._words = [notes.symbols[number] for number in commonest]
        self._row_of = np.full(len(notes.symbols), -1)
        self._row_of[commonest] = np.arange(len(commonest))
        kept = is_word[notes.ids]
        self._ids, self._owners = notes.ids[kept], owners_of(notes.stream.offsets)[kept]
        random = np.random.default_rng(0)
        self._index = random.integers(_DIMENSIONS, size=(len(notes.symbols), _NONZERO))

    @cached_property
    def _indexed(self) -> Floats:
        return self._vectors(permuted=False)

    @cached_property
    def _permuted(self) -> Floats:
        return self._vectors(permuted=True)

    def _vectors(self, *, permuted: bool) -> Floats:
        vectors = np.zeros(len(self._words) * _DIMENSIONS, np.float32)
        signs = np.resize(np.array([1, -1], np.float32), _NONZERO)
        for step in (*range(-_WINDOW, 0), *range(1, _WINDOW + 1)):
            places = np.arange(max(-step, 0), len(self._ids) - max(step, 0))
            rows = self._row_of[self._ids[places]]
            inside = (self._owners[places] == self._owners[places + step]) & (rows >= 0)
            shift = step if permuted else 0
            for column, sign in enumerate(signs):
                dimensions = self._index[self._ids[places[inside] + step], column] + shift
                np.add.at(vectors, rows[inside] * _DIMENSIONS + dimensions % _DIMENSIONS, sign)
        matrix = vectors.reshape(-1, _DIMENSIONS)
        matrix /= np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-9)
        return matrix

    def neighbours(self, word: str) -> list[str]:
        if (row := self._row_of[self._notes.numbers.get(word, 0)]) < 0:
            return []

        def cosines(name: str) -> Floats:
            vectors = self._indexed if name == "ri" else self._permuted
            similarities: Floats = vectors @ vectors[row]
            return similarities

        def top(similarities: Floats, count: int) -> Ints:
            return np.argsort(-similarities, kind="stable")[: count + 1]

        main, _, filter_name = self._space.partition("_")
        rows = top(np.sum([cosines(name) for name in main.split("+")], axis=0), _NEIGHBOURS)
        if filter_name:
            rows = rows[np.isin(rows, top(cosines(filter_name), _FILTER_DEPTH * _NEIGHBOURS))]
        return [self._words[other] for other in rows if other != row]

    def expansions(self, key: str, limit: int) -> list[tuple[str, float]]:
        """Related words first; the corpus's other words fill the list. Scores fall with rank."""
        letters = "".join(filter(str.isalnum, key))

        def ranked(words: list[str]) -> list[str]:
            passed = [
                word
                for word in words
                if word[0] == letters[0]
                and 0 < len(word) - len(letters) <= _MOST_LONGER
                and is_subsequence(letters, word)
            ]
            return sorted(passed, key=lambda word: Levenshtein.distance(letters, word))

        best = list(dict.fromkeys(ranked(self.neighbours(key)) + ranked(self._words)))[:limit]
        return [(word, 0.5**rank) for rank, word in enumerate(best, 1)]
