"""Without pairs, context answers one question: is this passage in old spelling at all?

A name or a rare word lies as near to some lexicon word as an old spelling does. It is left alone
unless the words around it need changing too.
"""

import numpy as np

from normbench.core.arrays import Floats, Ints, owners_of
from normbench.core.tokens import is_word
from normbench.normalisers.hybrid.reranker import Choices
from normbench.normalisers.hybrid.table import COLUMN, Table
from normbench.normalisers.loglinear import softmax

_WINDOW = 25
_KEPT_IN_OLD_TEXT = 0.8
_MOST_EVIDENCE = 6.0
_PRIOR_LOG_ODDS = 1.0


def discount_modern_passages(table: Table, words: Ints, choices: Choices) -> Floats:
    """The log probabilities of `choices`, mixed with no change as far as the text looks modern."""
    unchanged = table.features[:, COLUMN["unchanged"]]
    probabilities = softmax(table.scores.astype(np.float64), table.offsets)
    stays = np.bincount(table.owners, probabilities * unchanged, len(table.words))
    # By Bayes' rule this is how much likelier the word is in old text than in modern.
    evidence = np.minimum(np.log(_KEPT_IN_OLD_TEXT / np.maximum(stays, 1e-9)), _MOST_EVIDENCE)
    evidence *= [is_word(word) for word in table.words]
    # In whole thousandths, so that running totals are exact wherever a batch begins.
    totals = np.append(0, np.cumsum(np.round(1000 * evidence).astype(np.int64)[words]))
    sentences, tokens = choices.text.sentences, choices.tokens
    first = np.maximum(np.searchsorted(sentences, sentences[tokens]), tokens - _WINDOW)
    last = np.minimum(np.searchsorted(sentences, sentences[tokens], "right"), tokens + _WINDOW + 1)
    log_odds = np.clip((totals[last] - totals[first]) / 1000 + _PRIOR_LOG_ODDS, -30, 30)
    old = (1 / (1 + np.exp(-log_odds)))[owners_of(choices.offsets)]
    mixed: Floats = old * probabilities[choices.rows] + (1 - old) * unchanged[choices.rows]
    return np.log(mixed)
