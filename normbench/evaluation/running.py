"""Running the cells of some grids, here or on workers, without repeating finished ones."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from normbench.core.workers import Workers
from normbench.evaluation.cells import Cell, Outcome, Tokens, Untrainable
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.grid import Grid
from normbench.evaluation.keys import cell_keys, software
from normbench.evaluation.store import OutcomeStore

log = logging.getLogger(__name__)

_HEADING = {"heading": True}


class _Job(NamedTuple):
    number: int
    cell: Cell
    tests: Sequence[Tokens]


class _Finished(NamedTuple):
    number: int
    outcomes: Sequence[Outcome | Untrainable]
    software: str


def run_grids(
    grids: Sequence[Grid], store: OutcomeStore, workers: Workers, fresh: bool
) -> Iterator[Comparison]:
    """The comparison of each grid in turn, as soon as its cells are done."""
    keys = cell_keys(cell for grid in grids for cell in grid.cells)
    outcomes: dict[Cell, Outcome | Untrainable] = {
        cell: kept for cell, key in keys.items() if not fresh and (kept := store.get(key.outcome))
    }
    store.forget_unused()
    if outcomes:
        log.warning(
            "Reusing %s of %s runs, and their timings, from an earlier comparison. "
            "--fresh runs them again.",
            *(len(outcomes), len(keys)),
        )
    waiting = deque(grids)

    def completed() -> Iterator[Comparison]:
        while waiting and all(cell in outcomes for cell in waiting[0].cells):
            grid = waiting.popleft()
            yield grid.comparison({cell: outcomes.pop(cell) for cell in grid.cells})

    alike: dict[tuple[str, bool], list[Cell]] = {}
    for cell, key in keys.items():
        if cell not in outcomes:
            alike.setdefault((key.training, cell.starved), []).append(cell)
    yield from completed()
    for cell, outcome, is_ours in _run_cells(list(alike.values()), workers):
        outcomes[cell] = outcome
        if not is_ours:
            log.warning(
                "%s ran on a worker whose code or libraries differ from ours, so it is not kept "
                "for resuming. Install the same versions everywhere.",
                cell.label,
            )
        elif isinstance(outcome, Outcome):
            store.put(keys[cell].outcome, outcome)
        yield from completed()


def _run_cells(
    groups: Sequence[Sequence[Cell]], workers: Workers
) -> Iterator[tuple[Cell, Outcome | Untrainable, bool]]:
    """Each cell as it finishes, with its outcome and whether software like ours made it.

    The cells of a group train alike, and differ in their test text.
    """
    if not groups:
        return

    def jobs() -> Iterator[_Job]:
        for number, cells in enumerate(groups):
            if workers.in_this_process:
                log.info("%s (%s of %s)", cells[0].label, number + 1, len(groups), extra=_HEADING)
            yield _Job(number, cells[0], [cell.test for cell in cells])

    if not workers.in_this_process:
        log.info("Sending %s runs to the workers", len(groups), extra=_HEADING)
    for done, finished in enumerate(workers.map(_run, jobs(), ordered=False), 1):
        cells = groups[finished.number]
        if not workers.in_this_process:
            log.info("Finished %s (%s of %s)", cells[0].label, done, len(groups), extra=_HEADING)
        for cell, outcome in zip(cells, finished.outcomes, strict=True):
            yield cell, outcome, finished.software == software(cell.method)


def _run(job: _Job) -> _Finished:
    return _Finished(job.number, job.cell.run(job.tests), software(job.cell.method))
