"""Words near a token that speak for one of its forms: a sparse linear model over hashes.

Close neighbours give the grammar. Distant ones give the writer, whose habits decide many cases.
"""

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.kernels import kernel
from normbench.normalisers.hybrid.neighbours import (
    CHANGE,
    ENDING,
    FORM,
    LAST_LETTER,
    NOTHING,
    PAIR,
    WORD,
    WORD_ENDING,
    Surroundings,
    templates,
)

_WINDOW = 10
_DISTANT = [distance for distance in range(-_WINDOW, _WINDOW + 1) if abs(distance) > 2]
_CLOSE_TIES = [
    (CHANGE, 0, NOTHING),
    (CHANGE, 0, WORD_ENDING),
    *(
        (mine, distance, theirs)
        for distance in (-2, -1, 1, 2)
        for mine, theirs in [(PAIR, WORD), (FORM, FORM), (FORM, ENDING), (LAST_LETTER, FORM)]
    ),
    *(
        (mine, distance, theirs)
        for distance in (-1, 1)
        for mine, theirs in [
            (FORM, LAST_LETTER),
            (CHANGE, FORM),
            (CHANGE, WORD_ENDING),
            (ENDING, FORM),
            (ENDING, ENDING),
            (LAST_LETTER, LAST_LETTER),
        ]
    ),
]
_DISTANT_TIES = [(mine, distance, WORD) for distance in _DISTANT for mine in (FORM, CHANGE)]
_TEMPLATES = templates([*_CLOSE_TIES, *_DISTANT_TIES])
_EPOCHS = 2
_RATE = 0.1
_MOST_BITS = 21


def find_cues(text: Surroundings, own: Ints, positions: Ints) -> Ints:
    return text.ties(own, positions, _TEMPLATES)


def fit_cue_weights(cues: Ints, scores: Floats, offsets: Ints, right: Ints, tokens: Ints) -> Floats:
    """What each cue adds to `scores`, learned from the given tokens, whose right rows are known."""
    weights = np.zeros(1 << min(int(cues.size).bit_length() + 1, _MOST_BITS), np.float32)
    random = np.random.default_rng(0)
    order = np.concatenate([random.permutation(tokens) for _ in range(_EPOCHS)])
    _adagrad(weights, cues, np.ascontiguousarray(scores), offsets, right, order)
    return weights


def weigh_cues(weights: Floats, cues: Ints) -> Floats:
    """For each candidate, the sums over its close and over its distant cues."""
    return _sum_up(weights, cues, len(_CLOSE_TIES))


@kernel
def _sum_up(weights: Floats, cues: Ints, close: int) -> Floats:
    sums = np.zeros((len(cues), 2), np.float32)
    for row in range(len(cues)):
        for column in range(cues.shape[1]):
            sums[row, int(column >= close)] += weights[cues[row, column] & (len(weights) - 1)]
    return sums


@kernel
def _adagrad(
    weights: Floats, cues: Ints, scores: Floats, offsets: Ints, right: Ints, order: Ints
) -> None:
    squares, mask = np.full(len(weights), 0.5, np.float32), len(weights) - 1
    odds = np.zeros(len(scores))
    for token in order:
        total = 0.0
        for row in range(offsets[token], offsets[token + 1]):
            score = 0.0 + scores[row]
            for column in range(cues.shape[1]):
                score += weights[cues[row, column] & mask]
            odds[row] = np.exp(min(score, 100.0))
            total += odds[row]
        for row in range(offsets[token], offsets[token + 1]):
            gradient = odds[row] / total - (row == right[token])
            if abs(gradient) > 0.002:
                for column in range(cues.shape[1]):
                    slot = cues[row, column] & mask
                    squares[slot] += gradient * gradient
                    weights[slot] -= _RATE * gradient / np.sqrt(squares[slot])
