"""Hashes that tie something about a candidate to something about a token near it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Ints, Packed
from normbench.core.kernels import inlined, kernel, python_when_small

NOTHING, WORD, WORD_ENDING, FORM, ENDING, LAST_LETTER, LONG_ENDING, PAIR, CHANGE = range(9)
"""The traits of a word with a form. Stored models depend on how they are hashed."""

_TRAITS = CHANGE + 1
_BOUNDARY = 1
_EXACT_DISTANCE = 2


class Surroundings(NamedTuple):
    """The tokens of a text, each with the form that it probably has."""

    traits: Ints
    sentences: Ints
    """The number of each token's sentence. Context never reaches beyond it."""

    def ties(self, own: Ints, positions: Ints, templates: Ints) -> Ints:
        """A hash for each template and each candidate, which has traits `own` at its position."""
        return _tie_all(self.traits, self.sentences, own, positions, templates)


def templates(rows: Iterable[tuple[int, int, int]]) -> Ints:
    """Each is a trait of the candidate, a signed distance, and a trait of the token there.

    Beyond two tokens, where a neighbour stands is not told apart.
    """
    return np.array(list(rows), np.int64)


def traits_of(words: Sequence[str], forms: Sequence[str]) -> Ints:
    return _traits_of_all(Packed.of(words), Packed.of(forms))


@inlined
def _mix(state: int, value: int) -> int:
    state = (state ^ value) * 0x2545F4914F6CDD1D
    return state ^ (state >> 29)


@kernel
def _hash(codes: Ints, start: int, end: int) -> int:
    state = 0x9E3779B9
    for position in range(max(start, 0), end):
        state = _mix(state, codes[position])
    return state


@python_when_small("forms", seconds_each=1e-5)
@kernel
def _traits_of_all(words: Packed, forms: Packed) -> Ints:
    traits = np.zeros((len(words.offsets) - 1, _TRAITS), np.int64)
    for number, row in enumerate(traits):
        word = words.codes[words.offsets[number] : words.offsets[number + 1]]
        form = forms.codes[forms.offsets[number] : forms.offsets[number + 1]]
        shorter, head, tail = min(len(word), len(form)), 0, 0
        while head < shorter and word[head] == form[head]:
            head += 1
        while head + tail < shorter and word[-1 - tail] == form[-1 - tail]:
            tail += 1
        row[WORD] = _hash(word, -len(word), len(word))
        row[WORD_ENDING] = _hash(word, len(word) - 2, len(word))
        row[FORM] = _hash(form, -len(form), len(form))
        row[LAST_LETTER] = _hash(form, len(form) - 1, len(form))
        row[ENDING] = _hash(form, len(form) - 2, len(form))
        row[LONG_ENDING] = _hash(form, len(form) - 3, len(form))
        row[PAIR] = _mix(row[WORD] * 3, row[FORM])
        old, new = _hash(word, head, len(word) - tail), _hash(form, head, len(form) - tail)
        row[CHANGE] = _mix(old * 3 + (tail == 0), new)
    return traits


@python_when_small("positions", seconds_each=2e-4)
@kernel
def _tie_all(traits: Ints, sentences: Ints, own: Ints, positions: Ints, templates: Ints) -> Ints:
    hashes = np.empty((len(positions), len(templates)), np.uint32)
    for row, position in enumerate(positions):
        for column in range(len(templates)):
            mine, distance, theirs = (
                templates[column, 0],
                templates[column, 1],
                templates[column, 2],
            )
            there = position + distance
            inside = 0 <= there < len(sentences) and sentences[there] == sentences[position]
            place = distance if abs(distance) <= _EXACT_DISTANCE else _EXACT_DISTANCE + 1
            state = _mix((place * _TRAITS + mine) * _TRAITS + theirs, own[row, mine])
            hashes[row, column] = _mix(state, traits[there, theirs] if inside else _BOUNDARY) >> 32
    return hashes
