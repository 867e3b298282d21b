"""Knowing a place again, in a text that is not stored and may have been edited."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, Self

import regex

from normbench.review.decisions import PLACE_MARK, WINDOW, Decision
from normbench.review.draft import LONGEST_PASSAGE, Passage

_WORD = regex.compile(r"[\p{L}\p{M}\p{N}\p{Co}]+")
_REACH = 30 * WINDOW


class Place(NamedTuple):
    left: str
    right: str
    """Digests of the words before and after it on its line."""
    ordinal: str
    """Tells it from earlier places between the same words."""
    context: tuple[str, ...]

    @classmethod
    def at(cls, passage: Passage, start: int, end: int) -> Self:
        text, twins = passage.text, 0
        sides = before, after = _sides(text, start, end)
        word, neighbour = text[start:end], "".join(before[-1:])
        earlier = text.find(word, max(start - LONGEST_PASSAGE, 0), start)
        while earlier >= 0:
            # The first test only spares most places the second.
            if neighbour in text[max(earlier - _REACH, 0) : earlier].lower():
                twins += _sides(text, earlier, earlier + len(word)) == sides
            earlier = text.find(word, earlier + 1, start)
        return cls(_digest(before), _digest(after), f"{passage.repeat}.{twins}", (*before, *after))

    @classmethod
    def of(cls, decision: Decision) -> Self | None:
        """None for a decision for every occurrence, or one made outside the page."""
        for item in decision.context:
            if item.startswith(PLACE_MARK) and item.count(":") == 3:
                _, left, right, ordinal = item.split(":")
                return cls(left, right, ordinal, decision.words)
        return None

    @property
    def mark(self) -> str:
        return f"{PLACE_MARK}{self.left}:{self.right}:{self.ordinal}"

    def may_have_become(self, other: "Place") -> bool:
        """Whether typing on one side of this place could have made it the other."""
        kept = sum(word in other.context for word in self.context)
        is_beside = self.left == other.left or self.right == other.right
        return is_beside and self.ordinal == other.ordinal and kept >= 0.6 * len(self.context)


@lru_cache(4096)
def _sides(text: str, start: int, end: int) -> tuple[list[str], list[str]]:
    before = text[max(start - _REACH, 0) : start].rpartition("\n")[2]
    after = text[end : end + _REACH].partition("\n")[0]
    return _WORD.findall(before.lower())[-WINDOW:], _WORD.findall(after.lower())[:WINDOW]


def _digest(words: Iterable[str]) -> str:
    return hashlib.blake2s(" ".join(words).encode(), digest_size=4).hexdigest()
