"""Exact search of a trie for the words nearest to a spelling, by weighted edit distance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, Records, as_index, find_child, lower_bound
from normbench.core.kernels import inlined, kernel, lean_kernel, python_when_small
from normbench.fst.edit_bounds import (
    cheapest_edits,
    is_dead_end,
    least_removal_costs,
    letter_bit,
    letter_bits,
    letters_under,
    letters_written,
)
from normbench.fst.edit_table import UNIT, EditArrays, EditTable, to_units
from normbench.fst.trie import Trie

_BAND = UNIT // 10
_NEW, _JOINT = -1, -2
_ENTRY = np.dtype([(name, "i4") for name in ("head", "node", "position", "cost", "tried", "next")])
_MATCH = np.dtype([("cost", "i8"), ("frequency", "f4"), ("head", "i4"), ("node", "i4")])


class NearWord(NamedTuple):
    form: str
    distance: float


class Compounding(NamedTuple):
    """Two words may be joined at `cost`, if each is long and frequent enough."""

    cost: float
    min_length: int
    min_frequency: float


class _Index(NamedTuple):
    labels: Ints
    first_child: Ints
    frequencies: Floats
    letters_below: Ints
    """A bit set of the letters under each node."""
    first_part: int
    """The first node that is deep enough to be part of a compound."""
    part_frequency: float
    joint_cost: int


class _Room(NamedTuple):
    """The working memory of one word's search."""

    queue: Records
    visited: Ints
    heads: Ints
    """The first parts of compounds."""
    buckets: Ints
    joints: Ints
    joint_limits: Ints
    removal_costs: Ints
    cheapest: Ints


class EditSearch:
    def __init__(
        self,
        trie: Trie,
        frequencies: Floats,
        edits: EditTable,
        compounding: Compounding | None = None,
    ) -> None:
        """The words are the nodes of `trie` whose frequency is above zero."""
        cost, min_length, min_frequency = compounding or Compounding(1e6, 1, np.inf)
        first_part = 0
        for _ in range(min_length):
            first_part = int(trie.first_child[first_part])
        self._trie, self._edits = trie, edits
        self._index = _Index(
            *trie, frequencies, letters_under(trie), first_part, min_frequency, to_units(cost)
        )

    def nearest(
        self, words: Sequence[str], threshold: float, limit: int, margin: float = 1e6
    ) -> list[list[NearWord]]:
        """For each word, the `limit` nearest within `threshold` and `margin` of the nearest.

        Equal distances go to the more frequent word (a compound counts as its rarer part), then
        to a whole word, then to the shorter, then by code point.
        """
        matches = np.zeros((len(words), limit), _MATCH)
        counts = _search_all(
            self._index,
            self._edits.arrays,
            self._edits.groups_at(words),
            Packed.of(words),
            to_units(threshold),
            to_units(margin),
            matches,
        )
        found = matches[np.arange(limit) < counts[:, None]]
        heads, tails = self._trie.spell(found["head"]), self._trie.spell(found["node"])
        results: list[dict[str, float]] = [{} for _ in words]
        owners = np.repeat(np.arange(len(words)), counts).tolist()
        for owner, head, tail, cost in zip(
            owners, heads, tails, found["cost"].tolist(), strict=True
        ):
            results[owner].setdefault(head + tail, cost / UNIT)
        return [[NearWord(*match) for match in result.items()] for result in results]


@python_when_small("words", seconds_each=1e-3)
@kernel
def _search_all(
    index: _Index,
    edits: EditArrays,
    groups_at: Packed,
    words: Packed,
    threshold: int,
    margin: int,
    matches: Records,
) -> Ints:
    counts = np.zeros(len(matches), np.int64)
    new_letters = letters_written(edits)
    # Given a plain 0, numba would compile the search twice: for that constant, and for any number.
    capacity, number = 1 << 10, as_index(0)
    while number < len(matches):
        # A word that outgrows the queue is searched again with a larger one.
        capacity *= 4
        queue, heads = np.empty(capacity, _ENTRY), np.zeros(capacity, np.int32)
        visited = np.full(2 * capacity, -1, np.int64)
        while number < len(matches):
            start, end = words.offsets[number], words.offsets[number + 1]
            word = words.codes[start:end]
            groups = Packed(groups_at.codes, groups_at.offsets[start + number : end + number + 2])
            room = _Room(
                queue,
                visited,
                heads,
                np.full(threshold + 1, -1, np.int32),
                np.zeros(len(word) + 1, np.int64),
                np.full(len(word) + 1, threshold, np.int64),
                least_removal_costs(edits, new_letters, groups, word),
                cheapest_edits(edits, groups, index.joint_cost),
            )
            counts[number] = _search(
                index, edits, new_letters, groups, word,
                threshold, margin, matches[number], room, number,
            )  # fmt: skip
            if counts[number] < 0:
                break
            number += 1
    return counts


@inlined
def _push(
    queue: Records, buckets: Ints, size: int, priority: int,
    head: int, node: int, position: int, cost: int, tried: int,
) -> int:  # fmt: skip
    """Priorities are small integers, so the queue is a linked list for each."""
    if size < len(queue):
        entry = queue[size]
        entry["head"], entry["node"], entry["position"] = head, node, position
        entry["cost"], entry["tried"], entry["next"] = cost, tried, buckets[priority]
        buckets[priority] = size
    return size + 1


@inlined
def _first_visit(visited: Ints, number: int, state: int) -> bool:
    """A hash set of this word's states; slots left by earlier words count as free."""
    key, slot = number << 44 | state, (state * 0x2545F4914F6CDD1D >> 32) & (len(visited) - 1)
    while visited[slot] >> 44 == number:
        if visited[slot] == key:
            return False
        slot = (slot + 1) & (len(visited) - 1)
    visited[slot] = key
    return True


@lean_kernel
def _search(
    index: _Index,
    edits: EditArrays,
    new_letters: Ints,
    groups: Packed,
    word: Ints,
    radius: int,
    margin: int,
    best: Records,
    room: _Room,
    number: int,
) -> int:
    """A* over (first part of a compound, node, position in the word).

    Most edits are dear and never needed, so a state tries them a band of costs at a time and
    queues itself again for the next band. Returns how many matches it left in `best`, or -1 if
    the queue is too small.
    """
    labels, first_child, frequencies, letters_below, first_part, part_frequency, joint_cost = index
    queue, visited, heads, buckets, joints, joint_limits, removal_costs, cheapest = room
    head_count = 1
    count, level = as_index(0), 0
    size = _push(queue, buckets, 0, 0, 0, 0, 0, 0, _NEW)
    while level <= radius:
        if size > len(queue):
            return -1
        if buckets[level] < 0:
            level += 1
            continue
        entry = queue[buckets[level]]
        buckets[level] = entry["next"]
        head, node, position = as_index(entry["head"]), as_index(entry["node"]), entry["position"]
        cost, tried, below = as_index(entry["cost"]), entry["tried"], letters_below[node]

        if tried == _NEW:
            # Letters yet to be read that no word below has must be edited away, or follow a joint.
            estimate = 0
            for ahead in range(position, len(word)):
                if not letter_bit(word[ahead]) & below:
                    estimate += removal_costs[ahead]
            estimate = cost + (estimate if head else min(estimate, joint_cost))
            if estimate > level:
                if estimate <= radius:
                    size = _push(queue, buckets, size, estimate, head, node, position, cost, _NEW)
                continue
            state = (head * len(labels) + node) * (len(word) + 1) + position
            if not _first_visit(visited, number, state):
                continue
            frequency = frequencies[node]
            is_part = node >= first_part and frequency >= part_frequency and frequency > 0
            if position == len(word) and (is_part if head else frequency > 0):
                rarer = min(frequency, frequencies[heads[head]]) if head else frequency
                count = _record(best, count, cost, rarer, heads[head], node)
                radius = min(radius, cost if count == len(best) else cost + margin)
            if is_part and not head and cost + joint_cost <= radius:
                size = _push(
                    queue, buckets, size, cost + joint_cost, 0, node, position, cost, _JOINT
                )
            if position < len(word):
                child = find_child(labels, first_child, node, word[position])
                if child >= 0:
                    size = _push(queue, buckets, size, level, head, child, position + 1, cost, _NEW)
        elif tried == _JOINT:
            # First parts arrive cheapest first, and only so many at one place can rank.
            if level <= joint_limits[position]:
                joints[position] += 1
                allowed = level if joints[position] >= len(best) else level + margin
                joint_limits[position] = min(joint_limits[position], allowed)
                heads[head_count] = node
                size = _push(queue, buckets, size, level, head_count, 0, position, level, _NEW)
                head_count += 1
            continue

        reach, untried = min(level + _BAND, radius) - cost, UNIT
        next_letters = letter_bits(labels, first_child[node], first_child[node + 1])
        for place in range(groups.offsets[position], groups.offsets[position + 1]):
            group = groups.codes[place]
            read = position + edits.olds.offsets[group + 1] - edits.olds.offsets[group]
            last = edits.group_offsets[group + 1]
            for edit in range(
                lower_bound(edits.costs, edits.group_offsets[group], last, tried + 1), last
            ):
                if new_letters[edit, 0] & ~below | new_letters[edit, 1] & ~next_letters:
                    continue
                if edits.costs[edit] > reach:
                    untried = min(untried, edits.costs[edit])
                    break
                child = node
                for written in range(edits.news.offsets[edit], edits.news.offsets[edit + 1]):
                    child = find_child(labels, first_child, child, edits.news.codes[written])
                    if child < 0:
                        break
                total = cost + edits.costs[edit]
                if child >= 0 and not is_dead_end(
                    labels, first_child, frequencies, word, cheapest, radius - total, child, read
                ):
                    size = _push(
                        queue, buckets, size, max(level, total), head, child, read, total, _NEW
                    )
        if reach < UNIT:
            if cost + untried <= radius:
                size = _push(
                    queue, buckets, size, cost + untried, head, node, position, cost, reach
                )
            continue
        total, priority = cost + UNIT, max(level, cost + UNIT)
        if position < len(word):
            size = _push(queue, buckets, size, priority, head, node, position + 1, total, _NEW)
        for child in range(first_child[node], first_child[node + 1]):
            for read in range(position, min(position + 1, len(word)) + 1):
                if not is_dead_end(
                    labels, first_child, frequencies, word, cheapest, radius - total, child, read
                ):
                    size = _push(queue, buckets, size, priority, head, child, read, total, _NEW)
    return count


@lean_kernel
def _record(best: Records, count: int, cost: int, frequency: float, head: int, node: int) -> int:
    """Insert a match in rank order, in place of the last when full."""
    for slot in range(count):
        if best[slot]["node"] == node and best[slot]["head"] == head:
            return count
    if count == len(best) and not _outranks(cost, frequency, head, node, best[count - 1]):
        return count
    count = min(count + 1, len(best))
    slot = count - 1
    while slot > 0 and _outranks(cost, frequency, head, node, best[slot - 1]):
        best[slot] = best[slot - 1]
        slot -= 1
    match = best[slot]
    match["cost"], match["frequency"], match["head"], match["node"] = cost, frequency, head, node
    return count


@inlined
def _outranks(cost: int, frequency: float, head: int, node: int, other: Records) -> bool:
    if cost != other["cost"]:
        return bool(cost < other["cost"])
    if frequency != other["frequency"]:
        return bool(frequency > other["frequency"])
    return bool(head < other["head"] or (head == other["head"] and node < other["node"]))
