"""What the jobs do. Each function runs in a process of its own."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from normbench.api import review
from normbench.api.models import train
from normbench.api.scoring import compare_all, render
from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import CorpusLoader, with_test_split
from normbench.normalisers.base import Normaliser
from normbench.review.decisions import Decision
from normbench.review.retraining import Outcome, agrees, differences

log = logging.getLogger(__name__)

_HEADING = {"heading": True}

Dataset = str | Corpus
"""A benchmark's name, or pairs."""


class Report(NamedTuple):
    html: str
    csv: str


@dataclass(frozen=True)
class RetrainingReport:
    model: str
    spellings: int
    """How many were decided, always in one way."""
    forgotten: list[dict[str, str]]
    """Those that the new model does not reproduce by itself."""
    held_out: int
    """How many of them a trial model was trained without. The next four are about these."""
    right_before: int
    right_after: int
    gained: list[dict[str, str]]
    lost: list[dict[str, str]]
    changed_in_text: list[dict[str, str | int]]
    """The undecided words of the given text on which the two models differ, commonest first."""


def compare(datasets: Sequence[Dataset], methods: Sequence[str], protocol: str) -> Report:
    comparisons = list(compare_all(datasets, methods=methods, protocol=protocol))
    log.info("Writing the report", extra=_HEADING)
    return Report(render(comparisons, "html"), render(comparisons, "csv"))


def train_each(dataset: Dataset, folders: Mapping[str, Path]) -> None:
    """On the training part that a comparison would use."""
    corpus = with_test_split(CorpusLoader().load(dataset))
    for number, (method, folder) in enumerate(folders.items(), 1):
        log.info("Training %s (%s of %s)", method, number, len(folders), extra=_HEADING)
        train(corpus, method=method).save(folder)


def retrain(
    load: Callable[[], Normaliser],
    decisions: Sequence[Decision],
    dataset: Dataset | None,
    text: str,
    folder: Path,
) -> RetrainingReport:
    """`text` only shows what the new model changes."""
    log.info("Opening the model", extra=_HEADING)
    model = load()
    retrained = review.retrain(model, decisions, dataset)
    changed = differences(model, retrained.model, text, decisions)
    retrained.model.save(folder)
    held_out = retrained.held_out
    return RetrainingReport(
        model=folder.name,
        spellings=len(retrained.decided),
        forgotten=_described(retrained.forgotten),
        held_out=len(held_out),
        right_before=sum(agrees(case.decided, case.before) for case in held_out),
        right_after=sum(agrees(case.decided, case.after) for case in held_out),
        gained=_described(retrained.gained),
        lost=_described(retrained.lost),
        changed_in_text=[difference._asdict() for difference in changed],
    )


def _described(outcomes: Sequence[Outcome]) -> list[dict[str, str]]:
    return [outcome._asdict() for outcome in outcomes]
