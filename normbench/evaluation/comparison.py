"""Training and scoring several methods on one corpus."""

import json
import logging
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from normbench.core.checksums import fingerprint
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.pairs import count_tokens, originals
from normbench.corpora.corpus import Corpus
from normbench.evaluation.metrics import Scores, score
from normbench.evaluation.predictions import seen_words
from normbench.evaluation.protocols import Protocol
from normbench.evaluation.signature import data_fingerprint, sign
from normbench.normalisers.base import Normaliser
from normbench.normalisers.registry import create, setting_names
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)

DEFAULT_METHODS = ("identity", "filter", "levenshtein", "filter+levenshtein", "smt")


@dataclass(frozen=True)
class Result:
    method: str
    scores: Scores
    train_seconds: float
    normalise_seconds: float
    predictions: Sequence[str] = field(repr=False)
    """One for each test token that the protocol keeps."""


@dataclass(frozen=True)
class Comparison:
    corpus: Corpus = field(repr=False)
    """The data as the protocol prepared it."""
    language: str
    protocol: Protocol
    results: Sequence[Result]

    def to_dicts(self) -> list[dict[str, Any]]:
        """A row for each method, as `--json` prints them."""
        return [
            {
                "dataset": self.corpus.name,
                "language": self.language,
                "method": result.method,
                **result.scores.to_dict(),
                "train_tokens": count_tokens(self.corpus.train),
                "train_seconds": round(result.train_seconds, 3),
                "normalise_seconds": round(result.normalise_seconds, 3),
                "note": self.corpus.note,
            }
            for result in self.results
        ]


def create_all(methods: Sequence[str], settings: Mapping[str, Any]) -> list[Normaliser]:
    """Each setting goes to the methods that have it, and must be had by one."""
    if not methods:
        raise NormbenchError("There are no methods to compare. Name some, such as filter,smt.")
    names = {method: setting_names(method) for method in methods}
    known = set().union(*names.values())
    for name in settings.keys() - known:
        raise unknown_name(f"setting of {', '.join(methods)}:", name, known)
    return [
        create(method, **{name: settings[name] for name in own & settings.keys()})
        for method, own in names.items()
    ]


def compare_on(
    corpus: Corpus, data: TrainingData, normalisers: Sequence[Normaliser], protocol: Protocol
) -> Comparison:
    """`data` brings the language and the word lists; the pairs come from `corpus`."""
    corpus = protocol.corpus(corpus)
    if not corpus.test:
        raise NormbenchError(f"The protocol {protocol.name} leaves {corpus.name} no test tokens.")
    data = replace(
        data, train=corpus.train, dev=corpus.dev, lookup_learns_dev=protocol.lookup_learns_dev
    )
    seen = seen_words(corpus, protocol)
    shared = {
        "lang": data.language.code,
        "lexicon": fingerprint(map(json.dumps, [data.language.definition, *data.word_lists])),
        "data": data_fingerprint(*corpus.splits.values()),
    }
    results = []
    for number, normaliser in enumerate(normalisers):
        step = f"{corpus.name}, {normaliser.name} ({number + 1} of {len(normalisers)})"
        log.info("%s", step, extra={"heading": True})
        started = time.perf_counter()
        # A fresh copy, so that each method's time includes building what it needs.
        normaliser.fit(replace(data))
        trained = time.perf_counter()
        log.info("Normalising the test set")
        predictions = list(chain.from_iterable(normaliser.normalise_tokens(originals(corpus.test))))
        finished = time.perf_counter()
        settings = {"protocol": protocol.name, "method": normaliser.name, **normaliser.settings}
        gold = chain.from_iterable(corpus.test)
        scores = score(gold, predictions, protocol, sign(settings | shared), seen)
        results.append(
            Result(normaliser.name, scores, trained - started, finished - trained, predictions)
        )
    return Comparison(corpus, data.language.code, protocol, results)
