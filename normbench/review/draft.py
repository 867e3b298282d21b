"""A text under review, cut into passages, with what is tied to places in it."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from operator import attrgetter
from typing import NamedTuple

from normbench.core.changes import Change, Normalised
from normbench.core.line_breaks import HYPHENS, breaks_word
from normbench.core.spans import Span, shifted, spans_of

LONGEST_TEXT = 1_000_000
LONGEST_PASSAGE = 4_000
LONGEST_NOTE = 10_000

_BREAK = re.compile(rf"[{''.join(HYPHENS)}][^\S\n]*\n[^\S\n]*|\N{{SOFT HYPHEN}}")
_SENTENCE_END = re.compile(r"(?<=\w{4}[.!?] )(?=[^\W\d_a-z])")
_SPACE = re.compile(r"(?<=\s)")


class Passage(NamedTuple):
    text: str
    start: int
    repeat: int
    """How many passages before it have the same text."""
    follows_gap: bool = False
    """Whether an empty line stands before it."""

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Lock(NamedTuple):
    """A stretch of a document that its file will not let us change. An empty one is a lacuna."""

    start: int
    end: int
    reading: str | None = None
    """What the file has for it, if that is not the text itself."""
    is_name: bool = False
    """Then its letter forms may change."""

    def moved(self, start: int, end: int) -> "Lock":
        return self._replace(start=start, end=end)


class Ties(NamedTuple):
    """What is known of where the stored decisions belong."""

    spans: Mapping[int, Span] = {}
    """Under a decision's id, its place in the typed text."""
    foreign: Set[int] = frozenset()
    """Decisions that belong to other documents, however alike their places look."""


NO_TIES = Ties()


class Draft:
    """`text` has its broken words mended; the offsets of callers count the text as it was typed."""

    def __init__(
        self,
        typed: str,
        *,
        is_note: bool = False,
        mend: bool = True,
        cut: bool = True,
        ties: Ties = NO_TIES,
        locks: Iterable[Lock] = (),
    ) -> None:
        """A note is read whole, since it may define abbreviations, unless it is very long."""
        self.typed = typed
        self._gaps: list[int] = []
        self._typed_gaps: list[int] = []
        self._dropped = [0]
        self.text = self._mended() if mend else typed
        if is_note and len(self.text) <= LONGEST_NOTE:
            self.passages = [Passage(self.text, 0, 0)] if self.text.strip() else []
        else:
            self.passages = list(_passages(self.text, cut))
        self.placed = ties.foreign | ties.spans.keys()
        """The decisions that are not to be looked for by the words around them."""
        self._anchors = sorted((*self.mended_span(*span), id_) for id_, span in ties.spans.items())
        mended = (lock.moved(*self.mended_span(lock.start, lock.end)) for lock in locks)
        self._locks = sorted(mended, key=attrgetter("start"))
        self._long_locks = [
            lock for lock in self._locks if len(self.between(lock.start, lock.end)) > 1
        ]

    def between(self, start: int, end: int) -> list[Passage]:
        start, end = self.mended_span(start, end)
        first = bisect_right(self.passages, start, key=attrgetter("end"))
        return self.passages[first : bisect_left(self.passages, end, key=attrgetter("start"))]

    def anchors_in(self, passage: Passage) -> dict[Span, list[int]]:
        """The ids of the decisions that are tied to each span of a passage."""
        first, last = (bisect_left(self._anchors, (edge,)) for edge in (passage.start, passage.end))
        anchors: dict[Span, list[int]] = {}
        for start, end, decision in self._anchors[first:last]:
            anchors.setdefault((start - passage.start, end - passage.start), []).append(decision)
        return anchors

    def locks_in(self, passage: Passage) -> list[Lock]:
        """With offsets that count from the start of the passage."""
        first = bisect_left(self._locks, passage.start, key=attrgetter("start"))
        last = bisect_right(self._locks, passage.end, key=attrgetter("start"))
        reaching_in = [lock for lock in self._long_locks if lock.start < passage.start < lock.end]
        return [
            lock.moved(lock.start - passage.start, lock.end - passage.start)
            for lock in (*reaching_in, *self._locks[first:last])
        ]

    def mended_span(self, start: int, end: int) -> Span:
        return self.mended_offset(start), self.mended_offset(end)

    def mended_offset(self, offset: int) -> int:
        return offset - self._dropped[bisect_left(self._typed_gaps, offset)]

    def typed_span(self, start: int, end: int) -> Span:
        before, within = bisect_right(self._gaps, start), bisect_left(self._gaps, end)
        return start + self._dropped[before], end + self._dropped[within]

    def _mended(self) -> str:
        typed, kept, position = self.typed, [], 0
        for found in _BREAK.finditer(typed):
            start, end = found.span()
            before = typed[max(start - 2, 0) : start + 1].rpartition("\n")[2]
            if end - start > 1 and not breaks_word(before, typed[end : end + 1]):
                continue
            kept.append(typed[position:start])
            position = end
            self._typed_gaps.append(start)
            self._gaps.append(start - self._dropped[-1])
            self._dropped.append(self._dropped[-1] + end - start)
        return "".join(kept) + typed[position:]


def lines_of(passages: Sequence[Passage]) -> tuple[str, ...]:
    """With the empty lines, at which context ends."""
    lines = []
    for passage in passages:
        lines += ["", passage.text] if passage.follows_gap else [passage.text]
    return tuple(lines)


def one_text(results: Sequence[Normalised]) -> Normalised:
    """Each result as a line."""
    lines = [result.original for result in results]
    placed = zip(results, spans_of(lines, gap=1), strict=True)
    changes = (shifted(change, start) for result, (start, _) in placed for change in result.changes)
    return Normalised("\n".join(lines), tuple(changes))


def by_line(result: Normalised, lines: Sequence[str]) -> list[Normalised]:
    """The reverse of `one_text`. No change crosses a line end, so each goes whole to its line."""
    spans = spans_of(lines, gap=1)
    starts, changes = [start for start, _ in spans], [list[Change]() for _ in lines]
    for change in result.changes:
        number = bisect_right(starts, change.start) - 1
        changes[number].append(shifted(change, -starts[number]))
    return [Normalised(line, tuple(own)) for line, own in zip(lines, changes, strict=True)]


def _passages(text: str, cut: bool) -> Iterator[Passage]:
    start, seen, follows_gap = 0, Counter[str](), False
    for line in text.split("\n"):
        for piece in _pieces(line) if cut else [line]:
            if piece.strip():
                yield Passage(piece, start, seen[piece], follows_gap)
                seen[piece] += 1
            start, follows_gap = start + len(piece), not piece.strip()
        start += 1


def _pieces(line: str) -> Iterator[str]:
    """A very long line is cut, so that a keystroke in it costs no more than in a paragraph."""
    start = 0
    while len(line) - start > LONGEST_PASSAGE:
        least = start + LONGEST_PASSAGE // 2
        found = _SENTENCE_END.search(line, least, start + LONGEST_PASSAGE)
        if not (found := found or _SPACE.search(line, least)):
            break
        yield line[start : found.start()]
        start = found.start()
    yield line[start:]
