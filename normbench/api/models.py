"""Training and opening normalisers."""

import logging
from collections.abc import Sequence
from typing import Any

from normbench.api.inputs import PathName, WordList, training_data, with_unlabelled
from normbench.core.errors import NormbenchError
from normbench.core.pairs import count_tokens
from normbench.core.paths import as_path
from normbench.corpora.sources import CorpusLoader
from normbench.corpora.tables import COLUMNS
from normbench.languages.registry import language_codes, language_of_pairs, load_language
from normbench.normalisers import registry
from normbench.normalisers.base import Normaliser
from normbench.normalisers.built_in import kept_or_built

log = logging.getLogger(__name__)


def train(
    pairs: Any = None,
    *,
    method: str = "hybrid",
    dev: Any = None,
    lang: PathName | None = None,
    lexicons: Sequence[WordList] = (),
    texts: Sequence[PathName] = (),
    columns: tuple[str, str] = COLUMNS,
    encoding: str | None = None,
    **settings: Any,
) -> Normaliser:
    """Fit a normaliser on the training pairs, or on none.

    `texts` are files of old text that nobody has normalised. `settings` go to the method.
    """
    normaliser = registry.create(method, **settings)
    corpus = CorpusLoader(language_of_pairs(lang), encoding, columns).load_splits(pairs, dev)
    data = with_unlabelled(training_data(corpus, lang, lexicons, encoding), texts, encoding)
    normaliser.fit(data)
    if corpus.train:
        tokens = count_tokens(corpus.train)
        log.info(
            "Trained %s on %s pairs, %s distinct; skipped %s "
            "(an empty side, a changed number or punctuation mark, or too long)",
            *(method, f"{tokens:,}", f"{len(data.pairs):,}", f"{tokens - data.pairs.total():,}"),
            extra={"summary": True},
        )
    return normaliser


def built_in(lang: PathName) -> Normaliser:
    """The normaliser that a language's rules and lexicon make, with no pairs."""
    return kept_or_built(load_language(lang), lambda: train(lang=lang))


def load(
    path: PathName | None = None, *, lang: PathName | None = None, **settings: Any
) -> Normaliser:
    """Open a saved model, or a language's built-in one.

    Args:
        path: The folder that `save` or `normbench train` wrote.
        lang: In place of `path`, the language whose built-in model is wanted.
        settings: Override those of a saved model that need no retraining, like `decoder`.
    """
    if lang is not None and path is None and not settings:
        return built_in(lang)
    if path is None or lang is not None:
        raise NormbenchError("Give either a model's folder, or lang alone for a built-in model.")
    if path in language_codes() and not as_path(path).exists():
        raise NormbenchError(
            f"'{path}' is a language, not a model's folder. For its built-in model, call "
            f'load(lang="{path}"), or give --lang {path} on the command line.'
        )
    return registry.load(as_path(path), **settings)
