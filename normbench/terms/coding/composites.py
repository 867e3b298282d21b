"""Mentions of several things at once, such as "breast and ovarian cancer"."""

import re
from collections.abc import Iterator

from normbench.languages.term_profile import TermProfile

_SLASH = r"(?<=\w\w)/(?=\w\w)"
_LONGEST = 20


class Composites:
    def __init__(self, profile: TermProfile) -> None:
        words = (rf"\s{re.escape(conjunction)}\s" for conjunction in profile.conjunctions)
        self._conjunction = re.compile("|".join([*words, _SLASH]))
        self._separator = re.compile(rf",?(?:{self._conjunction.pattern})|,\s")
        self._articles = profile.articles

    def readings(self, phrase: str) -> Iterator[list[str]]:
        """The ways to share out the first and last words of a list among its items.

        The reading that shares most comes first, and the one that shares nothing last.
        """
        phrase = phrase.lower()
        if not self._conjunction.search(phrase) or len(phrase.split()) > _LONGEST:
            return
        items = list(filter(None, map(self._words, self._separator.split(phrase))))
        if len(items) < 2:
            return
        first, *middle, last = items
        cuts = [(lead, tail) for lead in range(len(first)) for tail in range(len(last))]
        for lead, tail in sorted(cuts, key=sum, reverse=True):
            before, after = first[:lead], last[len(last) - tail :]
            own = [first[lead:], *middle, last[: len(last) - tail]]
            yield [" ".join(before + words + after) for words in own]

    def _words(self, item: str) -> list[str]:
        first, space, rest = item.partition(" ")
        return (rest if space and first in self._articles else item).split()
