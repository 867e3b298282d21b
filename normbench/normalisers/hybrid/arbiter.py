"""Weighing what some pairs say of a token against what was known before them."""

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, offsets_of
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.loglinear import softmax, tune_weights

_CASES = _NEW_LOST, _NEW_OLD, _NEW_RIGHT, _SEEN_OLD, _SEEN_RIGHT, _SEEN_IN_DOUBT = range(6)
"""A word is new to the pairs or seen in them. No modern word was known for it (lost), or one was
(old), or it is one itself (right), or the plug-in says that its neighbours decide (in doubt).
A new word that is in doubt counts as right."""

_NEVER, _SELDOM = 1e-4, 0.03
_COMMON = 4.0
_UNCHANGED, _CAUTION = 2, (1.2, 0.6)
_STIFFNESS = 20.0
_PROOF = 2.0
"""How many standard deviations a gain on new words must have."""

# A row for each case, and a column for each sign that `Dispute` lists. The values were chosen on
# dev data of nine languages, the last table by leaving out one edition at a time.
FROM_A_LIST = np.array(
    [
        [0.1, 0.15, 0.5, 0.0, 0.0, 0.0, 0.0, 0.8, 0.2, -0.2],
        [0.0, 0.05, 0.5, 0.0, 0.0, 0.0, 0.0, 1.3, 0.4, -0.4],
        [1.0, 0.00, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        [0.2, 0.10, 0.0, 3.5, 1.5, 0.3, 0.0, 0.0, 0.0, 0.0],
        [0.3, 0.10, 1.0, 1.8, 2.5, 0.5, 1.4, 0.0, 0.0, 0.0],
        [0.9, 0.00, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0],
    ]
)
FROM_RUNNING_TEXT = np.array(
    [
        [0.1, 0.15, 0.4, 0.0, 0.0, 0.0, 0.0, 0.4, 0.4, 0.0],
        [0.0, 0.10, 0.4, 0.0, 0.0, 0.0, 0.0, 1.1, 0.5, -0.4],
        [0.1, 0.30, 0.0, 0.0, 0.0, 0.0, 0.2, 0.9, 0.4, -0.1],
        [0.0, 0.45, 0.2, 1.5, 1.3, 0.0, 0.0, 0.5, 0.0, 0.0],
        [0.5, 0.30, 0.0, 1.3, 0.5, 0.4, 0.0, 0.0, 0.0, 0.0],
        [0.9, 0.10, 0.0, 0.0, 0.3, 0.0, 0.0, 0.0, 0.0, 0.0],
    ]
)
FROM_OTHER_EDITIONS = np.array(
    [
        [-0.1, 0.0, -0.7, 0.0, 0.0, 0.0, 0.2, 1.5, 0.8, -0.2],
        [0.0, -0.1, -0.2, 0.0, 0.0, 0.0, 0.3, 1.1, 0.9, -0.3],
        [0.2, 0.2, -0.2, 0.0, 0.0, 0.0, 0.3, 0.7, 0.4, -0.1],
        [0.1, 0.4, 0.2, 0.2, 0.1, 0.1, 0.0, 0.4, 0.2, 0.0],
        [0.1, 0.4, 0.1, 0.0, 0.0, 0.2, 0.5, 0.4, 0.2, -0.1],
        [0.9, 0.2, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.2, 0.0],
    ]
)


def only_for_seen_words(weights: Floats) -> Floats:
    return _unmoved(weights, [_NEW_LOST, _NEW_OLD, _NEW_RIGHT])


def in_place_of_rules(weights: Floats) -> Floats:
    """With a lexicon but no rules, only the pairs know how a new old word is to be respelt."""
    trusting = weights.copy()
    trusting[[_NEW_LOST, _NEW_OLD]] = 0
    trusting[[_NEW_LOST, _NEW_OLD], :2] = 0.05, 0.95
    return trusting


def cautious(weights: Floats) -> Floats:
    """Spoiling a right word costs the user more than leaving a wrong one."""
    biased = weights.copy()
    biased[[_NEW_RIGHT, _SEEN_RIGHT], _UNCHANGED] += _CAUTION
    return biased


def only_for_old_words(weights: Floats) -> Floats:
    return _unmoved(weights, [_NEW_RIGHT, _SEEN_RIGHT, _SEEN_IN_DOUBT])


def _unmoved(weights: Floats, cases: list[int]) -> Floats:
    """In these cases, what was known stands."""
    unmoved = weights.copy()
    unmoved[cases] = 0
    unmoved[cases, 0] = 1
    return unmoved


class Dispute:
    """Two opinions of the same text, with the forms of both."""

    def __init__(self, known: Opinion, taught: Opinion, words: Ints, text: Text) -> None:
        self.opinion, taught_shares = known.without_pairs().beside(taught, words)
        opinion, tokens = self.opinion, self.opinion.tokens
        stays, in_pairs = opinion.sign("unchanged"), opinion.sign("pair seen")
        seen = opinion.total(in_pairs) > 0
        may_be_name = text.capitalised & ~text.opens_sentence
        frequency = opinion.sign("frequency")
        own_frequency = opinion.total(stays * frequency)[tokens]
        cases = {
            _SEEN_IN_DOUBT: seen & opinion.is_in_doubt,
            _SEEN_RIGHT: seen & opinion.is_right,
            _SEEN_OLD: seen,
            _NEW_RIGHT: opinion.is_right | opinion.is_in_doubt,
            _NEW_OLD: opinion.sign("standard")[opinion.best] > 0,
        }
        self._cases = np.select(list(cases.values()), list(np.array([*cases])), _NEW_LOST)[tokens]
        self._signs = np.column_stack(
            [
                # How likely each side holds the form, where a form that it lacks is next to none.
                np.log(opinion.shares + _NEVER),
                np.log(taught_shares + _NEVER),
                stays,
                in_pairs,
                opinion.sign("times seen"),
                # How much commoner the pair's form is than the word, and how common the word is.
                in_pairs * np.clip(frequency - own_frequency, -3, 3),
                stays * np.maximum(own_frequency - _COMMON, 0),
                # The two sides again, where either may simply have overlooked the form.
                np.log(opinion.shares + _SELDOM),
                np.log(taught_shares + _SELDOM),
                np.log(taught_shares + _SELDOM) * may_be_name[tokens],
            ]
        )

    def settled(self, weights: Floats) -> Opinion:
        scores = (self._signs * weights[self._cases]).sum(axis=1)
        return self.opinion.with_shares(softmax(scores, self.opinion.starts))

    def fitted(self, right: Bools, prior: Floats) -> Floats:
        """`right` marks each token's right place, if it has one."""
        opinion, sizes = self.opinion, np.diff(self.opinion.starts)
        is_telling = (opinion.total(right) > 0) & (sizes > 1)
        weights = prior.copy()
        for case in _CASES:
            tokens = is_telling & (self._cases[opinion.starts[:-1]] == case)
            places = tokens[opinion.tokens]
            signs, outcomes = self._signs[places], right[places].astype(float)
            starts = offsets_of(sizes[tokens])
            weights[case] = tune_weights(signs, starts, outcomes, prior[case], _STIFFNESS)
        return weights

    def proven(self, right: Bools, weights: Floats) -> Floats:
        """The weights, but for each case of new words in which they do not clearly gain."""
        gains = right[self.settled(weights).best].astype(np.int64) - right[self.opinion.best]
        # A word counts once, however often it stands.
        words = np.unique(self.opinion.rows[self.opinion.starts[:-1]], return_index=True)[1]
        gains, cases = gains[words], self._cases[self.opinion.best[words]]
        net, moved = (np.bincount(cases, values, len(_CASES)) for values in (gains, gains != 0))
        is_proven = net > _PROOF * np.sqrt(moved)
        return np.where(is_proven[:, None], weights, only_for_seen_words(weights))
