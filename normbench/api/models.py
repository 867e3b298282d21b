"""Training and opening normalisers."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from normbench.api.inputs import PathName, WordList, training_data, with_modern, with_unlabelled
from normbench.core.errors import NormbenchError
from normbench.core.pairs import count_tokens
from normbench.core.paths import as_path
from normbench.corpora.sources import CorpusLoader
from normbench.corpora.tables import COLUMNS
from normbench.languages.language import Language
from normbench.languages.registry import (
    built_model_folder,
    language_codes,
    language_of_pairs,
    load_language,
)
from normbench.normalisers import registry
from normbench.normalisers.base import Normaliser
from normbench.normalisers.built_in import kept_or_built
from normbench.normalisers.documents import reading_documents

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
    modern: Sequence[PathName] = (),
    rules_only: bool = False,
    base: Normaliser | None = None,
    **settings: Any,
) -> Normaliser:
    """Fit a normaliser on the training pairs, or on none.

    Args:
        pairs: A dataset's name, a file or folder, or old and modern forms in memory.
        method: A method's name, or several joined by +.
        dev: Pairs for tuning, in any form that `pairs` takes.
        lang: A language's code, or a plug-in's folder. `hybrid` refines what the language knows.
        lexicons: Lists of modern words, or Hunspell dictionaries.
        texts: Files of old text that nobody has normalised.
        columns: The names of a table's old and modern columns.
        encoding: That of the files, if it is not to be detected.
        modern: Files of modern text, of which `hybrid` makes a model of words in context.
        rules_only: Start from the language's rules, even if `build_language` has made a model.
        base: In place of `lang`, a `hybrid` model to refine. It stays as it is.
        settings: The method's own options, such as `lm`.
    """
    normaliser = registry.create(method, **settings)
    if base and (lang or method != "hybrid" or not reading_documents(base)):
        raise NormbenchError(
            "`base` takes a hybrid model of format version 2, and goes with no `lang` or `method`."
        )
    language = base.language if base else language_of_pairs(lang)
    corpus = CorpusLoader(language, encoding, columns).load_splits(pairs, dev)
    if base:
        # It has its language and its lexicon already.
        corpus = replace(corpus, language=None, word_lists=())
    data = with_unlabelled(training_data(corpus, lang, lexicons, encoding), texts, encoding)
    if modern and "hybrid" not in normaliser.name.split("+"):
        raise NormbenchError(f"Modern text is for hybrid, not {method}. Give it as a lexicon.")
    data = with_modern(data, modern, encoding)
    # A named dataset may be among what the built model learned, and is to be measured by itself.
    if lang and not (rules_only or corpus.language) and "hybrid" in normaliser.name.split("+"):
        data = replace(data, base=_built(data.language))
    normaliser.fit(replace(data, base=base, language=language) if base else data)
    if corpus.train:
        tokens = count_tokens(corpus.train)
        log.info(
            "Trained %s on %s pairs, %s distinct; skipped %s "
            "(an empty side, a changed number or punctuation mark, or too long)",
            *(method, f"{tokens:,}", f"{len(data.pairs):,}", f"{tokens - data.pairs.total():,}"),
            extra={"summary": True},
        )
    return normaliser


def built_in(lang: PathName, rules_only: bool = False) -> Normaliser:
    """The model that `build_language` made, or else the one of a language's rules and lexicon."""
    language = load_language(lang)
    if not rules_only and (model := _built(language)):
        return model

    def from_rules() -> Normaliser:
        if language.recipe.datasets and not built_model_folder(language).exists():
            log.info(
                "Using the rules for %s. `normbench languages build %s` makes a better model.",
                *(language.name, lang),
                extra={"summary": True},
            )
        return train(lang=lang, rules_only=True)

    return kept_or_built(language, from_rules)


def _built(language: Language) -> Normaliser | None:
    if not (folder := built_model_folder(language)).exists():
        return None
    try:
        model = registry.load(folder)
    except NormbenchError as error:
        cure = (
            f"`normbench languages build {language.code}` replaces it; --rules-only does without."
        )
        raise NormbenchError(f"{error} {cure}") from error
    log.info(
        "Using the model built for %s; --rules-only does without it.",
        language.name,
        extra={"summary": True},
    )
    if model.language.definition != language.definition:
        log.warning("The plug-in has changed since. Build again for its new rules to count.")
    return model


def load(
    path: PathName | None = None,
    *,
    lang: PathName | None = None,
    rules_only: bool = False,
    **settings: Any,
) -> Normaliser:
    """Open a saved model, or a language's built-in one.

    Args:
        path: The folder that `save` or `normbench train` wrote.
        lang: In place of `path`, the language whose built-in model is wanted.
        rules_only: With `lang`, its rules alone, even if `build_language` has made a model.
        settings: Override those of a saved model that need no retraining, like `decoder`.
    """
    if lang is not None and path is None and not settings:
        return built_in(lang, rules_only)
    if path is None or lang is not None:
        raise NormbenchError("Give either a model's folder, or lang alone for a built-in model.")
    if path in language_codes() and not as_path(path).exists():
        raise NormbenchError(
            f"'{path}' is a language, not a model's folder. For its built-in model, call "
            f'load(lang="{path}"), or give --lang {path} on the command line.'
        )
    return registry.load(as_path(path), **settings)
