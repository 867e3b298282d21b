"""A set of weighted edits: where in a word each applies, and the distances they define."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, offsets_of
from normbench.core.kernels import kernel
from normbench.fst.edit import Edit

UNIT = 1000
"""Searches count costs in whole thousandths, so that equal distances are exactly equal."""


def to_units(cost: float) -> int:
    return round(cost * UNIT)


class EditArrays(NamedTuple):
    """Edits in groups that apply at the same places, each group in order of cost."""

    group_offsets: Ints
    olds: Packed
    """One for each group."""
    news: Packed
    costs: Ints


class EditTable:
    def __init__(self, edits: Iterable[Edit]) -> None:
        self.edits = tuple(edits)
        by_place: defaultdict[tuple[str, str, str], list[Edit]] = defaultdict(list)
        for edit in sorted(self.edits, key=lambda edit: edit.cost):
            by_place[edit.old, edit.left, edit.right].append(edit)
        groups = list(by_place.values())
        self._anywhere: dict[str, int] = {}
        self._in_context: list[tuple[Edit, int]] = []
        for number, (edit, *_) in enumerate(groups):
            if edit.left or edit.right:
                self._in_context.append((edit, number))
            else:
                self._anywhere[edit.old] = number
        self._sizes = sorted(set(map(len, self._anywhere)))
        self.arrays = EditArrays(
            offsets_of([len(group) for group in groups]),
            Packed.of([group[0].old for group in groups]),
            Packed.of([edit.new for group in groups for edit in group]),
            np.array([to_units(edit.cost) for group in groups for edit in group], np.int64),
        )

    def groups_at(self, words: Sequence[str]) -> Packed:
        """The groups that apply at each position of each word, the one after its end included."""
        starts = offsets_of([len(word) + 1 for word in words]).tolist()
        text, group_of = "\0".join(words) + "\0", self._anywhere.get
        positions: list[int] = []
        groups: list[int] = []
        for size in self._sizes:
            found = [group_of(text[start : start + size], -1) for start in range(starts[-1])]
            positions += range(starts[-1])
            groups += found
        for edit, group in self._in_context:
            for word, start in zip(words, starts, strict=False):
                if edit.old in word:
                    for position in edit.positions(word):
                        positions.append(start + position)
                        groups.append(group)
        where, which = np.array(positions, np.int64), np.array(groups, np.int32)
        where, which = where[which >= 0], which[which >= 0]
        order = np.argsort(where, kind="stable")
        return Packed(which[order], offsets_of(np.bincount(where, minlength=starts[-1])))

    def distances(self, words: Sequence[str], forms: Packed, owners: Ints) -> Floats:
        """The cost of the cheapest way to edit `words[owners[i]]` into form `i`."""
        units = _distances(self.arrays, self.groups_at(words), Packed.of(words), forms, owners)
        return units / UNIT


@kernel
def _distances(
    edits: EditArrays, groups_at: Packed, words: Packed, forms: Packed, owners: Ints
) -> Ints:
    distances = np.zeros(len(owners), np.int64)
    news = edits.news
    for index, owner in enumerate(owners):
        word = words.codes[words.offsets[owner] : words.offsets[owner + 1]]
        form = forms.codes[forms.offsets[index] : forms.offsets[index + 1]]
        # One spare row and column take the steps that would run off the end.
        costs = np.full((len(word) + 2, len(form) + 2), UNIT * (len(word) + len(form)), np.int64)
        costs[0, 0] = 0
        for i in range(len(word) + 1):
            place = words.offsets[owner] + owner + i
            for j in range(len(form) + 1):
                here = costs[i, j]
                same = i < len(word) and j < len(form) and word[i] == form[j]
                costs[i + 1, j + 1] = min(costs[i + 1, j + 1], here + (0 if same else UNIT))
                costs[i + 1, j] = min(costs[i + 1, j], here + UNIT)
                costs[i, j + 1] = min(costs[i, j + 1], here + UNIT)
                for slot in range(groups_at.offsets[place], groups_at.offsets[place + 1]):
                    group = groups_at.codes[slot]
                    read = i + edits.olds.offsets[group + 1] - edits.olds.offsets[group]
                    for edit in range(edits.group_offsets[group], edits.group_offsets[group + 1]):
                        position, end, written = news.offsets[edit], news.offsets[edit + 1], j
                        while (
                            position < end
                            and written < len(form)
                            and news.codes[position] == form[written]
                        ):
                            position, written = position + 1, written + 1
                        if position == end:
                            costs[read, written] = min(
                                costs[read, written], here + edits.costs[edit]
                            )
        distances[index] = costs[len(word), len(form)]
    return distances
