"""A language's best model, trained on its public pairs and dictionaries."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from normbench.api.inputs import PathName, training_data
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentence, count_tokens
from normbench.corpora.benchmarks import benchmark
from normbench.corpora.corpus import Corpus
from normbench.corpora.dictionaries import dictionary
from normbench.languages.language import Language
from normbench.languages.registry import built_model_folder, load_language

if TYPE_CHECKING:
    from normbench.normalisers.base import Normaliser

log = logging.getLogger(__name__)

_MOST_TOKENS = 150_000
"""Of one edition, so that none drowns the others."""


class Ingredient(NamedTuple):
    name: str
    credit: str
    licence: str


def ingredients(language: Language) -> list[Ingredient]:
    """The public data that a language's model is built from."""
    names = dict.fromkeys(name.partition(":")[0] for name in language.recipe.datasets)
    return [
        *(Ingredient(name, benchmark(name).credit, benchmark(name).licence) for name in names),
        *(
            Ingredient(f"Hunspell {code}", dictionary(code).credit, dictionary(code).licence)
            for code in language.recipe.hunspell
        ),
    ]


def buildable(lang: PathName) -> Language:
    language = load_language(lang)
    if not ingredients(language):
        raise NormbenchError(
            f"The plug-in for {language.name} names no public data under [build]. "
            "Train on pairs of your own: `normbench train --train FILE --lang ...`."
        )
    return language


def build_language(lang: PathName) -> Path:
    """Download a language's public data, train on it, and keep the model for `lang` to mean.

    Args:
        lang: A language's code, or a plug-in's folder.

    Returns:
        The model's folder.
    """
    language = buildable(lang)
    folder = built_model_folder(language)
    trained_on(language.recipe.datasets, lang).save(folder)
    return folder


def trained_on(datasets: Sequence[str], lang: PathName) -> "Normaliser":
    """A model of these public editions and of the language's dictionaries."""
    from normbench.normalisers import registry

    language = load_language(lang)
    hunspell = [dictionary(code).fetch()[0] for code in language.recipe.hunspell]
    editions = [public_pairs(name) for name in datasets]
    corpus = Corpus(language.name, [sentence for edition in editions for sentence in edition])
    numbers = [number for number, edition in enumerate(editions) for _ in edition]
    data = training_data(corpus, lang, (), None)
    data = replace(data, hunspell=[*data.hunspell, *hunspell], editions=numbers)
    return registry.create("hybrid").fit(data)


def public_pairs(name: str) -> list[Sentence]:
    """A whole edition that is named as DATASET:EDITION, or all of a dataset but its test split."""
    log.info("Reading %s", name)
    dataset, _, edition = name.partition(":")
    corpus = benchmark(dataset).load_edition(edition) if edition else benchmark(dataset).load()
    # Some have no sentence boundaries, and could not be thinned out by sentence.
    sentences = [
        sentence[start : start + 200]
        for sentence in (*corpus.train, *corpus.dev)
        for start in range(0, len(sentence), 200)
    ]
    share = min(_MOST_TOKENS / count_tokens(sentences), 1.0)
    kept = (s for n, s in enumerate(sentences) if int(n * share) != int((n + 1) * share))
    return [
        [(old.replace("’", "'"), new.replace("’", "'")) for old, new in sentence]
        for sentence in kept
    ]
