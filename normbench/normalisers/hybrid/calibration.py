"""From a candidate's share among its rivals to the chance that it is right.

The two differ most where the right form is not among the candidates at all.
"""

import numpy as np

from normbench.core.arrays import Bools, Floats
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.loglinear import tune_binary

_SIGNS = (
    *("pair seen", "times seen", "in lexicon", "in training", "unchanged", "edit distance"),
    "standard",
)
_NEVER_SURER = 0.99
_STIFFNESS = 20.0
_USUAL_DOUBT, _USUAL_TOKENS = 0.08, 30

# The weights of the share's log odds, of a constant, of the signs, and of the document's doubt.
WITH_PAIRS = np.array([0.6, -0.8, 0.5, 0.5, 0.8, 0.3, 0.0, -0.2, 0.0, 0.0])
WITHOUT_PAIRS = np.array([0.9, -0.3, 0.5, 0.5, 0.1, 0.0, -0.8, -0.2, 0.7, -0.4])


def widened(weights: Floats) -> Floats:
    """A model of format version 1 lacks the last weights."""
    return np.pad(weights, (0, len(WITH_PAIRS) - len(weights)))


def inputs(opinion: Opinion, text: Text) -> Floats:
    """A row for each token's first candidate."""
    shares = opinion.shares[opinion.best]
    odds = _NEVER_SURER * shares / (1 - _NEVER_SURER * shares)
    signs = {name: opinion.sign(name)[opinion.best] for name in _SIGNS}
    # Where many words end up unknown or unsure, the others are less often right too.
    is_word = text.is_word
    doubts = (1 - shares * np.maximum(signs["standard"], signs["pair seen"])) * is_word
    doubt = text.in_document(doubts) + _USUAL_DOUBT * _USUAL_TOKENS
    doubt /= _USUAL_DOUBT * (text.in_document(is_word) + _USUAL_TOKENS)
    return np.column_stack([np.log(odds), np.ones(len(shares)), *signs.values(), np.log(doubt)])


def fit_calibration(rows: Floats, right: Bools, prior: Floats) -> Floats:
    """`right` says of each of some `inputs` whether its candidate was right."""
    return tune_binary(rows, right, prior, _STIFFNESS)


def confidences(opinion: Opinion, text: Text, weights: Floats) -> Floats:
    """For each place. The first candidate's is calibrated; the others shrink to fit beside it."""
    shares = opinion.shares[opinion.best]
    chance = 1 / (1 + np.exp(-(inputs(opinion, text) * weights).sum(axis=1)))
    scale = np.minimum(chance / shares, (1 - chance) / np.maximum(1 - shares, 1e-9))
    scaled: Floats = opinion.shares * scale[opinion.tokens]
    scaled[opinion.best] = chance
    return np.round(scaled, 4)
