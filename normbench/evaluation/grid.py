"""Laying out the cells of a comparison on one corpus, and scoring what comes of them."""

import json
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, chain
from os import PathLike
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from normbench.core.checksums import fingerprint
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences, count_tokens, originals
from normbench.core.paths import as_path
from normbench.corpora.corpus import Corpus
from normbench.evaluation.cells import Cell, Outcome, Untrainable
from normbench.evaluation.comparison import Comparison, Failure, Result, Size
from normbench.evaluation.confidence import Confidence
from normbench.evaluation.design import Design, in_order
from normbench.evaluation.leniency import credited
from normbench.evaluation.metrics import Scores, token_counts, total_of
from normbench.evaluation.partitions import block_starts, folds_of, slice_of
from normbench.evaluation.signature import data_fingerprint, files_fingerprint, sign
from normbench.normalisers.registry import create
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)


class _Fold(NamedTuple):
    """Without cross-validation there is one, which holds the corpus's own splits."""

    train: Sentences
    test: Sequence[Sequence[str]]


@dataclass(frozen=True)
class _Trial:
    """One slice of one size: what every method learns from, fold by fold."""

    size: Size
    data: Sequence[TrainingData]
    seen: Sequence[bool]
    cells: Mapping[str, Sequence[Cell]]


class Grid:
    def __init__(
        self,
        corpus: Corpus,
        data: TrainingData,
        design: Design,
        other_tools: Mapping[str, Sequence[str]],
    ) -> None:
        """`data` brings the language and the word lists; the pairs come from `corpus`.

        `other_tools` holds predictions as they are scored, one for each test token that is kept.
        """
        self._design, self._other_tools = design, other_tools
        self._corpus = corpus = design.protocol.corpus(corpus)
        if not corpus.test:
            raise NormbenchError(
                f"The protocol {design.protocol.name} leaves {corpus.name} no test tokens."
            )
        self._data = replace(data, lookup_learns_dev=design.protocol.lookup_learns_dev)
        splits = (
            folds_of(corpus.test, design.folds, corpus.name)
            if design.folds
            else [(corpus.train, corpus.test)]
        )
        self._folds = [_Fold(train, originals(test)) for train, test in splits]
        self._gold = list(chain.from_iterable(corpus.test))
        self._blocks = block_starts(map(len, corpus.test))
        self._sizes = self._possible_sizes()
        self._trials = [
            self._trial(size, number)
            for size in self._sizes
            for number in range(design.slices if size else 1)
        ]
        self._provenance = {
            "lang": data.language.code,
            "lexicon": fingerprint(map(json.dumps, [data.language.definition, *data.word_lists])),
            "text": fingerprint([json.dumps(data.unlabelled)]) if data.unlabelled else None,
            "notes": _notes_fingerprint(data),
            "data": data_fingerprint(*corpus.splits.values()),
        }

    @property
    def cells(self) -> list[Cell]:
        return [cell for trial in self._trials for cells in trial.cells.values() for cell in cells]

    def _possible_sizes(self) -> list[Size]:
        available = min(count_tokens(fold.train) for fold in self._folds)
        too_large = [size for size in self._design.sizes if size and size > available]
        for size in too_large:
            log.warning(
                "%s has %s training tokens, so the size %s is run as all.",
                *(self._corpus.name, f"{available:,}", f"{size:,}"),
            )
        sizes = [None if size in too_large else size for size in self._design.sizes]
        return in_order([*sizes, None] if self._other_tools else sizes)

    def _trial(self, size: Size, number: int) -> _Trial:
        design = self._design
        dev = self._corpus.dev if size is None or (size and design.keep_dev) else ()
        data, seen = [], []
        for fold in self._folds:
            train = (
                fold.train if size is None else slice_of(fold.train, size, number, design.slices)
            )
            data.append(replace(self._data, train=train, dev=dev))
            learned = chain(train, dev if design.protocol.lookup_learns_dev else ())
            words = {word for sentence in learned for word, _ in sentence}
            seen += [word in words for sentence in fold.test for word in sentence]
        cells = {
            method: [
                Cell(
                    self._label(method, size, number, index),
                    method,
                    _from_any_folder(settings),
                    data[index],
                    fold.test,
                    starved=size is not None or not fold.train,
                )
                for index, fold in enumerate(self._folds)
            ]
            for method, settings in design.methods.items()
        }
        return _Trial(size, data, seen, cells)

    def _label(self, method: str, size: Size, number: int, fold: int) -> str:
        parts = [self._corpus.trained_on, method]
        parts += [] if size is None else [f"{size:,} tokens"]
        parts += [f"slice {number + 1}"] if size and self._design.slices > 1 else []
        parts += [f"fold {fold + 1}"] if self._design.folds else []
        return ", ".join(parts)

    def comparison(self, outcomes: Mapping[Cell, Outcome | Untrainable]) -> Comparison:
        results, failures = [], {}
        for trial in self._trials:
            for method, cells in trial.cells.items():
                own = [outcomes[cell] for cell in cells]
                if reasons := [one.reason for one in own if isinstance(one, Untrainable)]:
                    failures[method, trial.size] = Failure(method, trial.size, reasons[0])
                else:
                    finished = [one for one in own if isinstance(one, Outcome)]
                    results.append(self._method_result(method, trial, finished))
        # The mean of only the slices that worked would flatter the method.
        results = [result for result in results if (result.method, result.size) not in failures]
        for name, predictions in self._other_tools.items():
            settings = {"predictions": fingerprint(predictions)}
            results.append(self._result(name, settings, self._trials[-1], predictions))
        if not results:
            raise NormbenchError(next(iter(failures.values())).reason)
        return Comparison(
            self._corpus,
            self._data.language.code,
            self._design.protocol,
            results,
            list(failures.values()),
            [*self._design.methods, *self._other_tools],
            self._sizes,
            self._design.folds,
            self._design.resampling,
        )

    def _method_result(self, method: str, trial: _Trial, outcomes: Sequence[Outcome]) -> Result:
        # A language's conventions can bring a capital back into lower-cased text: ffor is For.
        as_scored = cache(self._design.protocol.text)
        predictions = [as_scored(form) for outcome in outcomes for form in outcome.predictions]
        confidences = [sure for outcome in outcomes for sure in outcome.confidences]
        given = self._design.methods[method]
        settings = create(method, **given).settings | {"files": files_fingerprint(given)}
        return replace(
            self._result(method, settings, trial, predictions, confidences),
            train_seconds=sum(outcome.train_seconds for outcome in outcomes),
            normalise_seconds=sum(outcome.normalise_seconds for outcome in outcomes),
            train_tokens=round(fmean(count_tokens(data.train) for data in trial.data)),
            reused=any(outcome.reused for outcome in outcomes),
        )

    def _result(
        self,
        name: str,
        settings: Mapping[str, Any],
        trial: _Trial,
        predictions: Sequence[str],
        confidences: Sequence[float] = (),
    ) -> Result:
        protocol = self._design.protocol
        predictions = credited(self._corpus, self._gold, predictions)
        counts = token_counts(self._gold, predictions, protocol, trial.seen)
        fold_ends = list(accumulate(sum(map(len, fold.test)) for fold in self._folds))
        by_fold = np.split(total_of(counts, "kept", "fixed"), fold_ends[:-1])
        return Result(
            name,
            Scores.of(counts, protocol, self._signature(name, settings, trial.size)),
            train_seconds=None,
            normalise_seconds=None,
            predictions=predictions,
            size=trial.size,
            train_tokens=None,
            reused=False,
            fold_accuracies=[float(right.mean()) for right in by_fold],
            seen=trial.seen,
            counts=np.add.reduceat(counts, self._blocks),
            confidence=Confidence.of(np.array(confidences), counts),
        )

    def _signature(self, method: str, settings: Mapping[str, Any], size: Size) -> str:
        design = self._design
        training = {
            "size": size,
            "slices": design.slices if size else None,
            "dev": "kept" if size and design.keep_dev else None,
            "folds": design.folds,
        }
        head = {"protocol": design.protocol.name, "method": method}
        return sign({**head, **settings, **training, **self._provenance})


def _notes_fingerprint(data: TrainingData) -> str | None:
    """Of the notes and inventories that come with the data of clinical methods."""
    parts = [*getattr(data, "notes", ()), *map(repr, getattr(data, "inventories", ()))]
    return fingerprint(parts) if parts else None


def _from_any_folder(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Workers do not share our working directory."""
    return {
        name: as_path(value).absolute() if isinstance(value, PathLike) else value
        for name, value in settings.items()
    }
