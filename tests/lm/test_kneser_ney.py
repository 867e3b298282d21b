import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from normbench.core.arrays import Packed
from normbench.lm.characters import CharacterModel
from normbench.lm.ngram import BEGIN, ROOT

words = st.lists(st.text("abcå ", min_size=1, max_size=6), min_size=1, max_size=30)


def probability(model, node, symbol):
    """Follows back-off arcs, as any reader of an ARPA file does."""
    for child in range(model.first_child[node], model.first_child[node + 1]):
        if model.symbols[child] == symbol:
            return math.exp(-model.costs[child])
    assert node != ROOT
    return math.exp(-model.backoff_costs[node]) * probability(model, model.shorter[node], symbol)


@settings(max_examples=40)
@given(words, st.integers(1, 6))
def test_every_history_gives_a_distribution(words, order):
    model = CharacterModel.estimate(words, order).ngrams
    symbols = [symbol for symbol in range(model.first_child[1] - 1) if symbol != BEGIN]
    for history in np.flatnonzero(np.diff(model.first_child)):
        total = sum(probability(model, history, symbol) for symbol in symbols)
        assert total == pytest.approx(1, abs=1e-4)


def test_a_bigram_model_worked_by_hand():
    # Unigrams count their distinct predecessors: a 1, b 1, </s> 2. The discounts of 0.5 for one
    # and 1 for two free half of the mass, which the four symbols (with <unk>) share.
    a, b, end = 0.5 / 4 + 0.5 / 4, 0.5 / 4 + 0.5 / 4, 1 / 4 + 0.5 / 4
    expected = (1 / 2 + a / 2) * (0.5 / 2 + b / 2) * (0.5 + end / 2)
    (cost,) = CharacterModel.estimate(["ab", "a"], 2).costs(Packed.of(["ab"]))
    assert math.exp(-cost) == pytest.approx(expected, rel=1e-5)


def test_likelier_spellings_cost_less_and_unknown_letters_stay_finite():
    model = CharacterModel.estimate(["have", "save", "gave", "love"], 4)
    seen, similar, odd, foreign = model.costs(Packed.of(["have", "lave", "vhea", "λόγος"]))
    assert seen < similar < odd < foreign < math.inf
