"""How often each long form is written out in the notes, and among what words."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.clinical.notes import Notes, as_array, as_strings
from normbench.core.arrays import Ints, load_arrays, offsets_of, save_arrays
from normbench.languages.clinical_profile import Profile

REACH = 10

_STEM = 6
_MOST_OCCURRENCES = 4000
_SMOOTHING = 600.0


def stem(word: str, profile: Profile) -> str:
    return profile.singular(word)[:_STEM]


class Topic(NamedTuple):
    """The log ratio of a word's chance near a long form to its chance anywhere."""

    any_word: float
    more: dict[str, float]
    """By stem, on top of `any_word`."""


class _Counts(NamedTuple):
    phrases: Ints
    stems: Ints
    """The first stands for all words that say nothing of the topic."""
    offsets: Ints
    near: Ints
    """Phrase `n` had the stems `near[offsets[n]:offsets[n + 1]]` around it."""
    times_near: Ints


class LongForms:
    def __init__(self, phrases: list[str], stems: list[str], counts: _Counts) -> None:
        self._phrases, self._stems, self._counts = phrases, stems, counts
        self._numbers = {phrase: number for number, phrase in enumerate(phrases)}
        self._shares = counts.stems / max(counts.stems[1:].sum(), 1)
        self.total = int(counts.stems.sum())

    @classmethod
    def count_in(cls, notes: Notes, phrases: Iterable[str], profile: Profile) -> Self:
        """`phrases` are symbols with spaces between them."""
        numbers = {"": 0}
        stem_of = np.array(
            [
                numbers.setdefault(
                    stem(symbol, profile) if is_topical(symbol, profile) else "", len(numbers)
                )
                for symbol in notes.symbols
            ]
        )
        totals = np.bincount(stem_of, notes.counts).astype(np.int64)
        found, counts, rows = [], [], [(np.zeros(0, np.int64),) * 2]
        for phrase in sorted(set(phrases)):
            if len(starts := notes.find(symbols := phrase.split())):
                sample = starts[:: 1 + len(starts) // _MOST_OCCURRENCES]
                around = stem_of[notes.around(sample, len(symbols), REACH)]
                found.append(phrase)
                counts.append(len(starts))
                rows.append(np.unique(around[around > 0], return_counts=True))
        near, near_counts = (
            np.concatenate(column).astype(np.int32) for column in zip(*rows, strict=True)
        )
        offsets = offsets_of([len(row[0]) for row in rows[1:]])
        return cls(
            found,
            list(numbers),
            _Counts(np.array(counts, np.int32), totals, offsets, near, near_counts),
        )

    def count(self, phrase: str) -> int:
        number = self._numbers.get(phrase)
        return 0 if number is None else int(self._counts.phrases[number])

    def topic(self, phrase: str) -> Topic:
        if (number := self._numbers.get(phrase)) is None:
            return Topic(0.0, {})
        row = slice(*self._counts.offsets[number : number + 2])
        near, counts = self._counts.near[row], self._counts.times_near[row]
        more = np.log1p(counts / (_SMOOTHING * self._shares[near]))
        stems = [self._stems[number] for number in near.tolist()]
        any_word = math.log(_SMOOTHING / (_SMOOTHING + counts.sum()))
        return Topic(any_word, dict(zip(stems, more.tolist(), strict=True)))

    def save(self, path: Path) -> None:
        save_arrays(
            path,
            phrase_names=as_array(self._phrases),
            stem_names=as_array(self._stems),
            **self._counts._asdict(),
        )

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        return cls(
            as_strings(arrays.pop("phrase_names")),
            as_strings(arrays.pop("stem_names")),
            _Counts(**arrays),
        )


def is_topical(symbol: str, profile: Profile) -> bool:
    return symbol[0].isalpha() and symbol not in profile.stop_words
