"""From a candidate's share among its rivals to the chance that it is right.

The two differ most where the right form is not among the candidates at all.
"""

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.normalisers.hybrid.table import COLUMN
from normbench.normalisers.loglinear import tune_weights

_SIGNS = ("pair seen", "times seen", "in lexicon", "in training", "unchanged", "edit distance")
_COLUMNS = [COLUMN[name] for name in _SIGNS]
_NEVER_SURER = 0.99
_STIFFNESS = 20.0

# The weights of the share's log odds, of a constant, and of the signs, before any are learned.
WITH_PAIRS = np.array([0.6, -0.8, 0.5, 0.5, 0.8, 0.3, 0.0, -0.2])
WITHOUT_PAIRS = np.array([0.9, -0.8, 0.0, 0.0, 1.0, 0.0, -0.9, -0.1])


def _inputs(shares: Floats, features: Floats) -> Floats:
    odds = _NEVER_SURER * shares / (1 - _NEVER_SURER * shares)
    return np.column_stack([np.log(odds), np.ones(len(shares)), features[:, _COLUMNS]])


def fit_calibration(shares: Floats, features: Floats, right: Ints, prior: Floats) -> Floats:
    """Logistic regression on each token's first candidate, as a choice between it and nothing."""
    inputs = _inputs(shares, features)
    rows = np.stack([inputs, np.zeros_like(inputs)], axis=1).reshape(-1, inputs.shape[1])
    outcomes = np.column_stack([right, ~right]).ravel().astype(np.float64)
    return tune_weights(rows, np.arange(0, len(rows) + 1, 2), outcomes, prior, _STIFFNESS)


def chances(shares: Floats, features: Floats, weights: Floats) -> Floats:
    result: Floats = 1 / (1 + np.exp(-(_inputs(shares, features) * weights).sum(axis=1)))
    return result
