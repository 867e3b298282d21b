"""Cutting text into resampling blocks, learning-curve slices and cross-validation folds."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences, count_tokens
from normbench.corpora.corpus import Corpus

_LONGEST_SENTENCE = 100
_MOST_BLOCKS = 2000


def block_starts(lengths: Iterable[int]) -> list[int]:
    """Where the units of resampling begin, in tokens, given the lengths of the sentences.

    A sentence is a unit. Text without boundaries is cut into blocks of about √n tokens, so that
    more text gives both longer blocks, which keep more of the dependence, and more of them.
    Very many units are joined with their neighbours, which bounds the cost of resampling.
    """
    lengths = list(lengths)
    block = max(math.isqrt(sum(lengths)), 1)
    starts, position = [], 0
    for length in lengths:
        pieces = length // block if length > max(2 * block, _LONGEST_SENTENCE) else 1
        starts += [position + piece * length // pieces for piece in range(pieces)]
        position += length
    return starts[:: math.ceil(len(starts) / _MOST_BLOCKS) or 1]


def stretch(sentences: Sentences, start: int, end: int) -> Sentences:
    """The tokens from `start` to `end`, with the sentence boundaries among them."""
    pieces, position = [], 0
    for sentence in sentences:
        if position >= end:
            break
        if piece := sentence[max(start - position, 0) : end - position]:
            pieces.append(piece)
        position += len(sentence)
    return pieces


def slice_of(sentences: Sentences, size: int, number: int, slices: int) -> Sentences:
    """One of several runs of `size` tokens, evenly spread. They overlap only if they must."""
    total = count_tokens(sentences)
    step = min(total // slices, (total - size) // max(slices - 1, 1))
    return stretch(sentences, number * step, number * step + size)


def pooled(corpus: Corpus, keep_dev: bool) -> Corpus:
    """For cross-validation, which tests on everything: the splits joined as the test split."""
    parts = [corpus.train, () if keep_dev else corpus.dev, corpus.test]
    joined = "Its splits are joined here and cross-validated." * (sum(map(bool, parts)) > 1)
    return replace(
        corpus,
        train=(),
        # They are the text of the training split, which is about to be tested on.
        notes=(),
        dev=corpus.dev if keep_dev else (),
        test=[sentence for part in parts for sentence in part],
        note=f"{corpus.note} {joined}".strip(),
    )


def folds_of(sentences: Sentences, folds: int, name: str) -> Iterator[tuple[Sentences, Sentences]]:
    """The training and test text of each fold. The test texts, in turn, are the whole."""
    total = count_tokens(sentences)
    if total < folds:
        raise NormbenchError(
            f"{name} has {total} tokens, too few for {folds} folds. Add pairs or lower --folds."
        )
    even = [fold * total // folds for fold in range(folds + 1)]
    boundaries = [*block_starts(map(len, sentences)), total]
    whole_sentences = [boundaries[bisect_left(boundaries, cut)] for cut in even]
    for start, end in pairwise(whole_sentences if len(set(whole_sentences)) > folds else even):
        rest = [*stretch(sentences, 0, start), *stretch(sentences, end, total)]
        yield rest, stretch(sentences, start, end)
