"""What the jobs do. Each function runs in a process of its own."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from normbench.api.clinical import train_clinical
from normbench.api.models import train
from normbench.api.scoring import compare_all, render
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences
from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import CorpusLoader, with_test_split

log = logging.getLogger(__name__)

_HEADING = {"heading": True}

Dataset = str | Corpus
"""A benchmark's name, or pairs."""


class Report(NamedTuple):
    html: str
    csv: str


def compare(datasets: Sequence[Dataset], methods: Sequence[str], protocol: str) -> Report:
    comparisons = list(compare_all(datasets, methods=methods, protocol=protocol))
    log.info("Writing the report", extra=_HEADING)
    return Report(render(comparisons, "html"), render(comparisons, "csv"))


def train_each(dataset: Dataset, folders: Mapping[str, Path]) -> None:
    """On the training part that a comparison would use."""
    corpus = with_test_split(CorpusLoader().load(dataset))
    for number, (method, folder) in enumerate(folders.items(), 1):
        log.info("Training %s (%s of %s)", method, number, len(folders), extra=_HEADING)
        train(corpus, method=method).save(folder)


def retrain_normaliser(
    decided: Sentences, dataset: Dataset | None, lang: str | None, folder: Path
) -> None:
    corpus = Corpus("decisions") if dataset is None else CorpusLoader().load(dataset)
    if corpus.language not in (None, lang):
        raise NormbenchError(f"{corpus.name} is not in the model's language. Choose other pairs.")
    log.info("Training on the decisions", extra=_HEADING)
    train(replace(corpus, train=[*corpus.train, *decided]), lang=lang).save(folder)


def retrain_cleaner(decided: Sentences, lang: str, folder: Path) -> None:
    """Expansions join the abbreviations, and all chosen words the vocabulary."""
    senses, words = defaultdict[str, list[str]](list), set[str]()
    for original, form in (pair for sentence in decided for pair in sentence):
        words.update(word for word in form.split() if word.isalpha())
        if len(form) > len(original) + 3 and form not in senses[original]:
            senses[original].append(form)
    log.info("Training on the decisions", extra=_HEADING)
    train_clinical(lang, abbreviations=[senses], lexicons=[words] if words else []).save(folder)
