"""How the passage around a token differs from the training text as a whole.

A corpus holds texts of several ages and editors, and they are not normalised alike.
"""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, load_arrays, save_arrays
from normbench.normalisers.hybrid.table import COLUMN, Table

_REACHES = (50, 300)
_SCALE = 5
_FILE = "passages.npz"


class Passages(NamedTuple):
    usual: Ints
    """The mean of each of `_signs` in the training text."""

    @classmethod
    def of(cls, table: Table, words: Ints) -> Self:
        return cls(np.round(_signs(table, words).mean(axis=0)).astype(np.int64))

    def describe(self, table: Table, words: Ints, documents: Ints) -> Floats:
        """A row for each token. Beyond its document, the text is taken to be as usual."""
        totals = np.pad(np.cumsum(_signs(table, words) - self.usual, axis=0), [(1, 0), (0, 0)])
        starts, ends = (np.searchsorted(documents, documents, side) for side in ("left", "right"))
        places, columns = np.arange(len(words)), []
        for reach in _REACHES:
            first, end = np.maximum(starts, places - reach), np.minimum(ends, places + reach)
            columns.append((totals[end] - totals[first]) * _SCALE / (2 * reach * 1000))
        return np.hstack(columns, dtype=np.float32)

    def save(self, folder: Path) -> None:
        save_arrays(folder / _FILE, usual=self.usual)

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        return cls(**load_arrays(folder / _FILE)) if (folder / _FILE).exists() else None


def _signs(table: Table, words: Ints) -> Ints:
    """For each token: whether it would stay, whether it is new, and how sure its first form is."""
    firsts = table.offsets[:-1]
    unchanged = table.features[firsts, COLUMN["unchanged"]]
    signs = np.column_stack([unchanged, 1 - table.seen[firsts], table.scores[firsts]])
    # In whole thousandths, so that running totals are exact wherever a batch begins.
    return np.round(1000 * signs).astype(np.int64)[words]
