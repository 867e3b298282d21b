"""Mentions of several things at once, such as "breast and ovarian cancer"."""

import re
from collections.abc import Iterator

_CONJUNCTION = re.compile(r"\s(?:and/or|and / or|and|or|och|eller|és|vagy|&)\s|(?<=\w\w)/(?=\w\w)")
_SEPARATOR = re.compile(rf",?(?:{_CONJUNCTION.pattern})|,\s")
_ARTICLE = re.compile(r"^(?:the|an?) ")
_LONGEST = 20


def readings(phrase: str) -> Iterator[list[str]]:
    """The ways to share out the first and last words of a list among its items.

    The reading that shares most comes first, and the one that shares nothing last.
    """
    phrase = phrase.lower()
    if not _CONJUNCTION.search(phrase) or len(phrase.split()) > _LONGEST:
        return
    items = [words for it in _SEPARATOR.split(phrase) if (words := _ARTICLE.sub("", it).split())]
    if len(items) < 2:
        return
    first, *middle, last = items
    cuts = [(lead, tail) for lead in range(len(first)) for tail in range(len(last))]
    for lead, tail in sorted(cuts, key=sum, reverse=True):
        before, after = first[:lead], last[len(last) - tail :]
        own = [first[lead:], *middle, last[: len(last) - tail]]
        yield [" ".join(before + words + after) for words in own]
