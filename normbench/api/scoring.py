"""Scoring predictions and comparing methods."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from os import PathLike, fspath
from pathlib import Path
from typing import Any, TypeAlias

from normbench.api.inputs import PathName, WordList, training_data, with_unlabelled
from normbench.core.decoding import STANDARD_INPUT, TextReader
from normbench.core.environment import cache_folder
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair
from normbench.core.workers import Workers
from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import CorpusLoader, is_pair_file, with_test_split
from normbench.corpora.tables import COLUMNS
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.design import DEFAULT_METHODS, Design, methods_with_settings, sizes_from
from normbench.evaluation.grid import Grid
from normbench.evaluation.metrics import Scores
from normbench.evaluation.partitions import pooled
from normbench.evaluation.predictions import (
    gold_rows,
    match_predictions,
    prepare_predictions,
    read_gold_rows,
    score_predictions,
)
from normbench.evaluation.protocols import Protocol, protocol_named
from normbench.evaluation.rendering import render_pieces
from normbench.evaluation.running import run_grids
from normbench.evaluation.significance import Resampling
from normbench.evaluation.store import OutcomeStore
from normbench.formats.pair_files import Row
from normbench.languages.registry import language_of_pairs
from normbench.tagging.comparison import TaggerComparison
from normbench.tagging.report import render_taggers

log = logging.getLogger(__name__)

Predicted: TypeAlias = PathName | Sequence[str] | Sequence[Sequence[str]]
"""A file with a result a line, or the results themselves, flat or by sentence."""


def evaluate(
    gold: Any,
    predicted: Predicted,
    *,
    train: Any = None,
    protocol: str = "plain",
    lang: PathName | None = None,
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
) -> Scores:
    """Score any tool's output. If `gold` has splits, it is scored on the test split."""
    if sum(_is_standard_input(source) for source in (gold, predicted, train)) > 1:
        raise NormbenchError("Standard input can hold only one of the files. Name the others.")
    conventions, language = protocol_named(protocol), language_of_pairs(lang)
    loader = CorpusLoader(language, encoding, columns, lone_cells=conventions.words_only)
    reader = TextReader(encoding, language.alphabet)
    known = None if train is None else loader.load(train)
    if is_pair_file(gold):
        rows = read_gold_rows(Path(gold), reader, conventions)
    else:
        corpus = loader.load(gold)
        rows = gold_rows(corpus.test or corpus.train)
        known = known or (corpus if corpus.test else None)
    return score_predictions(*_matched(rows, predicted, reader, conventions), conventions, known)


def compare(pairs: Any, **options: Any) -> Comparison:
    """Train and score each method on one dataset. It takes the options of `compare_all`."""
    (comparison,) = compare_all([pairs], **options)
    return comparison


def compare_all(
    datasets: Iterable[Any],
    *,
    methods: Sequence[str] = DEFAULT_METHODS,
    dev: Any = None,
    test: Any = None,
    protocol: str = "plain",
    predictions: Mapping[str, Predicted] | None = None,
    sizes: Iterable[int | str] = (),
    slices: int = 1,
    keep_dev: bool = False,
    folds: int | None = None,
    resamples: int = Resampling.resamples,
    seed: int = Resampling.seed,
    jobs: int = 1,
    scheduler: str | None = None,
    fresh: bool = False,
    lang: PathName | None = None,
    lexicons: Sequence[WordList] = (),
    texts: Sequence[PathName] = (),
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
    **settings: Any,
) -> Iterator[Comparison]:
    """A comparison for each dataset, as it finishes. All input is read and checked first.

    Data with no test split is split the paper's way, unless `folds` asks for cross-validation.
    `predictions` adds other tools by name; `{dataset}` in a path stands for the dataset's name.
    Finished runs are kept and reused, unless `fresh`. `settings` go to the methods that have them.
    """
    conventions, tools = protocol_named(protocol), predictions or {}
    chosen = methods_with_settings([methods] if isinstance(methods, str) else methods, settings)
    design = Design(
        chosen, conventions, sizes_from(sizes), slices, keep_dev, folds, Resampling(resamples, seed)
    )
    design.check_other_tools(tools)
    if folds and test is not None:
        raise NormbenchError("--folds tests on every part of the data in turn. Leave out --test.")
    loader = CorpusLoader(language_of_pairs(lang), encoding, columns, conventions.words_only)

    def grid(source: Any) -> Grid:
        if isinstance(source, str | PathLike):
            log.info("Reading %s", source, extra={"heading": True})
        corpus = loader.load_splits(source, dev, test)
        if source is None and isinstance(test, str | PathLike):
            corpus = replace(corpus, name=fspath(test))
        corpus = pooled(corpus, keep_dev=dev is not None) if folds else with_test_split(corpus)
        data = with_unlabelled(training_data(corpus, lang, lexicons, encoding), texts, encoding)
        reader = TextReader(encoding, data.language.alphabet)
        others = {name: _as_scored(it, corpus, reader, conventions) for name, it in tools.items()}
        return Grid(corpus, data, design, others)

    sources = [datasets] if isinstance(datasets, str | PathLike) else datasets
    store = OutcomeStore(cache_folder() / "comparisons")
    return run_grids([grid(source) for source in sources], store, Workers(jobs, scheduler), fresh)


def render(
    comparisons: Comparison | Iterable[Comparison] | TaggerComparison,
    format: str = "table",
    *,
    coverage: bool = False,
) -> str:
    """As `table`, `json`, `csv`, `markdown`, `latex` or `html`.

    `coverage` adds a table of what each confidence threshold gives; JSON and HTML always have it.
    """
    if isinstance(comparisons, TaggerComparison):
        return render_taggers(comparisons, format)
    several = [comparisons] if isinstance(comparisons, Comparison) else comparisons
    return "".join(render_pieces(several, format, coverage))


def prediction_file(pattern: PathName, dataset: str) -> Path:
    """For a dataset that is a file or a folder, its name is taken without place or extension."""
    return Path(fspath(pattern).replace("{dataset}", Path(dataset).stem))


def _is_standard_input(source: Any) -> bool:
    return isinstance(source, str | PathLike) and Path(source) == STANDARD_INPUT


def _as_scored(
    predicted: Predicted, corpus: Corpus, reader: TextReader, protocol: Protocol
) -> Sequence[str]:
    if isinstance(predicted, str | PathLike):
        predicted = prediction_file(predicted, corpus.name)
    pairs, results = _matched(gold_rows(corpus.test), predicted, reader, protocol)
    return prepare_predictions(pairs, results, protocol)[1]


def _matched(
    gold: Sequence[Row], predicted: Predicted, reader: TextReader, protocol: Protocol
) -> tuple[list[Pair], list[str]]:
    if isinstance(predicted, str | PathLike):
        return match_predictions(gold, Path(predicted), reader, protocol)
    results = chain.from_iterable([part] if isinstance(part, str) else part for part in predicted)
    return [(row.cells[0], row.cells[1]) for row in gold], list(results)
