"""Character alignment of word pairs by expectation maximisation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, offsets_of
from normbench.core.kernels import inlined, kernel, python_when_small
from normbench.core.pairs import Pair

SHAPES = {
    "1:1": ((1, 1), (1, 0), (0, 1)),
    "1:n": ((1, 1), (1, 0), (0, 1), (1, 2), (1, 3)),
    "m:n": ((1, 1), (1, 0), (0, 1), (1, 2), (1, 3), (2, 1), (2, 2)),
}
"""For each kind of alignment, how many source and target characters one link may join."""

_ITERATIONS = 6
_SMALLEST_WEIGHT = 1e-12
_BARE_INSERTION_WEIGHT = 1e-7
_MAX_DRIFT = 3
_NO_LINK = -1


class Alignment(NamedTuple):
    """Word pairs, each rewritten as one unit for every source character."""

    units: list[Pair]
    """A source character and what it becomes, sorted."""
    sequences: Packed

    def select(self, wanted: Sequence[bool]) -> "Alignment":
        return Alignment(self.units, self.sequences.take(np.flatnonzero(wanted)))


def align_characters(pairs: Sequence[Pair], kind: str) -> Alignment:
    """Align pairs whose sources are not empty.

    Whatever the links' shapes, their targets are then credited to single source characters. A
    transducer over such units reads one character an arc, and its history keeps the links whole.
    """
    sources = Packed.of([source for source, _ in pairs])
    targets = Packed.of([target for _, target in pairs])
    shapes = np.array(SHAPES[kind])
    cells = offsets_of((sources.lengths + 1) * (targets.lengths + 1))
    lattice, link_shapes, copies = _number_links(sources, targets, cells, shapes)
    source_sizes, target_sizes = shapes[link_shapes].T

    # Starting from a liking for copies settles which way ambiguous pairs are read.
    weights = np.where(copies, 1.0, 0.1) * 0.1 ** np.abs(source_sizes - target_sizes)
    for _ in range(_ITERATIONS):
        if kind != "1:1":
            # Longer links cover insertions; bare ones are a last resort, as in wt > without.
            weights[source_sizes == 0] = _BARE_INSERTION_WEIGHT
        counts = _expect(lattice, cells, targets.lengths, shapes, weights)
        # A link of two characters pays twice, or EM would favour it merely for being fewer.
        weights = (counts / max(counts.sum(), 1)) ** np.maximum(source_sizes, 1)
        weights = np.maximum(weights, _SMALLEST_WEIGHT)
    ends = _best_paths(lattice, cells, sources.offsets, targets.offsets, shapes, np.log(weights))

    outputs = Packed(targets.codes, np.append(0, ends)).strings()
    steps = list(zip("".join(source for source, _ in pairs), outputs, strict=True))
    units = sorted(set(steps))
    numbers = {unit: number for number, unit in enumerate(units)}
    codes = np.fromiter(map(numbers.__getitem__, steps), np.int32, len(steps))
    return Alignment(units, Packed(codes, sources.offsets))


@inlined
def _hash_span(codes: Ints, start: int, end: int, seed: int) -> int:
    for position in range(start, end):
        seed = (seed ^ codes[position]) * 0x100000001B3
    return seed


@python_when_small("sources", seconds_each=1e-4)
@kernel
def _number_links(
    sources: Packed, targets: Packed, cells: Ints, shapes: Ints
) -> tuple[Ints, Ints, Ints]:
    """For each cell of each pair's grid and each shape, the number of the link that ends there.

    Also each link's shape, and whether it copies its source.
    """
    lattice = np.full((cells[-1], len(shapes)), _NO_LINK, np.int32)
    numbers = {0: 0}
    link_shapes, copies = [0], [0]
    for pair in range(len(cells) - 1):
        source_start, target_start = sources.offsets[pair], targets.offsets[pair]
        height = sources.offsets[pair + 1] - source_start + 1
        width = targets.offsets[pair + 1] - target_start + 1
        low, high = min(0, width - height) - _MAX_DRIFT, max(0, width - height) + _MAX_DRIFT
        for i in range(height):
            for j in range(max(0, i + low), min(width, i + high + 1)):
                for shape in range(len(shapes)):
                    read, written = shapes[shape, 0], shapes[shape, 1]
                    if read > i or written > j:
                        continue
                    source = _hash_span(sources.codes, source_start + i - read, source_start + i, 1)
                    target = _hash_span(
                        targets.codes, target_start + j - written, target_start + j, 1
                    )
                    key = (source * 0x2545F4914F6CDD1D ^ target) * 8 + shape
                    link = numbers.setdefault(key, len(copies))
                    if link == len(copies):
                        link_shapes.append(shape)
                        copies.append(int(source == target))
                    lattice[cells[pair] + i * width + j, shape] = link
    return lattice, np.array(link_shapes), np.array(copies)


@python_when_small("lattice", seconds_each=2e-6)
@kernel
def _expect(
    lattice: Ints, cells: Ints, target_lengths: Ints, shapes: Ints, weights: Floats
) -> Floats:
    """How often each link is expected to be used, by the forward-backward algorithm."""
    counts = np.zeros(len(weights))
    for pair in range(len(cells) - 1):
        base, size, width = cells[pair], cells[pair + 1] - cells[pair], target_lengths[pair] + 1
        forward, backward = np.zeros(size), np.zeros(size)
        forward[0] = 1.0
        for cell in range(1, size):
            for shape in range(len(shapes)):
                link = lattice[base + cell, shape]
                if link != _NO_LINK:
                    origin = cell - shapes[shape, 0] * width - shapes[shape, 1]
                    forward[cell] += forward[origin] * weights[link]
        if forward[-1] < 1e-250:
            continue
        backward[-1] = 1.0 / forward[-1]
        for cell in range(size - 1, 0, -1):
            for shape in range(len(shapes)):
                link = lattice[base + cell, shape]
                if link != _NO_LINK:
                    origin = cell - shapes[shape, 0] * width - shapes[shape, 1]
                    flow = backward[cell] * weights[link]
                    backward[origin] += flow
                    counts[link] += forward[origin] * flow
    return counts


@python_when_small("lattice", seconds_each=1e-6)
@kernel
def _best_paths(
    lattice: Ints, cells: Ints, sources: Ints, targets: Ints, shapes: Ints, scores: Floats
) -> Ints:
    """For each source character, where its share of the packed targets ends."""
    ends = np.zeros(sources[-1], np.int64)
    for pair in range(len(cells) - 1):
        base, size = cells[pair], cells[pair + 1] - cells[pair]
        width = targets[pair + 1] - targets[pair] + 1
        best, last_shape = np.full(size, -np.inf), np.zeros(size, np.int64)
        best[0] = 0.0
        for cell in range(1, size):
            for shape in range(len(shapes)):
                link = lattice[base + cell, shape]
                if link != _NO_LINK:
                    score = best[cell - shapes[shape, 0] * width - shapes[shape, 1]] + scores[link]
                    # The margin keeps rounding from deciding between reorderings of equal links.
                    if score > best[cell] + 1e-9:
                        best[cell], last_shape[cell] = score, shape
        i, j, end = size // width - 1, width - 1, width - 1
        while i > 0:
            shape = last_shape[i * width + j]
            read = shapes[shape, 0]
            for position in range(i - read, i):
                ends[sources[pair] + position] = targets[pair] + end
            i, j = i - read, j - shapes[shape, 1]
            if read:
                end = j
    return ends
