"""The probability of every likely span of a sentence, under a linear-chain CRF."""

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.kernels import kernel

_LEAST = 0.01


@kernel
def span_chances(scores: Floats, transitions: Floats, tags: Ints) -> list[tuple[int, int, float]]:
    """Each as start, end and probability. `tags` are the numbers of B, I, E and S, or -1."""
    length, size = scores.shape
    odds, steps = np.empty((length, size)), np.exp(transitions.astype(np.float64))
    for token in range(length):
        highest = -np.inf
        for tag in range(size):
            highest = max(highest, scores[token, tag])
        for tag in range(size):
            odds[token, tag] = np.exp(scores[token, tag] - highest)
    forward, backward = np.zeros((length, size)), np.zeros((length, size))
    for token in range(length):
        total = 0.0
        for tag in range(size):
            reach = 0.0 if token else 1.0
            for before in range(size if token else 0):
                reach += forward[token - 1, before] * steps[before, tag]
            forward[token, tag] = reach * odds[token, tag]
            total += forward[token, tag]
        for tag in range(size):
            forward[token, tag] /= total
            odds[token, tag] /= total
    for token in range(length - 1, -1, -1):
        for tag in range(size):
            onward = 1.0 if token == length - 1 else 0.0
            for after in range(0 if token == length - 1 else size):
                onward += steps[tag, after] * odds[token + 1, after] * backward[token + 1, after]
            backward[token, tag] = onward

    found = [(0, 0, 0.0) for _ in range(0)]
    begin, inside, end, single = tags[0], tags[1], tags[2], tags[3]
    for start in range(length):
        if single >= 0 and forward[start, single] * backward[start, single] > _LEAST:
            found.append((start, start + 1, forward[start, single] * backward[start, single]))
        if begin < 0 or end < 0:
            continue
        so_far, tag = forward[start, begin], begin
        for token in range(start + 1, length):
            if so_far * backward[token - 1, tag] < _LEAST:
                break
            chance = so_far * steps[tag, end] * odds[token, end] * backward[token, end]
            if chance > _LEAST:
                found.append((start, token + 1, chance))
            if inside < 0:
                break
            so_far, tag = so_far * steps[tag, inside] * odds[token, inside], inside
    return found
