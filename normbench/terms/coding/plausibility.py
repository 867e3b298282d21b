"""Which names cannot be what a phrase means, however many words they share with it."""

from collections.abc import Iterable
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from normbench.core.arrays import Packed
from normbench.terms.index.store import Index
from normbench.terms.words import without_accents


class Plausibility:
    def __init__(self, index: Index) -> None:
        self._index, self._forms, profile = index, index.forms, index.profile
        self._illness = self._stems(profile.illness_words)
        self._endings = tuple(map(without_accents, profile.illness_endings))
        self._health = set(map(without_accents, profile.health_words))
        clinical = profile.clinical
        self._not_heads = profile.function_words.union(
            clinical.structure.preparations if clinical else ()
        )
        negations = clinical.negations if clinical and not index.is_first_format else ()
        self._negation_stems = self._stems(negations)
        # The "non" of non Hodgkin lymphoma is part of a word.
        self._denials = frozenset(negations).difference(profile.cues.get("denial_of_word", ()))
        self._ordinary = frozenset(profile.ordinary)
        self._special = self._stems(profile.special_cases)
        self._contraries = [
            (self._stems(one), self._stems(other))
            for pair in profile.contraries
            for one, other in (pair, pair[::-1])
        ]

    def sounds_plain(self, phrase: str) -> bool:
        """Whether nothing in it says that something is wrong, as in "blood pressure"."""
        if not (self._illness or self._endings):
            return False
        return not any(
            self._forms.stem(word) in self._illness or self._has_ending(word)
            for word in self._forms.plain_words(phrase)
        )

    def head(self, phrase: str) -> str:
        """The stem of what a phrase is about: its last word before any function word or dose."""
        words = self._forms.plain_words(phrase)
        opening = takewhile(lambda word: word.isalpha() and word not in self._not_heads, words)
        return "".join(map(self._forms.stem, list(opening)[-1:]))

    def allowed(self, phrase: str, names: Packed) -> NDArray[np.bool_]:
        """For each name, given as the numbers of its words."""
        words = self._forms.plain_words(phrase)
        stems = set(map(self._forms.stem, words))
        allowed = np.full(len(names.offsets) - 1, phrase.lower() not in self._ordinary)
        for word in self._health.intersection(words):
            allowed &= self._hold(names, {self._forms.stem(word)})
        # The name nearest to "no fever" is the very thing that it denies.
        if self._denials.intersection(phrase.lower().split()[:1]):
            allowed &= self._hold(names, self._negation_stems)
        if stems.isdisjoint(self._special):
            allowed &= ~self._hold(names, self._special)
        for own, contrary in self._contraries:
            if stems & own and not stems & contrary:
                allowed &= ~self._hold(names, contrary) | self._hold(names, own)
        return allowed

    def _has_ending(self, word: str) -> bool:
        return word.endswith(self._endings) or self._forms.respelt(word).endswith(self._endings)

    def _hold(self, names: Packed, stems: set[str]) -> NDArray[np.bool_]:
        numbers = [number for number in map(self._index.words.get, stems) if number is not None]
        return np.logical_or.reduceat(np.isin(names.codes, numbers), names.offsets[:-1])

    def _stems(self, words: Iterable[str]) -> set[str]:
        return {self._forms.stem(without_accents(word)) for word in words}
