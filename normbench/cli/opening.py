"""The normaliser that --model or --lang names."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from normbench.cli import options
from normbench.core.errors import NormbenchError

if TYPE_CHECKING:
    from normbench.normalisers.base import Normaliser


def open_normaliser(
    model: Path | None, lang: str | None, rules_only: bool = False, **settings: Any
) -> "Normaliser":
    from normbench.api.models import built_in, load

    if model is None:
        if lang is None:
            raise NormbenchError("Give --model, or --lang to use a language's rules and lexicon.")
        for name in options.given(**settings):
            raise NormbenchError(f"--{name} is for a trained model. Give --model, or drop it.")
        return built_in(lang, rules_only)
    if rules_only:
        raise NormbenchError("--rules-only goes with --lang. Drop it, or drop --model.")
    normaliser = load(model, **options.given(**settings))
    if lang not in (None, normaliser.language.code):
        raise NormbenchError(
            f"The model {model} is for '{normaliser.language.code}', not '{lang}'. Drop --lang."
        )
    return normaliser
