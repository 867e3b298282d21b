"""Running the cells of some grids, here or on workers, without repeating finished ones."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from normbench.core.workers import Workers
from normbench.evaluation.cells import Cell, Outcome, Untrainable
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.grid import Grid
from normbench.evaluation.keys import cell_keys, software
from normbench.evaluation.store import OutcomeStore

log = logging.getLogger(__name__)

_HEADING = {"heading": True}


class _Finished(NamedTuple):
    number: int
    outcome: Outcome | Untrainable
    software: str


def run_grids(
    grids: Sequence[Grid], store: OutcomeStore, workers: Workers, fresh: bool
) -> Iterator[Comparison]:
    """The comparison of each grid in turn, as soon as its cells are done."""
    keys = cell_keys(cell for grid in grids for cell in grid.cells)
    outcomes: dict[Cell, Outcome | Untrainable] = {
        cell: kept for cell, key in keys.items() if not fresh and (kept := store.get(key))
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

    missing = [cell for cell in keys if cell not in outcomes]
    yield from completed()
    for cell, outcome, is_ours in _run_cells(missing, workers):
        outcomes[cell] = outcome
        if not is_ours:
            log.warning(
                "%s ran on a worker whose code or libraries differ from ours, so it is not kept "
                "for resuming. Install the same versions everywhere.",
                cell.label,
            )
        elif isinstance(outcome, Outcome):
            store.put(keys[cell], outcome)
        yield from completed()


def _run_cells(
    cells: Sequence[Cell], workers: Workers
) -> Iterator[tuple[Cell, Outcome | Untrainable, bool]]:
    """Each cell as it finishes, with its outcome and whether software like ours made it."""
    if not cells:
        return

    def numbered() -> Iterator[tuple[int, Cell]]:
        for number, cell in enumerate(cells):
            if workers.in_this_process:
                log.info("%s (%s of %s)", cell.label, number + 1, len(cells), extra=_HEADING)
            yield number, cell

    if not workers.in_this_process:
        log.info("Sending %s runs to the workers", len(cells), extra=_HEADING)
    for done, finished in enumerate(workers.map(_run, numbered(), ordered=False), 1):
        cell = cells[finished.number]
        if not workers.in_this_process:
            log.info("Finished %s (%s of %s)", cell.label, done, len(cells), extra=_HEADING)
        yield cell, finished.outcome, finished.software == software(cell.method)


def _run(numbered: tuple[int, Cell]) -> _Finished:
    number, cell = numbered
    return _Finished(number, cell.run(), software(cell.method))
