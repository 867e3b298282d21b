from statistics import fmean, stdev

import pytest

from normbench import NormbenchError, compare, evaluate, train
from normbench.core.pairs import originals
from normbench.evaluation.cells import Cell
from tests.evaluation.invented import flat, sentences

TRAIN, DEV, TEST = sentences(100), sentences(10, seed=1), sentences(30, seed=2)


@pytest.fixture
def cells(monkeypatch):
    """The cells that are run."""
    seen, run = [], Cell.run
    monkeypatch.setattr(Cell, "run", lambda cell, tests: seen.append(cell) or run(cell, tests))
    return seen


def rows(pairs=TRAIN, methods=("filter",), **options):
    options = options if "folds" in options else {"dev": DEV, "test": TEST} | options
    return compare(pairs, methods=methods, resamples=1000, **options).to_dicts()


def lookup(pairs, test):
    return train(pairs, method="filter").normalise_tokens(originals(test))


def test_a_row_is_what_training_normalising_and_evaluating_give():
    (row,) = rows()
    expected = evaluate(TEST, lookup(TRAIN, TEST), train=TRAIN).to_dict()
    del expected["signature"]
    assert {name: row[name] for name in expected} == expected
    assert row["accuracy_low"] < row["accuracy"] < row["accuracy_high"]


def test_the_winner_is_marked_only_when_it_is_clearly_ahead():
    assert [row["winner"] for row in rows(methods=["identity", "filter"])] == [False, True]
    close = rows(methods=["identity", "filter", "filter+identity"])
    assert [row["standing"] for row in close] == ["behind", "tied", "tied"]


def test_a_test_text_of_one_huge_sentence_still_has_an_interval():
    (row,) = rows(test=flat(sentences(50, seed=2)))
    assert row["blocks"] == 20
    assert row["accuracy_low"] < row["accuracy"] < row["accuracy_high"]


@pytest.mark.parametrize("pairs", [TRAIN, flat(TRAIN)], ids=["sentences", "one sentence"])
def test_a_size_is_the_mean_of_its_slices_with_no_dev_data(pairs, cells):
    (row,) = rows(pairs, sizes=[50], slices=5, protocol="pettersson2014")
    slices = [flat(TRAIN)[start : start + 50] for start in range(0, 800, 160)]
    assert [(flat(cell.data.train), cell.data.dev) for cell in cells] == [(s, ()) for s in slices]
    accuracies = [evaluate(TEST, lookup(part, TEST)).accuracy for part in slices]
    assert row["accuracy"] == pytest.approx(fmean(accuracies))
    assert row["accuracy_sd"] == pytest.approx(stdev(accuracies))
    assert (row["size"], row["train_tokens"], row["slices"]) == (50, 50, 5)


def test_dev_data_can_be_kept_but_never_at_size_zero(cells):
    rows(methods=["identity"], sizes=[0, 50, "all"], keep_dev=True)
    assert [len(cell.data.dev) for cell in cells] == [0, 10, 10]


def test_with_no_pairs_a_method_that_needs_them_has_no_figure():
    words = [["who", *(modern for _, modern in flat(TEST))]]
    none, some = rows(methods=["filter", "levenshtein"], sizes=[0], lexicons=words)
    assert (none["accuracy"], none["winner"]) == (None, None)
    assert "learns from pairs" in none["failure"]
    assert some["fixed"] > 0
    assert (some["train_tokens"], some["seen_tokens"], some["failure"]) == (0, 0, None)
    assert none.keys() == some.keys()


def test_it_is_an_error_if_no_method_can_train():
    with pytest.raises(NormbenchError, match="learns from pairs"):
        rows(sizes=[0])


def test_a_size_beyond_the_data_is_run_as_all(caplog):
    assert [row["size"] for row in rows(sizes=[5000, 10, "all"])] == [10, None]
    assert "800 training tokens" in caplog.text


def test_cross_validation_pools_the_predictions_of_all_folds():
    (row,) = rows(folds=2)
    halves = TRAIN[:50], TRAIN[50:]
    predicted = lookup(halves[1], halves[0]) + lookup(halves[0], halves[1])
    assert (row["accuracy"], row["tokens"]) == (evaluate(TRAIN, predicted).accuracy, 800)
    assert 0 < row["unseen_tokens"] < 800
    assert (row["folds"], row["train_tokens"]) == (2, 400)
    assert row["accuracy_sd"] > 0


def test_cross_validation_tunes_on_a_given_dev_file_and_does_not_test_it(cells):
    (row,) = rows(folds=2, dev=DEV)
    assert row["tokens"] == 800
    assert [cell.data.dev for cell in cells] == [DEV, DEV]


def test_other_tools_are_scored_and_tested_like_methods():
    ours, theirs = rows(predictions={"oracle": [modern for _, modern in flat(TEST)]})
    assert (theirs["method"], theirs["accuracy"], theirs["winner"]) == ("oracle", 1, True)
    assert (theirs["train_seconds"], theirs["ece"]) == (None, None)
    assert theirs["unseen_tokens"] == ours["unseen_tokens"]
    assert ours["p_values"] == {"oracle": ours["p_value"]}


def test_whatever_changes_a_score_changes_its_signature():
    variants = [
        {},
        {"protocol": "bollmann2019"},
        {"dev": DEV[1:]},
        {"test": flat(TEST)},
        {"lexicons": [["vade"]]},
        {"lang": "sv"},
        {"sizes": [50]},
        {"sizes": [50], "slices": 2},
        {"sizes": [50], "keep_dev": True},
        {"folds": 2},
        {"folds": 3},
        {"methods": ["levenshtein"]},
        {"methods": ["levenshtein"], "threshold": 0.5},
    ]
    assert len({rows(**variant)[0]["signature"] for variant in variants}) == len(variants)


def test_a_capital_that_the_language_restores_is_no_error_where_case_is_ignored(tmp_path):
    settings = 'format_version = 1\ncode = "xx"\nname = "X"\n[case]\ncapital_initials = ["ff"]'
    (tmp_path / "language.toml").write_text(settings)
    pairs = [[("ffor", "For")]]
    (row,) = rows(pairs, dev=pairs, test=pairs, lang=tmp_path, protocol="bollmann2019")
    assert row["accuracy"] == 1
