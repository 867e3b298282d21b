"""Telling the notes' own frequent misspellings from their frequent unlisted words."""

import math

import numpy as np

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.notes import Notes
from normbench.clinical.spelling.channel import NATS, accents_gained
from normbench.clinical.spelling.speller import Speller
from normbench.clinical.spelling.word_parts import WordParts

_FREQUENT, _SHORTEST = 3, 4
_SHORT, _ENOUGH = 6, 10
_ONE_EDIT, _LIKELY_SLIP = 0.8, 0.5
_SHARED_CONTEXTS = 0.6
_HABIT, _LEAST_MAJORITY = 0.5, 0.5
_GENERAL_SHARE = 0.05
_WELL_BUILT = 7.0
_NO_COINCIDENCE = 12
"""Different words of this length are hardly ever one edit apart."""


def sort_frequent_words(
    notes: Notes, knowledge: Knowledge, speller: Speller
) -> tuple[dict[str, str], list[str]]:
    """The frequent unlisted words that are misspelt, with their cures; and those that are right."""
    frequent = [
        word
        for word, count in sorted(notes.word_counts().items(), key=lambda item: -item[1])
        if count >= _FREQUENT and word.isalpha() and not knowledge.vocabulary.mark(word)
    ]
    suspects = [w for w in frequent if len(w) >= _SHORTEST and w not in knowledge.inventory]
    judge, errors = _Judge(notes, knowledge), dict[str, str]()
    for word, near in zip(suspects, speller.neighbours(suspects, _ONE_EDIT), strict=True):
        odds = {form: judge.odds(word, form, cost) for form, cost in near.items()}
        form = max(odds, key=odds.__getitem__, default=word)
        if odds.get(form, 0) > 0 and judge.confirms(word, form) and not speller.is_right(word):
            errors[word] = errors.get(form, form)
    cures = {word: errors.get(form, form) for word, form in errors.items()}
    errors = {word: form for word, form in cures.items() if form != word}
    return errors, [word for word in frequent if word not in errors]


class _Judge:
    def __init__(self, notes: Notes, knowledge: Knowledge) -> None:
        self._notes, self._knowledge, self._vocabulary = notes, knowledge, knowledge.vocabulary
        self._parts = WordParts(knowledge.profile, knowledge.vocabulary)

    def odds(self, word: str, form: str, distance: float) -> float:
        """Above 0, the word is rare enough beside the form to be a misspelling of it."""
        vocabulary = self._vocabulary
        gained = accents_gained(word, form)
        is_sound = gained > 0 and (vocabulary.mark(form) or self._parts.score(form) > -math.inf)
        # A keyboard or a code page can lose an accent more often than not.
        if is_sound and not vocabulary.general_probability(word):
            return math.log(2 + vocabulary.count(form))
        count, form_count = vocabulary.count(word), vocabulary.count(form)
        general = vocabulary.general_probability
        if gained < 0 or not form_count or general(word) > _GENERAL_SHARE * general(form):
            return -1.0
        # The oftener it occurs, the more the test of its contexts is worth.
        needed = max(NATS * distance - _HABIT - math.log(count), _LEAST_MAJORITY)
        odds = math.log(form_count / count) - needed
        # Against a listed word, a likely slip is one however common it is.
        is_slip = vocabulary.mark(form) and distance <= _LIKELY_SLIP and len(word) > _SHORT
        return max(odds, _LIKELY_SLIP - distance + 0.01) if is_slip and count >= _ENOUGH else odds

    def confirms(self, word: str, form: str) -> bool:
        if self._knowledge.guard.reverses(word, form):
            return False
        if self._parts.score(word) > self._vocabulary.prior(form) - _WELL_BUILT:
            return False
        if accents_gained(word, form):
            return True
        if self._parts.is_inflection(word, form):
            return False
        # Short words have many neighbours, and a few contexts are shared by chance.
        if len(word) <= _SHORT and self._vocabulary.count(word) < _ENOUGH:
            return False
        return len(word) >= _NO_COINCIDENCE or self._shares_contexts(word, form)

    def _shares_contexts(self, word: str, form: str) -> bool:
        """Whether the word's neighbours, on each side, are mostly the form's too."""
        notes = self._notes
        own, others = (notes.around(notes.find([symbol]), 1, 1) for symbol in (word, form))
        shares = (np.isin(own[:, side], others[:, side]).mean() for side in (0, 1))
        return all(share >= _SHARED_CONTEXTS for share in shares)
