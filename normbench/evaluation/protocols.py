"""The conventions under which published figures were measured."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from normbench.core.errors import unknown_name
from normbench.core.pairs import Pair, Sentences
from normbench.corpora.corpus import Corpus

_DIGIT = re.compile(r"\d")


@dataclass(frozen=True)
class Protocol:
    name: str
    lower_case: bool = False
    words_only: bool = False
    """Drop punctuation and rows with no modern side; mask digits that are unchanged."""
    lookup_learns_dev: bool = False
    cer_by_token: bool = False
    pettersson_measures: bool = False

    def text(self, token: str) -> str:
        # Under every protocol: how an accent is encoded is no matter of spelling.
        composed = unicodedata.normalize("NFC", token)
        return composed.lower() if self.lower_case else composed

    def pair(self, pair: Pair) -> Pair | None:
        """The row as it is learned from or scored, or None if it is dropped."""
        original, gold = map(self.text, pair)
        if not self.words_only:
            return original, gold
        if not gold or _is_punctuation(original) or _is_punctuation(gold):
            return None
        return (_DIGIT.sub("0", gold),) * 2 if original == gold else (original, gold)

    def prediction(self, pair: Pair, predicted: str) -> str:
        """A prediction made for the raw `pair`, as it is scored. Wrong digits stay wrong."""
        predicted, prepared = self.text(predicted), self.pair(pair)
        return prepared[0] if prepared and predicted == self.text(pair[0]) else predicted

    def sentences(self, sentences: Sentences) -> Sentences:
        prepare = cache(self.pair)
        prepared = ([kept for pair in part if (kept := prepare(pair))] for part in sentences)
        return [sentence for sentence in prepared if sentence]

    def corpus(self, corpus: Corpus) -> Corpus:
        train, dev, test = map(self.sentences, corpus.splits.values())
        return replace(corpus, train=train, dev=dev, test=test)


def _is_punctuation(text: str) -> bool:
    return bool(text) and all(unicodedata.category(char).startswith("P") for char in text)


PROTOCOLS = {
    protocol.name: protocol
    for protocol in (
        Protocol("plain"),
        Protocol(
            "pettersson2014", lower_case=True, lookup_learns_dev=True, pettersson_measures=True
        ),
        Protocol("bollmann2019", lower_case=True, words_only=True, cer_by_token=True),
    )
}


def protocol_named(name: str) -> Protocol:
    if name not in PROTOCOLS:
        raise unknown_name("protocol", name, PROTOCOLS)
    return PROTOCOLS[name]
