"""The edit weights and the threshold of Pettersson, Megyesi and Nivre (2014), section 3.2."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from normbench.core.arrays import Packed
from normbench.core.pairs import Pair
from normbench.fst.edit import Edit
from normbench.fst.edit_table import UNIT, EditTable

_SHAPES = {(1, 1), (1, 0), (0, 1), (2, 0), (0, 2), (1, 2), (2, 1)}
_COVERS_95_PERCENT = 1.96
_ACCIDENT = 0.999
"""The cost of an edit that is made once in a thousand chances."""


def learn_edits(pairs: Mapping[Pair, int]) -> list[Edit]:
    """Each edit costs unchanged / (edited + unchanged), counted in the pairs that differ."""
    edited: Counter[Pair] = Counter()
    unchanged: Counter[str] = Counter()
    for (source, target), count in pairs.items():
        if source == target:
            continue
        # An insertion has no source characters: it is set against the gaps between them.
        unchanged[""] += count * (len(source) + 1)
        for old, new in _runs(_columns(source, target)):
            if old == new:
                unchanged[old] += count
            elif (len(old), len(new)) in _SHAPES:
                edited[old, new] += count
    edits = []
    for (old, new), count in sorted(edited.items()):
        # Counting at least one keeps the edits of a letter that never survives from all being free.
        kept = max(unchanged[old], 1)
        edits.append(Edit(old, new, max(kept / (count + kept), 1 / UNIT)))
    return edits


def without_redundant(edits: list[Edit]) -> list[Edit]:
    """Drop the two-letter edits that only slow the search.

    Those are the ones that single-letter edits achieve as cheaply, and the accidents.
    """
    singles = [edit for edit in edits if max(len(edit.old), len(edit.new)) == 1]
    longer = [edit for edit in edits if max(len(edit.old), len(edit.new)) > 1]
    longer = [edit for edit in longer if edit.cost < _ACCIDENT]
    stepwise = EditTable(singles).distances(
        [edit.old for edit in longer],
        Packed.of([edit.new for edit in longer]),
        np.arange(len(longer)),
    )
    return singles + [edit for edit, cost in zip(longer, stepwise, strict=True) if edit.cost < cost]


def _columns(source: str, target: str) -> list[Pair]:
    """A cheapest alignment, as pairs of at most one character."""
    columns = []
    for _, i, source_end, j, target_end in Levenshtein.opcodes(source, target).as_list():
        old, new = source[i:source_end], target[j:target_end]
        columns += [(old[k : k + 1], new[k : k + 1]) for k in range(max(len(old), len(new)))]
    return columns


def _runs(columns: list[Pair]) -> Iterator[Pair]:
    """Every column, and every two neighbours."""
    yield from columns
    for (old, new), (next_old, next_new) in pairwise(columns):
        yield old + next_old, new + next_new


def tune_threshold(pairs: Mapping[Pair, int], edits: EditTable) -> float:
    """The mean distance between the two sides of the pairs, plus 1.96 standard deviations."""
    sources, targets = zip(*pairs, strict=True)
    distances = edits.distances(sources, Packed.of(targets), np.arange(len(pairs)))
    counts = list(pairs.values())
    mean = np.average(distances, weights=counts)
    deviation = math.sqrt(np.average((distances - mean) ** 2, weights=counts))
    return round(float(mean + _COVERS_95_PERCENT * deviation), 3)
