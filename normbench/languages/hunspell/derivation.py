"""Putting affixes on stems."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from normbench.languages.hunspell.grammar import Affix, Flags, Grammar, Stem

_SPECIAL = ("NEEDAFFIX", "PSEUDOROOT", "CIRCUMFIX", "ONLYINCOMPOUND", "FORBIDDENWORD", "WARN")
_LETTER_OR_CLASS = re.compile(r"\[[^\]]+\]|.")


class Derivation:
    """The forms with up to two suffixes and a prefix, or under COMPLEXPREFIXES the other way round.

    Each form comes with whether it is plain. The others depend on the finer points of the flags,
    and only Hunspell can say whether they are words.
    """

    def __init__(self, grammar: Grammar) -> None:
        self._is_mirrored = grammar.has("COMPLEXPREFIXES")
        prefixes, suffixes = grammar.prefixes, grammar.suffixes
        if self._is_mirrored:
            prefixes, suffixes = list(map(_mirrored, suffixes)), list(map(_mirrored, prefixes))
        self._prefixes, self._suffixes = _Table(prefixes, False), _Table(suffixes, True)
        self._special = grammar.flags(*_SPECIAL)
        self._unusable = grammar.flags("ONLYINCOMPOUND")

        passed_on = defaultdict[str, set[str]](set)
        for suffix in suffixes:
            passed_on[suffix.flag] |= suffix.flags
        self._opened_by = defaultdict[str, set[str]](set)
        """For a prefix's flag, those of the suffixes that it allows."""
        self._open_to_all: set[str] = set()
        """Suffixes that allow the prefix that allows them, and so ask nothing of the stem."""
        for prefix in prefixes:
            for flag in prefix.flags & passed_on.keys():
                self._opened_by[prefix.flag].add(flag)
                outer = (passed_on.get(following, ()) for following in passed_on[flag])
                if prefix.flag in passed_on[flag].union(*outer):
                    self._open_to_all.add(flag)

    def forms(self, stem: Stem, room: int) -> Iterator[tuple[str, bool]]:
        """Those with at most `room` letters of affixes."""
        if not self._is_mirrored:
            return self._forms(stem.text, stem.flags, room)
        return (
            (form[::-1], plain) for form, plain in self._forms(stem.text[::-1], stem.flags, room)
        )

    def _forms(self, stem: str, flags: Flags, room: int) -> Iterator[tuple[str, bool]]:
        if self._unusable & flags:
            yield stem, False
            return
        opened = self._open_to_all.union(*(self._opened_by.get(flag, ()) for flag in flags))
        for form, suffixes, is_whole in self._suffixed(stem, flags | opened, room):
            passed_on = flags.union(*(suffix.flags for suffix in suffixes))
            is_own = not suffixes or suffixes[0].flag in flags
            is_plain = is_own and is_whole and self._special.isdisjoint(passed_on)
            if is_own:
                yield form, is_plain
            if suffixes and not suffixes[-1].crosses:
                continue
            left = room - sum(len(suffix.add) for suffix in suffixes)
            for prefix in self._prefixes.on(form, passed_on, left):
                if (suffixes and not prefix.crosses) or self._unusable & prefix.flags:
                    continue
                if is_own or suffixes[0].flag in prefix.flags:
                    rest = form[len(prefix.strip) :]
                    fits = bool(rest) and all(suffix.crosses for suffix in suffixes)
                    is_usual = fits and self._special.isdisjoint(prefix.flags)
                    yield prefix.add + rest, is_plain and is_usual

    def _suffixed(
        self, word: str, flags: Iterable[str], room: int, depth: int = 2
    ) -> Iterator[tuple[str, tuple[Affix, ...], bool]]:
        """Each form, its suffixes, and whether all of them left some of the word standing."""
        yield word, (), True
        for suffix in self._suffixes.on(word, flags, room) if depth else ():
            rest = word[: len(word) - len(suffix.strip)]
            longer = self._suffixed(
                rest + suffix.add, suffix.flags, room - len(suffix.add), depth - 1
            )
            for form, more, is_whole in longer:
                yield form, (suffix, *more), is_whole and bool(rest)


class _Table:
    """Affixes by flag, then by what they ask of a word, and then by length."""

    def __init__(self, affixes: Iterable[Affix], at_end: bool) -> None:
        self._has_edge = str.endswith if at_end else str.startswith
        self._groups = defaultdict[str, dict[tuple[str, re.Pattern[str]], list[Affix]]](dict)
        for affix in sorted(affixes, key=lambda affix: len(affix.add)):
            demand = (affix.strip, _pattern(affix.condition, at_end))
            self._groups[affix.flag].setdefault(demand, []).append(affix)

    def on(self, word: str, flags: Iterable[str], room: int) -> Iterator[Affix]:
        for flag in self._groups.keys() & flags:
            for (strip, condition), affixes in self._groups[flag].items():
                if len(affixes[0].add) > room:
                    break
                if self._has_edge(word, strip) and condition.search(word):
                    yield from (affix for affix in affixes if len(affix.add) <= room)


@cache
def _pattern(condition: str, at_end: bool) -> re.Pattern[str]:
    letters = "".join(map(_letter_pattern, _LETTER_OR_CLASS.findall(condition)))
    return re.compile(f"{letters}$" if at_end else f"^{letters}")


def _letter_pattern(written: str) -> str:
    """In a class, a hyphen is a letter like any other."""
    if len(written) == 1:
        return "." if written == "." else re.escape(written)
    if written[1] == "^":
        return f"[^{re.escape(written[2:-1])}]" if written[2:-1] else "."
    return f"[{re.escape(written[1:-1])}]"


def _mirrored(affix: Affix) -> Affix:
    condition = "".join(reversed(_LETTER_OR_CLASS.findall(affix.condition)))
    return affix._replace(strip=affix.strip[::-1], add=affix.add[::-1], condition=condition)
