import numpy as np
import pytest

from normbench import compare, evaluate, train
from normbench.core.pairs import originals
from normbench.evaluation.confidence import calibration_error
from tests.evaluation.invented import sentences


def test_calibration_error_weighs_each_bin_by_its_tokens():
    confidences, right = np.array([0.25, 0.25, 0.9, 0.9, 1.0, 1.0]), np.array([1, 0, 1, 1, 0, 0])
    assert calibration_error(confidences, right) == pytest.approx(2 / 6 * 0.25 + 4 / 6 * 0.45)


def test_honest_confidences_have_little_error_and_boastful_ones_much():
    random = np.random.default_rng(0)
    chances = random.uniform(size=20_000)
    right = (random.uniform(size=20_000) < chances).astype(float)
    assert calibration_error(chances, right) < 0.015
    assert calibration_error(np.sqrt(chances), right) == pytest.approx(1 / 6, abs=0.015)


def test_each_point_of_the_curve_is_what_min_confidence_gives():
    learned = [*sentences(40), [("ko", "go")] * 30, [("liso", "lisa")]]
    test = [*sentences(30, seed=1), [("liso", "liso")]]
    (row,) = compare(learned, test=test, methods=["filter"]).to_dicts()
    model = train(learned, method="filter")
    everything = row["fixed"] + row["botched"] + row["spoiled"]
    for point in row["coverage"]:
        results = model.normalise_tokens(originals(test), min_confidence=point["min_confidence"])
        scores = evaluate(test, results)
        assert point["accuracy"] == pytest.approx(scores.accuracy)
        assert point["recall"] == pytest.approx(scores.recall)
        assert (point["precision"] or 0) == pytest.approx(scores.precision)
        assert point["coverage"] == (scores.fixed + scores.botched + scores.spoiled) / everything
    assert len({point["coverage"] for point in row["coverage"]}) > 3


def test_the_error_over_changes_leaves_out_the_unchanged():
    test = [("vp", "up"), ("vs", "us")]
    (row,) = compare([("vp", "up")] * 2, test=test, methods=["filter"]).to_dicts()
    assert (row["ece"], row["change_ece"]) == pytest.approx(((0.2 + 1) / 2, 0.2))


def test_a_method_that_is_always_certain_has_no_confidences():
    (row,) = compare(sentences(20), methods=["identity"]).to_dicts()
    assert (row["ece"], row["change_ece"], row["coverage"]) == (None, None, None)
