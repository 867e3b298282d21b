"""How strongly a candidate goes with its neighbours, by counts in the training text."""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, load_arrays, lower_bound, offsets_of, save_arrays
from normbench.core.kernels import kernel
from normbench.normalisers.hybrid.neighbours import (
    ENDING,
    FORM,
    LAST_LETTER,
    LONG_ENDING,
    NOTHING,
    PAIR,
    WORD,
    Surroundings,
    templates,
)

_TIES = [
    *((FORM, distance, FORM) for distance in (-2, -1, 1, 2)),
    *((ENDING, distance, FORM) for distance in (-2, -1, 1)),
    *((ENDING, distance, ENDING) for distance in (-1, 1)),
    *((FORM, distance, ENDING) for distance in (-1, 1)),
    *((LONG_ENDING, distance, FORM) for distance in (-1, 1)),
    *((LAST_LETTER, distance, FORM) for distance in (-1, 1)),
    *((PAIR, distance, WORD) for distance in (-1, 1)),
]
_ALONE = sorted(
    {(mine, 0, NOTHING) for mine, _, _ in _TIES} | {(NOTHING, *tie[1:]) for tie in _TIES}
)
_TEMPLATES = templates([*_TIES, *_ALONE])
_MINE = [len(_TIES) + _ALONE.index((mine, 0, NOTHING)) for mine, _, _ in _TIES]
_THEIRS = [len(_TIES) + _ALONE.index((NOTHING, *tie[1:])) for tie in _TIES]
_SMOOTHING = 0.3
_BUCKET_BITS = 16


class Collocations(NamedTuple):
    hashes: Ints
    """Sorted."""
    counts: Ints
    buckets: Ints
    """Where the hashes with each value of the top bits begin."""
    tokens: int

    @classmethod
    def of(cls, text: Surroundings, positions: Ints) -> Self:
        """Count at these positions of a text whose forms are known."""
        ties = text.ties(text.traits[positions], positions, _TEMPLATES)
        hashes, counts = np.unique(ties, return_counts=True)
        return cls._indexed(hashes, counts.astype(np.int32), len(positions))

    @classmethod
    def _indexed(cls, hashes: Ints, counts: Ints, tokens: int) -> Self:
        sizes = np.bincount(hashes >> (32 - _BUCKET_BITS), minlength=1 << _BUCKET_BITS)
        return cls(hashes, counts, offsets_of(sizes), tokens)

    def describe(self, text: Surroundings, own: Ints, positions: Ints) -> Floats:
        """For each tie, its log count and its pointwise mutual information."""
        counts = _look_up(
            self.hashes, self.counts, self.buckets, text.ties(own, positions, _TEMPLATES)
        )
        together = counts[:, : len(_TIES)]
        by_chance = counts[:, _MINE] * counts[:, _THEIRS] / max(self.tokens, 1)
        association = np.log((together + _SMOOTHING) / (by_chance + _SMOOTHING))
        return np.hstack([np.log1p(together), association])

    def save(self, path: Path) -> None:
        save_arrays(path, hashes=self.hashes, counts=self.counts, tokens=self.tokens)

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        return cls._indexed(arrays["hashes"], arrays["counts"], int(arrays["tokens"]))


@kernel
def _look_up(hashes: Ints, counts: Ints, buckets: Ints, wanted: Ints) -> Floats:
    found = np.zeros(wanted.shape, np.float32)
    for row in range(wanted.shape[0]):
        for column in range(wanted.shape[1]):
            key = wanted[row, column]
            bucket = key >> (32 - _BUCKET_BITS)
            place = lower_bound(hashes, buckets[bucket], buckets[bucket + 1], key)
            if place < len(hashes) and hashes[place] == key:
                found[row, column] = counts[place]
    return found
