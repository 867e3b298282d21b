"""Where in a text its decisions were made, and following them through edits."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, Self

from rapidfuzz.distance import Indel, Levenshtein, Postfix, Prefix

from normbench.core.spans import Span

_TOKEN = re.compile(r"\w+|\S")
_MARGIN = 200
"""Characters around an edit that are aligned with it, so that its words have neighbours."""
_NEIGHBOURS, _LEAST_KEPT = 10, 0.3
"""A word among too few of its old neighbours is another word with the same letters."""
_LARGEST_TABLE = 400_000_000
"""In bits. Beyond it, the alignment is one that needs no table."""


class Anchored(NamedTuple):
    text: str = ""
    spans: Mapping[int, Span] = {}
    """Under each decision's id."""

    def moved_to(self, text: str) -> Self:
        """Without the anchors of words that were themselves edited or deleted."""
        if text == self.text or not self.spans:
            return self._replace(text=text)
        edit, spans = _edit(self.text, text), {}
        for decision, (start, end) in self.spans.items():
            new_start = edit.moved(start)
            if new_start is not None and text.startswith(self.text[start:end], new_start):
                spans[decision] = new_start, new_start + end - start
        return self._replace(text=text, spans=spans)


class _Edit(NamedTuple):
    start: int
    end: int
    """The old text is untouched outside these."""
    growth: int
    kept: dict[int, int]
    """Between them, where each word that stayed has come to begin."""

    def moved(self, offset: int) -> int | None:
        if offset < self.start:
            return offset
        return offset + self.growth if offset >= self.end else self.kept.get(offset)


@lru_cache(4)
def _edit(old: str, new: str) -> _Edit:
    same_start = Prefix.similarity(old, new)
    same_end = Postfix.similarity(old[same_start:], new[same_start:])
    start, end = max(same_start - _MARGIN, 0), min(len(old) - same_end + _MARGIN, len(old))
    growth = len(new) - len(old)
    before = list(_TOKEN.finditer(old, start, end))
    after = list(_TOKEN.finditer(new, start, end + growth))
    partners = _aligned([token[0] for token in before], [token[0] for token in after])
    kept = {
        before[number].start(): after[partner].start()
        for number, partner in partners.items()
        if _has_old_neighbours(number, partners, len(before))
    }
    return _Edit(start, end, growth, kept)


def _aligned(old: list[str], new: list[str]) -> dict[int, int]:
    if len(old) * len(new) <= _LARGEST_TABLE:
        operations = Indel.editops(old, new)
    else:
        operations = Levenshtein.editops(old, new, score_hint=abs(len(old) - len(new)))
    return {
        block.a + step: block.b + step
        for block in operations.as_matching_blocks()
        for step in range(block.size)
    }


def _has_old_neighbours(number: int, partners: Mapping[int, int], count: int) -> bool:
    if number - 1 in partners and number + 1 in partners:
        return True
    near = range(max(number - _NEIGHBOURS, 0), min(number + _NEIGHBOURS + 1, count))
    return sum(other in partners for other in near) >= _LEAST_KEPT * len(near)
