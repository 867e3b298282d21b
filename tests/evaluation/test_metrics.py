import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench import evaluate
from normbench.evaluation.metrics import MEASURES, Scores, token_counts
from normbench.evaluation.protocols import PROTOCOLS

# Two kept, three fixed, one botched, two missed and one spoiled.
CASES = [
    ("a", "a", "a"),
    ("the", "the", "the"),
    ("vp", "up", "up"),
    ("haue", "have", "have"),
    ("loue", "love", "love"),
    ("sonne", "sun", "son"),
    ("vs", "us", "vs"),
    ("olde", "old", "olde"),
    ("bee", "bee", "be"),
]
GOLD = [(original, gold) for original, gold, _ in CASES]
PREDICTED = [predicted for *_, predicted in CASES]


def test_every_measure_on_an_example_worked_on_paper():
    measures = evaluate(GOLD, PREDICTED, train=[("vp", "up"), ("vs", "us"), ("a", "a")]).to_dict()
    expected = {
        "accuracy": 5 / 9,
        "cer": 4 / 25,
        "precision": 3 / 5,
        "recall": 3 / 6,
        "f1": 6 / 11,
        "f0.5": 15 / 26,
        "seen_accuracy": 2 / 3,
        "unseen_accuracy": 3 / 6,
        "error_reduction": 2 / 6,
        "noise_reduction": 2 / 6,
        "noise_removal": 3 / 6,
        "noise_introduction": 1 / 3,
        "detection_precision": 4 / 5,
        "detection_recall": 4 / 6,
        "detection_f1": 8 / 11,
        "tokens": 9,
        "unseen_tokens": 6,
    }
    assert {name: measures[name] for name in expected} == pytest.approx(expected)
    assert "pettersson_f1" not in measures


def test_pettersson_counts_tokens_rightly_left_alone():
    measures = evaluate(GOLD, PREDICTED, protocol="pettersson2014").to_dict()
    assert (measures["pettersson_precision"], measures["pettersson_recall"]) == (5 / 7, 5 / 7)
    assert measures["precision"] == 3 / 5


def test_bollmann_averages_the_character_error_rate_over_tokens():
    scores = evaluate(GOLD, PREDICTED, protocol="bollmann2019")
    assert scores.cer == pytest.approx((1 / 3 + 1 / 2 + 1 / 3 + 1 / 3) / 9)


def test_nothing_to_count_is_zero_and_unknown_training_is_none():
    scores = evaluate([("a", "a")], ["a"])
    assert (scores.accuracy, scores.precision, scores.recall, scores.f1) == (1, 0, 0, 0)
    assert (scores.seen_accuracy, scores.unseen_accuracy, scores.unseen_tokens) == (None,) * 3


words = st.text("ab", min_size=1, max_size=2)


@given(
    st.lists(st.tuples(words, words, words, st.booleans()), min_size=1),
    st.sampled_from(list(PROTOCOLS.values())),
)
def test_the_resampled_measures_are_the_reported_ones(cases, protocol):
    originals, gold, predicted, seen = zip(*cases, strict=True)
    counts = token_counts(list(zip(originals, gold, strict=True)), predicted, protocol, seen)
    reported = Scores.of(counts, protocol, "").to_dict()
    for name, measure in MEASURES.items():
        assert np.nan_to_num(measure(counts.sum(axis=0))) == pytest.approx(reported[name] or 0)
