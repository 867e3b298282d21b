"""Choosing among candidates by a weighted sum of their features."""

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, owners_of

_MAX_STEPS = 30


def softmax(scores: Floats, offsets: Ints) -> Floats:
    """Probabilities within each group `offsets[i]:offsets[i + 1]`."""
    owners = owners_of(offsets)
    highest = np.full(len(offsets) - 1, -np.inf)
    np.maximum.at(highest, owners, scores)
    odds = np.exp(scores - highest[owners])
    probabilities: Floats = odds / np.bincount(owners, odds)[owners]
    return probabilities


def best_first(scores: Floats, offsets: Ints) -> Ints:
    """The order that sorts each group by falling score, keeping equal ones as they stand."""
    return np.lexsort((-scores, owners_of(offsets)))


def tune_binary(features: Floats, outcomes: Bools, prior: Floats, stiffness: float) -> Floats:
    """Logistic regression, as a choice between each row and nothing."""
    paired = np.stack([features, np.zeros_like(features)], axis=1).reshape(-1, features.shape[1])
    right = np.column_stack([outcomes, ~outcomes]).ravel().astype(np.float64)
    return tune_weights(paired, np.arange(0, len(paired) + 1, 2), right, prior, stiffness)


def tune_weights(
    features: Floats, offsets: Ints, right: Floats, prior: Floats, stiffness: float | Floats
) -> Floats:
    """The weights under which the right candidates are likeliest, by Newton's method.

    `right` says how often each candidate was right. A Gaussian of precision `stiffness` holds
    the weights near `prior`, so with little or no data they stay sensible.
    """
    owners = owners_of(offsets)
    totals = np.bincount(owners, right, len(offsets) - 1)
    precision = np.broadcast_to(stiffness, prior.shape)

    def loss(weights: Floats) -> tuple[float, Floats]:
        probabilities = softmax(features @ weights, offsets)
        misfit = -right @ np.log(probabilities + 1e-300)
        return float(misfit + precision @ (weights - prior) ** 2 / 2), probabilities

    weights = prior
    current, probabilities = loss(weights)
    for _ in range(_MAX_STEPS):
        expected = probabilities * totals[owners]
        means = np.column_stack(
            [np.bincount(owners, probabilities * column, len(totals)) for column in features.T]
        )
        centred = features - means[owners]
        gradient = centred.T @ (expected - right) + precision * (weights - prior)
        curvature = centred.T @ (centred * expected[:, None]) + np.diag(precision)
        step = np.linalg.solve(curvature, gradient)
        while (trial := loss(weights - step))[0] > current + 1e-9:
            step /= 2
        gain, weights = current - trial[0], weights - step
        current, probabilities = trial
        if gain < 1e-5 * (1 + current):
            break
    # Rounded, so that the linear algebra library's last digits never show in a model.
    return np.round(weights, 5)
