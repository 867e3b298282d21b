"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998)."""

from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, owners_of
from normbench.lm.ngram import BEGIN, END, NgramModel

_FALLBACK_DISCOUNTS = np.array([0.0, 0.5, 1.0, 1.5])


class _Level(NamedTuple):
    """The distinct n-grams of one order, sorted. Links index the level below."""

    symbols: Ints
    histories: Ints
    shorter: Ints
    occurrences: Ints


def estimate(sequences: Packed, vocabulary_size: int, order: int) -> NgramModel:
    """Estimate from sequences of symbols below `vocabulary_size`, which need not all occur."""
    levels = _count(sequences, vocabulary_size, order)
    probabilities: list[Floats] = [np.array([1 / (vocabulary_size - 1)])]
    backoffs: list[Floats] = []
    for depth, level in enumerate(levels):
        counts = _adjusted_counts(levels, depth)
        discounts = _discounts(counts)[np.minimum(counts, 3)]
        history_count = len(probabilities[-1])
        totals = np.bincount(level.histories, counts, history_count)
        freed = np.bincount(level.histories, discounts, history_count)
        backoff = np.divide(freed, totals, out=np.ones(history_count), where=totals > 0)
        own = (counts - discounts) / np.maximum(totals[level.histories], 1)
        probabilities.append(own + backoff[level.histories] * probabilities[-1][level.shorter])
        backoffs.append(backoff)
    backoffs.append(np.ones(len(probabilities[-1])))
    return _assemble(levels, np.concatenate(probabilities), np.concatenate(backoffs))


def _count(sequences: Packed, vocabulary_size: int, order: int) -> list[_Level]:
    text = np.full(len(sequences.codes) + 2 * len(sequences.lengths), END, np.int64)
    text[sequences.offsets[:-1] + 2 * np.arange(len(sequences.lengths))] = BEGIN
    text[np.arange(len(sequences.codes)) + 2 * owners_of(sequences.offsets) + 1] = sequences.codes

    root = np.zeros(vocabulary_size, np.int64)
    occurrences = np.bincount(text[text != BEGIN], minlength=vocabulary_size)
    levels = [_Level(np.arange(vocabulary_size), root, root, occurrences)]
    ngram_ending_at, ends = text.copy(), np.arange(len(text))
    while len(levels) < order and len(ends := ends[text[ends] != END] + 1):
        keys = ngram_ending_at[ends - 1] * vocabulary_size + text[ends]
        distinct, numbers, occurrences = np.unique(keys, return_inverse=True, return_counts=True)
        shorter = np.empty(len(distinct), np.int64)
        shorter[numbers] = ngram_ending_at[ends]
        histories, symbols = np.divmod(distinct, vocabulary_size)
        levels.append(_Level(symbols, histories, shorter, occurrences))
        ngram_ending_at[ends] = numbers
    return levels


def _adjusted_counts(levels: list[_Level], depth: int) -> Ints:
    """How many different symbols precede each n-gram; its own count where none can."""
    occurrences = levels[depth].occurrences
    if depth + 1 == len(levels):
        return occurrences
    predecessors = np.bincount(levels[depth + 1].shorter, minlength=len(occurrences))
    return np.where(predecessors > 0, predecessors, occurrences)


def _discounts(counts: Ints) -> Floats:
    """The discounts for counts of 0, 1, 2 and more. Small samples cannot estimate their own."""
    having = np.bincount(np.minimum(counts, 5), minlength=6)[1:5]
    if not having.all():
        return _FALLBACK_DISCOUNTS
    ranks = np.arange(1, 4)
    ratio = having[0] / (having[0] + 2 * having[1])
    discounts = ranks - (ranks + 1) * ratio * having[1:] / having[:-1]
    return np.append(0.0, discounts) if (discounts > 0).all() else _FALLBACK_DISCOUNTS


def _assemble(levels: list[_Level], probabilities: Floats, backoffs: Floats) -> NgramModel:
    starts = np.cumsum([0, 1] + [len(level.symbols) for level in levels])
    placed = list(zip(levels, starts, strict=False))
    parents = np.concatenate([level.histories + start for level, start in placed])
    shorter = np.concatenate([[0]] + [level.shorter + start for level, start in placed])
    return NgramModel(
        symbols=np.concatenate([[0]] + [level.symbols for level in levels]).astype(np.int32),
        first_child=(1 + np.searchsorted(parents, np.arange(starts[-1] + 1))).astype(np.int32),
        costs=-np.log(probabilities).astype(np.float32),
        backoff_costs=-np.log(backoffs).astype(np.float32),
        shorter=shorter.astype(np.int32),
    )
