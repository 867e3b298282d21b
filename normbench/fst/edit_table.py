"""A set of weighted edits: where in a word each applies, and the distances they define."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, find_child, offsets_of
from normbench.core.kernels import inlined, kernel, python_when_small
from normbench.fst.edit import Edit
from normbench.fst.trie import Trie

UNIT = 1000
"""Searches count costs in whole thousandths, so that equal distances are exactly equal."""
_NEWLINE = ord("\n")
_COST, _PREVIOUS, _EDIT = range(3)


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
        self.places = list(by_place)
        """The `old`, `left` and `right` of each group."""
        self.in_order = [edit for group in groups for edit in group]
        anywhere = {g[0].old: n for n, g in enumerate(groups) if not (g[0].left or g[0].right)}
        self._in_context = [(g[0], n) for n, g in enumerate(groups) if g[0].left or g[0].right]
        self._olds = Trie.of(list(anywhere))
        self._group_of_node = np.full(len(self._olds.labels), -1, np.int32)
        self._group_of_node[self._olds.find(Packed.of(list(anywhere)))] = list(anywhere.values())
        self.arrays = EditArrays(
            offsets_of([len(group) for group in groups]),
            Packed.of([group[0].old for group in groups]),
            Packed.of([edit.new for edit in self.in_order]),
            np.array([to_units(edit.cost) for edit in self.in_order], np.int64),
        )

    def groups_at(self, words: Sequence[str]) -> Packed:
        """The groups that apply at each position of each word, the one after its end included."""
        text = "".join([word.replace("\n", "\0") + "\n" for word in words])
        where, which = _match_all(self._olds, self._group_of_node, Packed.of([text]).codes)
        found = [edit.positions_by_line(text) for edit, _ in self._in_context]
        where = np.concatenate([where, np.fromiter(chain.from_iterable(found), np.int64)])
        groups = np.array([group for _, group in self._in_context], np.int32)
        which = np.concatenate([which, np.repeat(groups, [len(places) for places in found])])
        order = np.argsort(where, kind="stable")
        return Packed(which[order], offsets_of(np.bincount(where, minlength=len(text))))

    def distances(self, words: Sequence[str], forms: Packed, owners: Ints) -> Floats:
        """The cost of the cheapest way to edit `words[owners[i]]` into form `i`."""
        return self.traced(words, forms, owners, 0)[0]

    def traced(
        self, words: Sequence[str], forms: Packed, owners: Ints, most: int
    ) -> tuple[Floats, Ints]:
        """The `distances`, and up to `most` edits of each as numbers of `in_order`, or else -1."""
        used = np.full((len(owners), most), -1, np.int64)
        groups = self.groups_at(words)
        return _distances(self.arrays, groups, Packed.of(words), forms, owners, used) / UNIT, used


@python_when_small("text", seconds_each=1e-5)
@kernel
def _match_all(olds: Trie, group_of_node: Ints, text: Ints) -> tuple[Ints, Ints]:
    """Every position at which the `old` of a group begins, and that group."""
    depth, first_of_level = 0, 0
    while first_of_level < len(olds.labels):
        depth, first_of_level = depth + 1, olds.first_child[first_of_level]
    where, which = np.empty(depth * len(text), np.int64), np.empty(depth * len(text), np.int32)
    found = 0
    for start in range(len(text)):
        node, end = 0, start
        while node >= 0:
            if group_of_node[node] >= 0:
                where[found], which[found] = start, group_of_node[node]
                found += 1
            if text[end] == _NEWLINE:
                break
            node, end = find_child(olds.labels, olds.first_child, node, text[end]), end + 1
    return where[:found], which[:found]


@python_when_small("forms", seconds_each=8e-5)
@kernel
def _distances(
    edits: EditArrays, groups_at: Packed, words: Packed, forms: Packed, owners: Ints, used: Ints
) -> Ints:
    distances = np.zeros(len(owners), np.int64)
    news = edits.news
    for index, owner in enumerate(owners):
        word = words.codes[words.offsets[owner] : words.offsets[owner + 1]]
        form = forms.codes[forms.offsets[index] : forms.offsets[index + 1]]
        # One spare row and column take the steps that would run off the end.
        width = len(form) + 2
        steps = np.full(((len(word) + 2) * width, 3), UNIT * (len(word) + len(form) + 1), np.int64)
        steps[0, _COST] = 0
        for i in range(len(word) + 1):
            place = words.offsets[owner] + owner + i
            for j in range(len(form) + 1):
                cell = i * width + j
                same = i < len(word) and j < len(form) and word[i] == form[j]
                _offer(steps, cell, cell + width + 1, 0 if same else UNIT, -1)
                _offer(steps, cell, cell + width, UNIT, -1)
                _offer(steps, cell, cell + 1, UNIT, -1)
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
                            _offer(steps, cell, read * width + written, edits.costs[edit], edit)
        cell, found = len(word) * width + len(form), 0
        distances[index] = steps[cell, _COST]
        while cell > 0 and found < used.shape[1]:
            used[index, found] = steps[cell, _EDIT]
            found += steps[cell, _EDIT] >= 0
            cell = steps[cell, _PREVIOUS]
    return distances


@inlined
def _offer(steps: Ints, cell: int, target: int, cost: int, edit: int) -> None:
    if steps[cell, _COST] + cost < steps[target, _COST]:
        steps[target, _COST] = steps[cell, _COST] + cost
        steps[target, _PREVIOUS], steps[target, _EDIT] = cell, edit
