"""Scoring predictions and comparing methods."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from normbench.api.comparison_data import crossed, split_language, with_clinical_data
from normbench.api.inputs import PathName, WordList, training_data, with_unlabelled
from normbench.core.decoding import STANDARD_INPUT, TextReader
from normbench.core.environment import cache_folder
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.core.workers import Workers
from normbench.corpora.corpus import Corpus
from normbench.corpora.editions import as_token_pairs
from normbench.corpora.sources import CorpusLoader, is_pair_file, with_test_split
from normbench.corpora.tables import COLUMNS
from normbench.evaluation.comparison import Comparison
from normbench.evaluation.design import (
    CLINICAL_METHODS,
    DEFAULT_METHODS,
    Design,
    methods_with_settings,
    sizes_from,
)
from normbench.evaluation.grid import Grid
from normbench.evaluation.metrics import Scores
from normbench.evaluation.partitions import pooled
from normbench.evaluation.predictions import (
    Predicted,
    matched,
    paired_predictions,
    prepare_predictions,
    read_gold_rows,
    score_predictions,
)
from normbench.evaluation.protocols import Protocol, protocol_named
from normbench.evaluation.rendering import Layout, Results, render_pieces
from normbench.evaluation.report import ComparisonReport
from normbench.evaluation.running import run_grids
from normbench.evaluation.significance import Resampling
from normbench.evaluation.store import OutcomeStore
from normbench.languages.registry import language_of_pairs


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
    """Score any tool's output.

    Args:
        gold: Any dataset. If it has splits, the test split is scored.
        predicted: A file or a list with a result for each gold row, token or sentence.
        train: The training pairs, to tell seen words from unseen ones.
        protocol: `plain`, `pettersson2014` or `bollmann2019`.
        lang: The language whose tokeniser cuts rows of sentences.
        columns: The old and the modern column of a table.
        encoding: That of files which are not Unicode.
    """
    if sum(_is_standard_input(source) for source in (gold, predicted, train)) > 1:
        raise NormbenchError("Standard input can hold only one of the files. Name the others.")
    conventions, language = protocol_named(protocol), language_of_pairs(lang)
    loader = CorpusLoader(language, encoding, columns, lone_cells=conventions.words_only)
    reader = TextReader(encoding, language.alphabet)
    known = None if train is None else loader.load(train)
    if is_pair_file(gold):
        # Read as rows, so that a mismatch can be reported by its line.
        rows = read_gold_rows(as_path(gold), reader, conventions)
        pairs = [[(row.cells[0], row.cells[1]) for row in rows]]
        corpus = Corpus(fspath(gold), as_token_pairs(pairs, fspath(gold), language.tokeniser))
        if corpus.train is pairs:
            found = matched(rows, predicted, reader, conventions)
            return score_predictions(*found, conventions, known, corpus)
    else:
        corpus = loader.load(gold)
        known = known or (corpus if corpus.test else None)
    found = paired_predictions(corpus.test or corpus.train, predicted, reader, conventions)
    return score_predictions(*found, conventions, known, corpus)


def compare(pairs: Any, **options: Any) -> Comparison:
    """Train and score each method on one dataset.

    Args:
        pairs: Any dataset.
        options: Those of `compare_all`.
    """
    (comparison,) = compare_all([pairs], **options)
    return comparison


def compare_all(
    datasets: Iterable[Any],
    *,
    methods: Sequence[str] | None = None,
    dev: Any = None,
    test: Any = None,
    cross: bool = False,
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
    corpus: PathName | Sequence[PathName] = (),
    abbreviations: PathName | Sequence[PathName] = (),
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
    **settings: Any,
) -> Iterator[Comparison]:
    """A comparison for each dataset, as it finishes. All input is read and checked first.

    Args:
        datasets: Names, files, folders or data in memory; `sv=FILE` names a file's language.
        methods: By default the general ones, and on clinical data the clinical ones too.
        dev: Pairs to tune on, in place of the dataset's own.
        test: Pairs to test on. Data that has none is split as Pettersson et al. did.
        cross: Train on each dataset and test on each of its language.
        protocol: `plain`, `pettersson2014` or `bollmann2019`.
        predictions: Other tools' output by name; `{dataset}` in a path stands for its name.
        sizes: Numbers of training tokens, or "all", for a learning curve.
        slices: How many stretches of the training data each size is averaged over.
        keep_dev: Tune on the dev split at every size.
        folds: Cross-validate in so many folds.
        resamples: For intervals and tests.
        seed: Of the resampling.
        jobs: How many runs go at once.
        scheduler: The address of a Dask cluster to run on.
        fresh: Run everything again, reusing no finished run.
        lang: The language of the datasets that state none.
        lexicons: Modern word lists.
        texts: Files of old text that nobody has normalised.
        corpus: Files or datasets of raw notes, for the clinical methods.
        abbreviations: Inventories, for the clinical methods.
        columns: The old and the modern column of a table.
        encoding: That of files which are not Unicode.
        settings: Each goes to the methods that have it.
    """
    conventions, tools = protocol_named(protocol), predictions or {}
    resampling = Resampling(resamples, seed)
    design = Design({}, conventions, sizes_from(sizes), slices, keep_dev, folds, resampling)
    named = [methods] if isinstance(methods, str) else methods
    if named is not None:
        design = replace(design, methods=methods_with_settings(named, settings))
        design.check_other_tools(tools)
        if corpus or abbreviations:
            design.require_clinical_method()
    if folds and test is not None:
        raise NormbenchError("--folds tests on every part of the data in turn. Leave out --test.")
    if cross and (folds or tools or test is not None):
        raise NormbenchError(
            "--cross tests each method on every dataset's own test split. "
            "Leave out --folds, --test and --predictions."
        )

    def load(source: Any) -> Corpus:
        code, source = split_language(source)
        language = language_of_pairs(code or lang)
        loader = CorpusLoader(language, encoding, columns, conventions.words_only)
        dataset = loader.load_splits(source, dev, test)
        if source is None and isinstance(test, str | PathLike):
            dataset = replace(dataset, name=fspath(test))
        dataset = replace(dataset, language=dataset.language or code)
        return pooled(dataset, keep_dev=dev is not None) if folds else with_test_split(dataset)

    def grid(dataset: Corpus) -> Grid:
        own = design
        if named is None:
            clinical = CLINICAL_METHODS if dataset.clinical or corpus or abbreviations else ()
            own = replace(own, methods=methods_with_settings(DEFAULT_METHODS + clinical, settings))
            own.check_other_tools(tools)
        data = with_unlabelled(training_data(dataset, lang, lexicons, encoding), texts, encoding)
        data = with_clinical_data(data, dataset, corpus, abbreviations, encoding)
        reader = TextReader(encoding, data.language.alphabet)
        others = {name: _as_scored(tools[name], dataset, reader, conventions) for name in tools}
        return Grid(dataset, data, own, others)

    sources = [datasets] if isinstance(datasets, str | PathLike) else datasets
    loaded = map(load, sources)
    grids = list(map(grid, crossed(list(loaded), lang) if cross else loaded))
    store = OutcomeStore(cache_folder() / "comparisons")
    return run_grids(grids, store, Workers(jobs, scheduler), fresh)


def render(
    comparisons: Results | Iterable[Comparison],
    format: str = "table",
    *,
    coverage: bool = False,
    published: bool = False,
    tables: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> str:
    """Write results as text.

    Args:
        comparisons: What `compare`, `compare_all`, `evaluate`, `compare_taggers` or
            `evaluate_terms` gave.
        format: `table`, `json`, `csv`, `markdown`, `latex` or `html`.
        coverage: Add a table of what each confidence threshold gives.
        published: Add the published figures of a benchmark that ran under their protocol.
        tables: Only these, such as `measures` or `means`.
        columns: Only the columns with these headings, in this order.
    """
    chosen = ([names] if isinstance(names, str) else names for names in (tables, columns))
    layout = Layout(format, *chosen)
    if isinstance(comparisons, Comparison):
        comparisons = [comparisons]
    if isinstance(comparisons, Results):
        return "".join(render_pieces(comparisons.report(), layout))
    return "".join(render_pieces(ComparisonReport(comparisons, coverage, published), layout))


def prediction_file(pattern: PathName, dataset: str) -> Path:
    """For a dataset that is a file or a folder, its name is taken without place or extension."""
    return as_path(fspath(pattern).replace("{dataset}", Path(dataset).stem))


def _is_standard_input(source: Any) -> bool:
    return isinstance(source, str | PathLike) and as_path(source) == STANDARD_INPUT


def _as_scored(
    predicted: Predicted, corpus: Corpus, reader: TextReader, protocol: Protocol
) -> Sequence[str]:
    if isinstance(predicted, str | PathLike):
        predicted = prediction_file(predicted, corpus.name)
    pairs, results = paired_predictions(corpus.test, predicted, reader, protocol)
    return prepare_predictions(pairs, results, protocol)[1]
