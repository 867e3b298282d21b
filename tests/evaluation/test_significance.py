from math import comb

import numpy as np
import pytest

from normbench import NormbenchError
from normbench.evaluation.significance import Resampling, holm, judge

SHARE_RIGHT = {"share": lambda totals: totals[..., 0] / totals[..., 1]}
QUICK = Resampling(1000)


def items(right, size=1):
    return np.column_stack([right, np.full(len(right), size)]).astype(float)


def standings(**systems):
    verdicts = judge([{name: items(it) for name, it in systems.items()}], SHARE_RIGHT, QUICK)
    return {name: verdict.standing for name, verdict in verdicts.items()}


def test_the_interval_of_independent_items_is_the_binomial_one():
    verdict = judge([{"a": items([1] * 800 + [0] * 200)}], SHARE_RIGHT, Resampling())["a"]
    margin = 1.96 * (0.8 * 0.2 / 1000) ** 0.5
    assert verdict.intervals["share"] == pytest.approx((0.8 - margin, 0.8 + margin), abs=0.002)
    assert (verdict.value, verdict.standing) == (0.8, None)


def test_errors_that_come_together_widen_the_interval():
    def width(counts):
        low, high = judge([{"a": counts}], SHARE_RIGHT, QUICK)["a"].intervals["share"]
        return high - low

    assert width(items([25] * 32 + [0] * 8, 25)) > 4 * width(items([1] * 800 + [0] * 200))


def test_the_p_value_of_single_tokens_is_that_of_the_exact_sign_test():
    systems = {"a": items([1] * 15 + [0] * 5 + [1] * 80), "b": items([0] * 15 + [1] * 85)}
    verdicts = judge([systems], SHARE_RIGHT, Resampling(50_000))
    exact = 2 * sum(comb(20, wins) for wins in range(15, 21)) / 2**20
    assert verdicts["a"].p_values["b"] == pytest.approx(exact, abs=0.003)
    assert verdicts["b"].p_value == verdicts["a"].p_value


def test_a_steady_small_lead_wins_although_the_intervals_overlap():
    assert standings(a=[1] * 512 + [0] * 488, b=[1] * 500 + [0] * 500) == {
        "a": "winner",
        "b": "behind",
    }


def test_no_winner_unless_it_beats_every_other():
    found = standings(a=[1] * 90 + [0] * 10, b=[1] * 88 + [0] * 12, c=[1] * 40 + [0] * 60)
    assert found == {"a": "tied", "b": "tied", "c": "behind"}


def test_identical_systems_tie():
    assert standings(a=[1, 0] * 20, b=[1, 0] * 20) == {"a": "tied", "b": "tied"}


def test_too_few_items_give_no_interval_and_no_winner():
    verdict = judge([{"a": items([9] * 9, 9), "b": items([0] * 9, 9)}], SHARE_RIGHT, QUICK)["a"]
    assert (verdict.value, verdict.intervals, verdict.standing) == (1, {}, None)


def test_equally_good_systems_are_rarely_told_apart():
    random = np.random.default_rng(0)
    trials = [
        standings(**{name: random.binomial(1, 0.7, 60) for name in "abcd"}) for _ in range(100)
    ]
    assert sum(set(trial.values()) != {"tied"} for trial in trials) <= 8


def test_holm_on_a_worked_example():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_datasets_weigh_alike_and_a_system_must_be_in_all():
    large = {"a": items([1] * 200), "b": items([1] * 200)}
    verdicts = judge([large, {"a": items([0] * 10)}], SHARE_RIGHT, QUICK)
    assert {name: verdict.value for name, verdict in verdicts.items()} == {"a": 0.5}


def test_the_seed_alone_decides_the_draws():
    data = [{"a": items(np.arange(50), 50), "b": items(np.arange(50)[::-1] * 0.9, 50)}]
    first, again, other = (judge(data, SHARE_RIGHT, Resampling(1000, seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("settings", [{"resamples": 10}, {"seed": -1}])
def test_useless_settings_are_refused(settings):
    with pytest.raises(NormbenchError, match=str(*settings.values())):
        Resampling(**settings)
