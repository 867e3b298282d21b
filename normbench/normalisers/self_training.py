"""Learning from unlabelled text: a method's surest guesses become pairs to learn edits from."""

import logging
from collections import Counter

import numpy as np

from normbench.core.arrays import Packed
from normbench.core.pairs import Pair
from normbench.core.tokens import is_word
from normbench.normalisers.base import Normaliser
from normbench.normalisers.training_data import TrainingData, modern_counts

log = logging.getLogger(__name__)

_MOST_WORDS = 30_000
_SHORTEST = 4
"""Shorter words lie near too many others to be guessed safely."""
_LEAD = 3.0


def guess_pairs(normaliser: Normaliser, data: TrainingData) -> dict[Pair, int]:
    """The unlabelled words that clearly go to one real word, each with that word."""
    log.info("Learning from the unlabelled text")
    labelled = {word for word, _ in data.pairs}
    words = [
        word
        for word, _ in Counter(data.unlabelled).most_common(_MOST_WORDS)
        if len(word) >= _SHORTEST and word not in labelled and is_word(word)
    ]
    # As one sentence, they show a method that reads context that the spelling is old.
    guesses = [
        (word, ranked[0].form)
        for word, ranked in zip(words, normaliser.propose([words], 2), strict=True)
        if ranked and (len(ranked) == 1 or ranked[0].confidence >= _LEAD * ranked[1].confidence)
    ]
    lexicon = data.lexicon.with_counts(modern_counts(data.pairs))
    real = lexicon.frequencies[lexicon.trie.find(Packed.of([form for _, form in guesses]))]
    return {guesses[index]: 1 for index in np.flatnonzero(real).tolist()}
