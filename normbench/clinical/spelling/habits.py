"""Telling the notes' own frequent misspellings from their frequent unlisted words."""

import math

import numpy as np

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.notes import Notes
from normbench.clinical.spelling.channel import NATS
from normbench.clinical.spelling.speller import Speller
from normbench.clinical.spelling.word_parts import WordParts

FREQUENT = 3

_ONE_EDIT, _ACCENTS = 0.8, 0.3
_SHORTEST = 5
_SHARED_CONTEXTS = 0.6
_HABIT, _LEAST_MAJORITY = 0.5, 0.5


def sort_frequent_words(
    notes: Notes, knowledge: Knowledge, speller: Speller
) -> tuple[dict[str, str], list[str]]:
    """The frequent unlisted words that are misspelt, with their cures; and those that are right."""
    vocabulary, counts = knowledge.vocabulary, notes.word_counts()
    parts = WordParts(knowledge.profile, vocabulary)
    frequent = [
        word
        for word, count in sorted(counts.items(), key=lambda item: -item[1])
        if count >= FREQUENT and word.isalpha() and not vocabulary.mark(word)
    ]
    suspects = [w for w in frequent if len(w) >= _SHORTEST and w not in knowledge.inventory]
    errors: dict[str, str] = {}

    def odds(word: str, form: str, distance: float) -> float:
        """Above 0, the word is rare enough beside the form to be a misspelling of it."""
        if (
            distance <= _ACCENTS
            and vocabulary.mark(form)
            and not vocabulary.general_probability(word)
        ):
            return 1.0
        if form in errors or counts.get(form, 0) <= counts[word]:
            return -1.0
        in_general = vocabulary.general_probability(word), vocabulary.general_probability(form)
        if in_general[0] > 0.05 * in_general[1]:
            return -1.0
        # The oftener it occurs, the more the test of its contexts is worth.
        needed = max(NATS * distance - _HABIT - math.log(counts[word]), _LEAST_MAJORITY)
        return math.log(counts[form] / counts[word]) - needed

    for word, near in zip(suspects, speller.neighbours(suspects, _ONE_EDIT), strict=True):
        form = max(near, key=lambda form: odds(word, form, near[form]), default=None)
        if (
            form is None
            or odds(word, form, near[form]) <= 0
            or knowledge.guard.reverses(word, form)
        ):
            continue
        is_accent = near[form] <= _ACCENTS
        if parts.is_inflection(word, form):
            continue
        if (
            is_accent or _shared_contexts(notes, word, form) >= _SHARED_CONTEXTS
        ) and not speller.is_right(word):
            errors[word] = form
    return errors, [word for word in frequent if word not in errors]


def _shared_contexts(notes: Notes, word: str, form: str) -> float:
    """How often the word's neighbours are the form's too, on the side where they are less so."""
    its, others = (notes.around(notes.find([symbol]), 1, 1) for symbol in (word, form))
    return min(float(np.isin(its[:, side], others[:, side]).mean()) for side in (0, 1))
