"""The normaliser that --model or --lang names."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from normbench.cli import options
from normbench.core.errors import NormbenchError

if TYPE_CHECKING:
    from normbench.normalisers.base import Normaliser


def open_normaliser(model: Path | None, lang: str | None, **settings: Any) -> "Normaliser":
    from normbench import api

    if model is None and lang is None:
        raise NormbenchError("Give --model, or --lang to use a language's rules and lexicon.")
    if model is None:
        return api.train(method="levenshtein", lang=lang, **options.given(**settings))
    normaliser = api.load(model, **options.given(**settings))
    if lang not in (None, normaliser.language.code):
        raise NormbenchError(
            f"The model {model} is for '{normaliser.language.code}', not '{lang}'. Drop --lang."
        )
    return normaliser
