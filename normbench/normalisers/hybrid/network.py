"""The second pass: a small neural network that corrects the scores of a token's candidates.

It is written as plain loops, so a token's result has the same bits in any batch, on any number of
threads, and no linear algebra library is needed.
"""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, load_arrays, save_arrays
from normbench.core.kernels import in_parallel, kernel, lean_kernel

_MEMBERS = 4
_HIDDEN = 32
_EPOCHS = 6
_BATCH = 32
_RATE = 0.003
_DECAY = 0.05
_MOMENTUM, _MEMORY = 0.9, 0.99
_CLIP = 6.0
_HALF_TRUSTED_TOKENS = 1_500


class Network(NamedTuple):
    """One hidden layer over a candidate's features and their gaps to the token's average."""

    means: Floats
    scales: Floats
    weights: Floats
    """A column for each hidden unit: the weights of its inputs, its bias, and its output weight."""

    @classmethod
    def fit(
        cls, features: Floats, scores: Floats, offsets: Ints, right: Ints, tokens: Ints
    ) -> Self:
        """Learn from the given tokens, whose right rows are known, what to add to `scores`."""
        count = max(len(features), 1)
        means = features.sum(axis=0, dtype=np.float64) / count
        squares = np.einsum("ij,ij->j", features, features, dtype=np.float64) / count
        scales = 1 / np.sqrt(np.maximum(squares - means**2, 0.04))
        means, scales = means.astype(np.float32), scales.astype(np.float32)
        scores = np.ascontiguousarray(scores)

        def fit_member(seed: int) -> Floats:
            random, inputs = np.random.default_rng(seed), 2 * len(means)
            weights = random.normal(0, inputs**-0.5, (inputs + 2, _HIDDEN)).astype(np.float32)
            # Without output weights it starts as the first pass, and little data moves it little.
            weights[-2:] = 0
            order = np.concatenate([random.permutation(tokens) for _ in range(_EPOCHS)])
            _train(cls(means, scales, weights), features, scores, offsets, right, order)
            weights[-1] *= len(tokens) / (len(tokens) + _HALF_TRUSTED_TOKENS) / _MEMBERS
            return weights

        return cls(means, scales, np.hstack(in_parallel(fit_member, range(_MEMBERS))))

    def rescore(self, features: Floats, scores: Floats, offsets: Ints) -> Floats:
        return _rescore(self, features, np.ascontiguousarray(scores), offsets)

    def widened(self, place: int, count: int) -> Self:
        """The same network, deaf to `count` more features that are inserted at `place`."""
        places, width = np.full(count, place), len(self.means)
        return type(self)(
            np.insert(self.means, places, 0),
            np.insert(self.scales, places, 0),
            np.insert(self.weights, np.append(places, width + places), 0, axis=0),
        )

    def save(self, path: Path) -> None:
        save_arrays(path, **self._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**load_arrays(path))


@kernel
def _buffers(network: Network, offsets: Ints) -> tuple[Floats, Floats, Floats]:
    """Room for the inputs, the hidden units and the results of the largest token."""
    rows = 0
    for token in range(len(offsets) - 1):
        rows = max(rows, offsets[token + 1] - offsets[token])
    inputs, units = network.weights.shape[0] - 1, network.weights.shape[1]
    return np.ones((rows, inputs), np.float32), np.ones((rows, units), np.float32), np.ones(rows)


@lean_kernel
def _forward(
    network: Network, features: Floats, scores: Floats, inputs: Floats, hidden: Floats, out: Floats
) -> None:
    """One token. The last input stays 1, for the biases."""
    means, scales, weights = network
    width, total = len(means), 0.0
    for row in range(len(scores)):
        out[row] = np.exp(scores[row])
        total += out[row]
    for column in range(width):
        average = 0.0
        for row in range(len(scores)):
            value = (features[row, column] - means[column]) * scales[column]
            inputs[row, column] = min(max(value, -_CLIP), _CLIP)
            average += out[row] * features[row, column]
        for row in range(len(scores)):
            gap = (features[row, column] - average / total) * scales[column]
            inputs[row, width + column] = min(max(2 * gap, -_CLIP), _CLIP)
    for row in range(len(scores)):
        for unit in range(weights.shape[1]):
            hidden[row, unit] = 0
        for column in range(inputs.shape[1]):
            value = inputs[row, column]
            for unit in range(weights.shape[1]):
                hidden[row, unit] += value * weights[column, unit]
        out[row] = scores[row]
        for unit in range(weights.shape[1]):
            out[row] += max(hidden[row, unit], 0) * weights[-1, unit]


@kernel
def _rescore(network: Network, features: Floats, scores: Floats, offsets: Ints) -> Floats:
    inputs, hidden, _ = _buffers(network, offsets)
    rescored = np.zeros(len(scores))
    for token in range(len(offsets) - 1):
        start, end = offsets[token], offsets[token + 1]
        _forward(network, features[start:end], scores[start:end], inputs, hidden, rescored[start:])
    return rescored


@kernel
def _train(
    network: Network, features: Floats, scores: Floats, offsets: Ints, right: Ints, order: Ints
) -> None:
    """Adam on the cross-entropy of each token's softmax, at a rate that falls to nothing."""
    weights = network.weights
    inputs, hidden, odds = _buffers(network, offsets)
    gradient = np.zeros(weights.shape, np.float32)
    moments = np.zeros((2, *weights.shape), np.float32)
    for number, token in enumerate(order):
        start, end = offsets[token], offsets[token + 1]
        _forward(network, features[start:end], scores[start:end], inputs, hidden, odds)
        total = 0.0
        for row in range(end - start):
            odds[row] = np.exp(min(max(odds[row], -100.0), 100.0))
            total += odds[row]
        for row in range(end - start):
            error = np.float32(odds[row] / total - (start + row == right[token]))
            if abs(error) > 0.001:
                _backward(weights, inputs[row], hidden[row], error, gradient)
        if (number + 1) % _BATCH == 0:
            _step(weights, gradient, moments, np.float32(_RATE * (1 - number / len(order))))


@lean_kernel
def _backward(
    weights: Floats, inputs: Floats, hidden: Floats, error: np.float32, gradient: Floats
) -> None:
    for unit in range(len(hidden)):
        active = hidden[unit] > 0
        gradient[-1, unit] += error * hidden[unit] * active
        hidden[unit] = error * weights[-1, unit] * active
    for column in range(len(inputs)):
        value = inputs[column]
        for unit in range(len(hidden)):
            gradient[column, unit] += value * hidden[unit]


@kernel
def _step(weights: Floats, gradient: Floats, moments: Floats, rate: np.float32) -> None:
    momentum, memory, decay = np.float32(_MOMENTUM), np.float32(_MEMORY), np.float32(_DECAY)
    one, tiny = np.float32(1), np.float32(1e-12)
    for row in range(weights.shape[0]):
        for unit in range(weights.shape[1]):
            slope = gradient[row, unit] + tiny
            mean = momentum * moments[0, row, unit] + (one - momentum) * slope
            square = memory * moments[1, row, unit] + (one - memory) * slope * slope + tiny
            moments[0, row, unit], moments[1, row, unit], gradient[row, unit] = mean, square, 0
            weights[row, unit] -= rate * (mean / np.sqrt(square) + decay * weights[row, unit])
