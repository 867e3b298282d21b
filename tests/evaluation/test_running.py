import logging
from pathlib import Path

import pytest

from normbench import TrainingData, compare, compare_all
from normbench.evaluation import keys
from normbench.evaluation.cells import Cell
from tests.evaluation.invented import sentences, without_times

PAIRS = sentences(120)
GRID = {"methods": ["identity", "filter"], "sizes": [0, 20, "all"], "slices": 4, "resamples": 1000}


@pytest.fixture
def labels(monkeypatch):
    """Those of the cells that are run."""
    seen, run = [], Cell.run
    monkeypatch.setattr(
        Cell, "run", lambda cell, tests: seen.append(cell.label) or run(cell, tests)
    )
    return seen


def rows(**options):
    return without_times(compare(PAIRS, **GRID | options).to_dicts())


def test_an_interrupted_grid_runs_only_what_was_left(labels, monkeypatch):
    run = Cell.run

    def interrupted(cell, tests):
        if cell.label == "pairs, filter":
            raise KeyboardInterrupt
        return run(cell, tests)

    with monkeypatch.context() as patch:
        patch.setattr(Cell, "run", interrupted)
        with pytest.raises(KeyboardInterrupt):
            rows()
    labels.clear()
    resumed = rows()
    assert labels == ["pairs, filter, 0 tokens", "pairs, filter"]
    labels.clear()
    assert resumed == rows(fresh=True)
    assert len(labels) == 12


@pytest.mark.parametrize(
    "change",
    [
        {"dev": [("wa", "va")]},
        {"test": sentences(12, seed=5)},
        {"lexicons": [["vade"]]},
        {"lang": "sv"},
        {"protocol": "pettersson2014"},
        {"threshold": 0.5},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_run_is_reused_only_if_nothing_changed(change):
    def reused(**options):
        method = "levenshtein" if "threshold" in change else "filter"
        return compare(PAIRS, methods=[method], **options).results[0].reused

    assert [reused(), reused(seed=1), reused(**change)] == [False, True, False]


@pytest.mark.parametrize("name", ["own.far", "own.far:RULE"])
@pytest.mark.parametrize("kind", [str, Path])
def test_a_setting_that_names_a_file_stands_for_its_content(tmp_path, name, kind):
    cell = Cell("", "grammar", {"grammar": kind(tmp_path / name)}, TrainingData(), [])
    found = set()
    for content in ("one", "one", "other"):
        (tmp_path / "own.far").write_text(content)
        found.add(keys.cell_keys([cell])[cell])
    assert len(found) == 2


def test_an_edit_to_a_method_counts_and_one_to_the_command_line_does_not(tmp_path, monkeypatch):
    monkeypatch.setattr(keys, "_PACKAGE", tmp_path)
    found = []
    for file in ("normalisers/filter.py", "cli/scoring.py", "normalisers/filter.py"):
        (tmp_path / file).parent.mkdir(exist_ok=True)
        (tmp_path / file).write_text(f"edit = {len(found)}")
        found.append(keys.software.__wrapped__("filter"))
    assert found[0] == found[1] != found[2]


def test_the_first_dataset_is_given_before_the_second_is_run(labels):
    comparisons = compare_all([PAIRS, sentences(50, seed=1)], methods=["filter"])
    next(comparisons)
    assert len(labels) == 1
    assert len(list(comparisons)) == 1


def test_two_processes_give_what_one_does(labels):
    in_parallel = rows(jobs=2)
    assert not labels
    assert in_parallel == rows(fresh=True)


def test_a_cluster_that_loses_a_worker_gives_the_local_result(dask_cluster, labels, caplog):
    def kill_midway(record):
        if record.getMessage().endswith("(3 of 12)"):
            dask_cluster.workers[0].kill()
        return True

    caplog.set_level(logging.INFO, "normbench")
    caplog.handler.addFilter(kill_midway)
    try:
        remote = rows(scheduler=dask_cluster.address)
    finally:
        caplog.handler.removeFilter(kill_midway)
    assert dask_cluster.workers[0].wait(10) != 0
    assert not labels
    assert all(result.reused for result in compare(PAIRS, **GRID).results)
    assert remote == rows(fresh=True)
