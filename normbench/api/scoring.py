"""Scoring predictions and comparing methods."""

from collections.abc import Sequence
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

from normbench.api.inputs import PathName, WordList, training_data
from normbench.core.decoding import TextReader
from normbench.corpora.sources import CorpusLoader, is_pair_file, with_test_split
from normbench.corpora.tables import COLUMNS
from normbench.evaluation import predictions
from normbench.evaluation.comparison import DEFAULT_METHODS, Comparison, compare_on, create_all
from normbench.evaluation.metrics import Scores
from normbench.evaluation.protocols import protocol_named
from normbench.languages.registry import load_language


def evaluate(
    gold: Any,
    predicted: PathName | Sequence[str] | Sequence[Sequence[str]],
    *,
    train: Any = None,
    protocol: str = "plain",
    lang: PathName | None = None,
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
) -> Scores:
    """Score any tool's output. If `gold` has splits, it is scored on the test split."""
    conventions, language = protocol_named(protocol), load_language(lang)
    loader = CorpusLoader(language, encoding, columns, lone_cells=conventions.words_only)
    reader = TextReader(encoding, language.alphabet)
    known = None if train is None else loader.load(train)
    if is_pair_file(gold):
        rows = predictions.read_gold_rows(Path(gold), reader, conventions)
    else:
        corpus = loader.load(gold)
        rows = predictions.gold_rows(corpus.test or corpus.train)
        known = known or (corpus if corpus.test else None)
    if isinstance(predicted, str | PathLike):
        pairs, results = predictions.match_predictions(rows, Path(predicted), reader, conventions)
    else:
        pairs = [(row.cells[0], row.cells[1]) for row in rows]
        results = list(chain.from_iterable([p] if isinstance(p, str) else p for p in predicted))
    return predictions.score_predictions(pairs, results, conventions, known)


def compare(
    pairs: Any,
    *,
    methods: Sequence[str] = DEFAULT_METHODS,
    dev: Any = None,
    test: Any = None,
    protocol: str = "plain",
    lang: PathName | None = None,
    lexicons: Sequence[WordList] = (),
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
    **settings: Any,
) -> Comparison:
    """Train and score each method. Data with no test split is split the paper's way."""
    conventions = protocol_named(protocol)
    normalisers = create_all([methods] if isinstance(methods, str) else methods, settings)
    loader = CorpusLoader(load_language(lang), encoding, columns, conventions.words_only)
    corpus = with_test_split(loader.load_splits(pairs, dev, test))
    data = training_data(corpus, lang, lexicons, encoding)
    return compare_on(corpus, data, normalisers, conventions)
