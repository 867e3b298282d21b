"""One weighted edit operation: a plug-in's spelling rule, or an edit learned from pairs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import regex


@dataclass(frozen=True)
class Edit:
    """`old` may become `new` at `cost`, where an edit that is not listed costs 1."""

    old: str
    new: str
    cost: float
    left: str = ""
    """A regular expression for what must precede `old` in the original word; `^` is its start."""
    right: str = ""
    """Likewise for what must follow; `$` is its end."""

    @cached_property
    def pattern(self) -> regex.Pattern[str]:
        return regex.compile(f"(?<={self.left}){regex.escape(self.old)}(?={self.right})")

    @cached_property
    def _pattern_by_line(self) -> regex.Pattern[str] | None:
        """`pattern` made blind to the neighbouring lines, where that is simple to do."""
        if any(part in self.left + self.right for part in ("\\", "(?", "[^]", "[^-", "[:")):
            return None
        left, right = (side.replace("[^", "[^\n") for side in (self.left, self.right))
        return regex.compile(f"(?<={left}){regex.escape(self.old)}(?={right})", regex.MULTILINE)

    def positions(self, word: str) -> list[int]:
        return [match.start() for match in self.pattern.finditer(word, overlapped=True)]

    def positions_by_line(self, text: str) -> list[int]:
        """Like `positions` on each word of a text in which a newline ends each, but faster."""
        if pattern := self._pattern_by_line:
            matches = pattern.finditer(text, endpos=len(text) - 1, overlapped=True) if text else ()
            return [match.start() for match in matches]
        words = text.split("\n")[:-1]
        starts = accumulate((len(word) + 1 for word in words), initial=0)
        return [
            at + i for word, at in zip(words, starts, strict=False) for i in self.positions(word)
        ]
