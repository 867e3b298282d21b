"""From the datasets that a user names to what the methods of a comparison learn from."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

from normbench.api.inputs import PathName, several
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import own_language
from normbench.languages.registry import language_of_pairs
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)


def split_language(source: Any) -> tuple[str | None, Any]:
    """A source written as `sv=pairs.tsv` names its own language."""
    if not isinstance(source, str) or as_path(source).exists():
        return None, source
    code, _, rest = source.partition("=")
    return (code, rest) if rest and code.replace("-", "").isalpha() else (None, source)


def crossed(corpora: Sequence[Corpus], lang: PathName | None) -> Iterator[Corpus]:
    """Each corpus's training data with the test split of each corpus of its language."""
    names = [corpus.name for corpus in corpora]
    if len(set(names)) < len(names):
        # Data in memory has no name to tell the rows and columns of the matrix apart.
        corpora = [replace(one, name=f"{one.name} {at}") for at, one in enumerate(corpora, 1)]
    by_language: dict[str, list[Corpus]] = {}
    for corpus in corpora:
        code = language_of_pairs(own_language(corpus, lang, warn=False)).code
        by_language.setdefault(code, []).append(corpus)
    if len(by_language) == len(corpora):
        raise NormbenchError(
            "--cross needs two datasets of one language, as in english-kjv1611 english-pulter. "
            "Name the language of your own with --lang, or as sv=pairs.tsv."
        )
    for group in by_language.values():
        for trained in group:
            yield from (replace(trained.tested_with(one), is_in_matrix=True) for one in group)


def with_clinical_data(
    data: TrainingData,
    dataset: Corpus,
    corpus: PathName | Sequence[PathName],
    abbreviations: PathName | Sequence[PathName],
    encoding: str | None,
) -> TrainingData:
    """Adds the notes and inventories of the dataset and of the user, if there are any."""
    if not (dataset.notes or dataset.inventories or corpus or abbreviations):
        return data
    from normbench.api.clinical import read_notes
    from normbench.clinical.abbreviations.tables import read_inventory
    from normbench.clinical.data import ClinicalData

    reader = TextReader(encoding, data.language.alphabet)
    inventories = [read_inventory(as_path(path), reader) for path in several(abbreviations)]
    inventories += [read_inventory(path, TextReader()) for path in dataset.inventories]
    notes = list(dict.fromkeys([*dataset.notes, *read_notes(corpus, reader)]))
    parts = {part.name: getattr(data, part.name) for part in fields(data)}
    return ClinicalData(**parts, notes=notes, inventories=inventories)
