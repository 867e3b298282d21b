"""One weighted edit operation: a plug-in's spelling rule, or an edit learned from pairs."""

from dataclasses import dataclass
from functools import cached_property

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

    def positions(self, word: str) -> list[int]:
        return [match.start() for match in self.pattern.finditer(word, overlapped=True)]
