"""Where in a text its decisions were made, and following them through edits."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple, Self

from rapidfuzz.distance import Indel, Postfix, Prefix

from normbench.core.spans import Span

_TOKEN = re.compile(r"\w+|\S")
_MARGIN = 200
"""Characters around an edit that are aligned with it, so that its words have neighbours."""
_NEIGHBOURS, _LEAST_KEPT = 10, 0.3
"""A word among too few of its old neighbours is another word with the same letters."""
_LONG_EDIT, _LANDMARK = 4_000, 80
"""A long stretch is cut in two at a run of characters that stands once on either side."""
_LARGEST_TABLE = 400_000_000
"""In bits. Texts so long and unlike that aligning them needs more keep no anchors."""


class Anchored(NamedTuple):
    text: str = ""
    spans: Mapping[int, Span] = {}
    """Under each decision's id."""

    def moved_to(self, text: str) -> Self:
        """Without the anchors of words that were themselves edited or deleted."""
        if text == self.text or not self.spans:
            return self._replace(text=text)
        kept, spans = _kept(self.text, text), {}
        for decision, (start, end) in self.spans.items():
            if not (number := bisect_right(kept, start, key=attrgetter("start"))):
                continue
            _, kept_end, shift = kept[number - 1]
            if start < kept_end and text.startswith(self.text[start:end], start + shift):
                spans[decision] = start + shift, end + shift
        return self._replace(text=text, spans=spans)


class _Kept(NamedTuple):
    """A stretch of the old text that stands in the new one, `shift` characters further on."""

    start: int
    end: int
    shift: int


@lru_cache(4)
def _kept(old: str, new: str) -> list[_Kept]:
    return list(_kept_stretches(old, new, 0, 0))


def _kept_stretches(old: str, new: str, offset: int, shift: int) -> Iterator[_Kept]:
    """For a part of the old text that begins at `offset`, and the part that answers to it."""
    same_start = Prefix.similarity(old, new)
    same_end = Postfix.similarity(old[same_start:], new[same_start:])
    start, end = max(same_start - _MARGIN, 0), len(old) - max(same_end - _MARGIN, 0)
    growth = len(new) - len(old)
    before, after = old[start:end], new[start : end + growth]
    yield _Kept(offset, offset + start, shift)
    if len(before) > _LONG_EDIT and (cuts := _landmark(before, after)):
        old_cut, new_cut = cuts
        yield from _kept_stretches(before[:old_cut], after[:new_cut], offset + start, shift)
        later = offset + start + old_cut, shift + new_cut - old_cut
        yield from _kept_stretches(before[old_cut:], after[new_cut:], *later)
    else:
        yield from _kept_words(before, after, offset + start, shift)
    yield _Kept(offset + end, offset + len(old), shift + growth)


def _landmark(old: str, new: str) -> tuple[int, int] | None:
    """A place between words, in each text, that is the same place in both."""
    for eighth in (4, 3, 5, 2, 6):
        start = len(old) * eighth // 8
        run = old[start : start + _LANDMARK]
        if (space := run.find(" ")) >= 0 and old.count(run) == new.count(run) == 1:
            return start + space, new.index(run) + space
    return None


def _kept_words(old: str, new: str, offset: int, shift: int) -> Iterator[_Kept]:
    before, after = list(_TOKEN.finditer(old)), list(_TOKEN.finditer(new))
    if len(before) * len(after) > _LARGEST_TABLE:
        return
    edits = Indel.editops([token[0] for token in before], [token[0] for token in after])
    partners = {
        block.a + step: block.b + step
        for block in edits.as_matching_blocks()
        for step in range(block.size)
    }
    for number, partner in partners.items():
        if _has_old_neighbours(number, partners, len(before)):
            start, end = before[number].span()
            yield _Kept(offset + start, offset + end, shift + after[partner].start() - start)


def _has_old_neighbours(number: int, partners: Mapping[int, int], count: int) -> bool:
    if number - 1 in partners and number + 1 in partners:
        return True
    near = range(max(number - _NEIGHBOURS, 0), min(number + _NEIGHBOURS + 1, count))
    return sum(other in partners for other in near) >= _LEAST_KEPT * len(near)
