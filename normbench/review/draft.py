"""A text under review, cut into passages that are normalised and cached one by one."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from normbench.core.line_breaks import HYPHENS, breaks_word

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


class Draft:
    """`text` has its broken words mended; the offsets of callers count the text as it was typed."""

    def __init__(
        self, typed: str, *, is_note: bool = False, mend: bool = True, cut: bool = True
    ) -> None:
        """A note is read whole, since it may define abbreviations, unless it is very long."""
        self.typed = typed
        self._gaps: list[int] = []
        self._typed_gaps: list[int] = []
        self._dropped = [0]
        self.text = self._mended() if mend else typed
        is_whole = is_note and len(self.text) <= LONGEST_NOTE
        self.passages, start, seen = list[Passage](), 0, Counter[str]()
        for line in [self.text] if is_whole else self.text.split("\n"):
            for piece in _pieces(line) if cut and not is_whole else [line]:
                if piece.strip():
                    self.passages.append(Passage(piece, start, seen[piece]))
                    seen[piece] += 1
                start += len(piece)
            start += 1

    def between(self, start: int, end: int) -> list[Passage]:
        start, end = self.mended_offset(start), self.mended_offset(end)
        return [it for it in self.passages if it.start < end and start < it.start + len(it.text)]

    def mended_offset(self, offset: int) -> int:
        return offset - self._dropped[bisect_left(self._typed_gaps, offset)]

    def typed_span(self, start: int, end: int) -> tuple[int, int]:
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
