"""Strings and trees as flat arrays, the form in which kernels take them."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from normbench.core.kernels import inlined

Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = Any
"""An array of a structured type, whose fields numpy's annotations cannot express."""

as_index = cast(Callable[[Any], int], np.int64)
"""Widens a stored integer. In a kernel, `int()` would leave it 32 bits wide."""


class Packed(NamedTuple):
    """Sequences laid end to end: number `i` is `codes[offsets[i]:offsets[i + 1]]`."""

    codes: Ints
    offsets: Ints

    @classmethod
    def of(cls, strings: Sequence[str]) -> Self:
        encoded = bytearray("".join(strings), "utf-32-le", "surrogatepass")
        lengths = np.fromiter(map(len, strings), np.int64, len(strings))
        return cls(np.frombuffer(encoded, np.int32), offsets_of(lengths))

    def strings(self) -> list[str]:
        text = self.codes.tobytes().decode("utf-32-le", "surrogatepass")
        return [text[start:end] for start, end in pairwise(self.offsets.tolist())]

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    def take(self, indices: Ints) -> Self:
        lengths = self.lengths[indices]
        offsets = offsets_of(lengths)
        shifts = np.repeat(self.offsets[indices] - offsets[:-1], lengths)
        return type(self)(self.codes[np.arange(offsets[-1]) + shifts], offsets)

    def mirrored(self) -> Self:
        """Every sequence back to front."""
        pivots = np.repeat(self.offsets[:-1] + self.offsets[1:] - 1, self.lengths)
        return type(self)(self.codes[pivots - np.arange(len(self.codes))], self.offsets)


def offsets_of(lengths: Ints | Sequence[int]) -> Ints:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def owners_of(offsets: Ints) -> Ints:
    """For each element, the number of the sequence that it belongs to."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def sums_by(groups: Ints, values: Floats | Ints | Bools, count: int = 0) -> Floats:
    """The sum of the values in each group, for at least `count` groups."""
    return cast(Floats, np.bincount(groups, values, count))


def sums_by_key(keys: Ints, values: Floats) -> Floats:
    """For each value, the sum of all that have its key."""
    groups = np.unique(keys, return_inverse=True)[1]
    return sums_by(groups, values)[groups]


@inlined
def lower_bound(values: Ints, low: int, high: int, wanted: int) -> int:
    """The first index in the sorted `values[low:high]` whose value is at least `wanted`."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def find_child(labels: Ints, first_child: Ints, node: int, label: int) -> int:
    """Step down a tree stored level by level with sorted siblings; -1 if there is no such arc."""
    end = as_index(first_child[node + 1])
    child = lower_bound(labels, as_index(first_child[node]), end, label)
    return child if child < end and labels[child] == label else -1


def save_arrays(path: Path, **arrays: Any) -> None:
    with path.open("wb") as stream:
        np.savez(stream, **arrays)


def load_arrays(path: Path) -> dict[str, Any]:
    with np.load(path, allow_pickle=False) as archive:
        return dict(archive)
