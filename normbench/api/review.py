"""Deciding words, and training on the decisions, as the review page does."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import partial
from typing import Any

from normbench.api import models
from normbench.api.clinical import train_clinical
from normbench.api.inputs import PathName
from normbench.core.changes import Normalised
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.corpora.sources import CorpusLoader
from normbench.languages.language import Language
from normbench.normalisers.base import Normaliser
from normbench.normalisers.documents import reading_documents
from normbench.review import retraining
from normbench.review.cleaners import Cleaner
from normbench.review.corrections import Corrections
from normbench.review.decisions import Decision, DecisionStore, historical_scope, scope_of, standing
from normbench.review.retraining import Retrained, glossary
from normbench.review.reviewer import Reviewer


class Review:
    """A model with the decisions that the page, the commands and other programs share."""

    def __init__(self, model: Normaliser, scope: str) -> None:
        """Made by `open_review`."""
        self.model = model
        # A reviewer makes a cleaner heed the store, which the caller's own should not notice.
        self._reviewer = Reviewer(copy(model), DecisionStore(), scope)

    def normalise(self, text: str) -> Normalised:
        """The model's result, with the decisions applied.

        Args:
            text: Running text.
        """
        return self._reviewer.normalise(text)

    def decide(
        self, word: str, form: str, *, text: str | None = None, start: int | None = None
    ) -> int:
        """Record what a word is to be, and give the decision's id once it is on disk.

        Args:
            word: One word, or a few, as written.
            form: What it becomes. The word itself keeps it.
            text: With it, the decision is for one place in this text. Without, for every one.
            start: Where in `text` the word begins. By default, at its first occurrence.
        """
        context = word if text is None else text
        if start is None:
            start = _first_occurrence(self.model.language, word, context)
        if start < 0 or not context.startswith(word, start):
            raise NormbenchError(
                f"The text does not have '{word}' there. Check `text` and `start`."
            )
        draft, end = self._reviewer.draft(context), start + len(word)
        return self._reviewer.decide(draft, start, end, form, everywhere=text is None).id

    def decisions(self) -> list[Decision]:
        """Those in force, oldest first."""
        return standing(self._reviewer.store.all(self._reviewer.scope))

    def forget(self, *ids: int) -> int:
        """Delete decisions, and tell how many there were. Any that they replaced hold again.

        Args:
            ids: As `decide` and `decisions` give them.
        """
        return self._reviewer.store.delete(self._reviewer.scope, ids)

    def retrain(self, pairs: Any = None) -> Retrained:
        """Train a new model on every decision, and test such a model on held-out ones.

        Args:
            pairs: More pairs to learn from, in any form that `train` takes.
        """
        return retrain(self.model, self.decisions(), pairs)


def open_review(
    model: Normaliser | PathName | None = None, *, lang: PathName | None = None
) -> Review:
    """Open a model together with the decisions made on its language.

    Args:
        model: A normaliser or a cleaner, or the folder of one.
        lang: In place of `model`, a language, for its built-in normaliser.
    """
    if model is None:
        if lang is None:
            raise NormbenchError("Give a model, or `lang` for a language's built-in normaliser.")
        model = models.built_in(lang)
    elif lang is not None:
        raise NormbenchError("Give either a model or `lang`.")
    if isinstance(model, Normaliser):
        return Review(model, _scope(model, None))
    loaded = models.load(model)
    return Review(loaded, _scope(loaded, model))


def stored_corrections(normaliser: Normaliser, folder: PathName | None = None) -> Corrections:
    """The decisions that count for a model, which was loaded from `folder`."""
    return Corrections(tuple(DecisionStore().all(_scope(normaliser, folder))))


def retrain(model: Normaliser, decisions: Iterable[Decision], pairs: Any = None) -> Retrained:
    if isinstance(model, Cleaner):
        if pairs is not None:
            raise NormbenchError("A cleaner does not learn from pairs. Drop the dataset.")
        unheeding = copy(model)
        unheeding.decisions = False
        return retraining.retrain(unheeding, decisions, partial(_train_cleaner, model.language))
    base = model if pairs is None else _with_dataset(model, pairs)
    return retraining.retrain(model, decisions, lambda made: _refined(base, glossary(made)))


def _with_dataset(model: Normaliser, pairs: Any) -> Normaliser:
    """They are learned first, so that the decisions have the last word."""
    corpus = CorpusLoader(model.language).load(pairs)
    if corpus.language not in (None, model.language.code):
        raise NormbenchError(f"{corpus.name} is not in the model's language. Choose other pairs.")
    return _refined(model, corpus)


def _refined(model: Normaliser, pairs: Any) -> Normaliser:
    """A model that cannot be refined gives way to what its language knows."""
    if reading_documents(model):
        return models.train(pairs, base=model)
    code = model.language.code
    return models.train(pairs, lang=None if code == Language().code else code)


def _train_cleaner(language: Language, decided: Sequence[Decision]) -> Normaliser:
    senses, words = retraining.senses_and_words(decided)
    return train_clinical(language.code, abbreviations=[senses], lexicons=[words] if words else [])


def _scope(normaliser: Normaliser, folder: PathName | None) -> str:
    code = normaliser.language.code
    if isinstance(normaliser, Cleaner):
        return scope_of(code)
    if folder is None and code == Language().code:
        raise NormbenchError(
            "The decisions for a model with no language are kept under its folder's name. "
            "Give the model as a path."
        )
    return historical_scope(code, as_path(folder).resolve().name if folder else "")


def _first_occurrence(language: Language, word: str, text: str) -> int:
    """As a word of its own. -1 if there is none."""
    tokens = language.tokeniser.split(text)
    ends = {token.end for token in tokens}
    starts = (token.start for token in tokens if text.startswith(word, token.start))
    return next((start for start in starts if start + len(word) in ends), -1)
