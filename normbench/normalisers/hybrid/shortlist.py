"""The first pass: a weighted sum of features cuts a word's candidates to the few that matter."""

from collections.abc import Mapping

import numpy as np

from normbench.core.arrays import Floats
from normbench.normalisers.hybrid.table import COLUMN, FEATURES, Table
from normbench.normalisers.loglinear import best_first, softmax, tune_weights

_LONGEST = 8
_LEAST_LIKELY = 0.003

_BY_RULES = {
    "rule distance": -6.5,
    "letters cost": -0.25,
    "in lexicon": -1.5,
    "frequency": 1.0,
    "in word list": 1.5,
    "unlisted letters": -1.2,
    "length gained": 0.5,
    "unchanged": 0.7,
    "fixed form": 25.0,
    "from grammar": 4.0,
    "grammar cost": -1.0,
}
_BY_PAIRS = {
    "transducer cost": -0.1,
    "backward cost": -0.3,
    "training spellings": 1.0,
    "rule distance": -2.2,
    "letters cost": -0.2,
    "in lexicon": -1.5,
    "frequency": 0.7,
    "in word list": 1.5,
    "ending": -0.3,
    "unlisted letters": -1.1,
    "unchanged": 0.5,
    "length gained": 0.8,
    "spaces gained": -1.0,
    "fixed form": 7.0,
    "from grammar": 3.0,
    "grammar cost": -0.5,
}
_OF_A_SEEN_WORD = {"times seen": 1.0, "pair seen": 3.5}
_HALF_TRUSTED_PAIRS = 150
_MOST_FOR_GUESSES = 150
_STIFFNESS = 30.0


def prior_weights(pair_count: int, guessed_count: int = 0) -> Floats:
    """Rows for unseen and for seen words. Trust passes from the rules to the pairs as they grow."""
    worth = pair_count + min(guessed_count / 10, _MOST_FOR_GUESSES)
    trust = worth / (worth + _HALF_TRUSTED_PAIRS)
    unseen = trust * _vector(_BY_PAIRS) + (1 - trust) * _vector(_BY_RULES)
    return np.array([unseen, _vector(_BY_PAIRS) / 2 + _vector(_OF_A_SEEN_WORD)])


def _vector(weights: Mapping[str, float]) -> Floats:
    vector = np.zeros(len(FEATURES))
    vector[[COLUMN[name] for name in weights]] = list(weights.values())
    return vector


def fit_weights(table: Table, right: Floats, prior: Floats) -> Floats:
    """`right` says how often each row was right."""
    owners, weights = table.owners, []
    informative = (np.bincount(owners, right, len(table.words)) > 0) & (np.diff(table.offsets) > 1)
    for seen, its_prior in enumerate(prior):
        rows = np.flatnonzero(informative[owners] & (table.seen == seen))
        offsets = np.append(np.unique(owners[rows], return_index=True)[1], len(rows))
        features = table.features[rows].astype(np.float64)
        # The prior is firmer on features that vary widely, so their units do not matter.
        spread = np.square(features - table.features[table.offsets[owners[rows]]])
        stiffness = _STIFFNESS * (0.05 + spread.sum(axis=0) / max(len(rows), 1) / 10)
        weights.append(tune_weights(features, offsets, right[rows], its_prior, stiffness))
    return np.array(weights)


def shortlist(table: Table, weights: Floats, keep_word: bool = False) -> Table:
    """Each word's likely candidates, best first, with their word scores filled in."""
    probabilities = softmax((table.features * weights[table.seen]).sum(axis=1), table.offsets)
    order = best_first(probabilities, table.offsets)
    ranks = np.arange(len(order)) - table.offsets[table.owners]
    likely = (ranks < _LONGEST) & (probabilities[order] >= _LEAST_LIKELY)
    kept = order[likely | (keep_word & (table.features[order, COLUMN["unchanged"]] > 0))]
    short = table.take(kept)
    short.scores[:] = np.log(np.maximum(probabilities[kept], 1e-12))
    return short
