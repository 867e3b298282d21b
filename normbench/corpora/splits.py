"""Splitting one body of pairs as Pettersson, Megyesi and Nivre (2014) did."""

from collections.abc import Iterator

from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentence, Sentences

_CYCLE = 10
_SENTENCE_ENDS = {".", "?", "!"}
_PIECE_LENGTH = 20


def split_sentences(sentences: Sentences, name: str) -> tuple[Sentences, Sentences, Sentences]:
    """Train, dev and test: of every ten sentences the ninth is dev and the tenth test."""
    sentences = at_least_sentences(sentences, _CYCLE, name)
    train = [sentence for index, sentence in enumerate(sentences) if index % _CYCLE < 8]
    return train, sentences[8::_CYCLE], sentences[9::_CYCLE]


def at_least_sentences(sentences: Sentences, count: int, name: str) -> Sentences:
    """Data that marks too few sentences is cut at full stops, failing that into short pieces."""
    for longest in (None, 10 * _PIECE_LENGTH, _PIECE_LENGTH, 1):
        pieces = [p for s in sentences for p in _cut(s, longest)] if longest else sentences
        if len(pieces) >= count:
            return pieces
    raise NormbenchError(
        f"{name} is too small to split: it needs at least {count} pairs. "
        "Add more, or give --train and --test files."
    )


def _cut(sentence: Sentence, longest: int) -> Iterator[Sentence]:
    start = 0
    for end, (original, _) in enumerate(sentence, 1):
        if original in _SENTENCE_ENDS or end - start == longest or end == len(sentence):
            yield sentence[start:end]
            start = end
