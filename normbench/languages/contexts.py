"""A plug-in's rules for words that only their neighbours can settle, such as then and than."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import regex

REACH = 8
"""How many tokens a rule sees on each side."""


@dataclass(frozen=True)
class Setting:
    """Where a rule applies."""

    after: str = ""
    """A regular expression for the whole modern words that precede, with spaces between them."""
    before: str = ""
    """Likewise for those that follow."""

    @cached_property
    def _after(self) -> regex.Pattern[str]:
        return regex.compile(f"(?r)(?:^| )(?:{self.after})")

    @cached_property
    def _before(self) -> regex.Pattern[str]:
        return regex.compile(f"(?:{self.before})(?: |$)")

    def holds(self, preceding: Sequence[str], following: Sequence[str]) -> bool:
        # A reversed pattern matches from the end of the text.
        if self.after and not self._after.match(" ".join(preceding)):
            return False
        return not self.before or bool(self._before.match(" ".join(following)))


class WordRule(NamedTuple):
    old: str
    new: str
    chance: float
    """That `old` stands for `new`."""
    setting: Setting


class EndingRule(NamedTuple):
    ending: str
    odds: float
    """How many times likelier than elsewhere it is that a word is to get the ending."""
    setting: Setting
