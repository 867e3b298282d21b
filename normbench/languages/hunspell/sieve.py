"""A quick test that most non-words fail, and that no word of the dictionary does.

Hunspell tries every affix rule in turn, which in Hungarian takes a third of a millisecond for a
non-word. The sieve looks up all rules with the same letters at once, and ignores their conditions
and most of their flags. What passes must still be put to Hunspell.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from normbench.languages.hunspell.grammar import Affix, Flags, Grammar

_REMEMBERED_PARTS = 1 << 15

_Rules = dict[str, list[tuple[str, Flags, Flags]]]
"""By the letters that they add: what rules strip, their own flags, and those that they pass on."""


class Sieve:
    """All words are asked in lower case, and stand for their capitalised forms too."""

    def __init__(self, grammar: Grammar) -> None:
        self._stems: dict[str, Flags] = {}
        for text, flags in grammar.stems():
            known = self._stems.get(key := text.lower())
            self._stems[key] = flags | known if known else flags

        # A prefix that only changes a capital would have every word looked up twice.
        idle = {rule for rule in grammar.prefixes if rule.add.lower() == rule.strip.lower()}
        self._prefixes = _rules(set(grammar.prefixes) - idle, at_end=False)
        self._of_any_word = _passed_on(idle)
        suffixes = grammar.suffixes
        following = _passed_on(suffixes)
        self._suffixes = _rules(suffixes)
        self._inner = _rules(suffix for suffix in suffixes if suffix.flags)
        self._outer_suffixes = _rules(suffix for suffix in suffixes if suffix.flag in following)

        permit = grammar.flags("COMPOUNDPERMITFLAG")
        joining = _rules(suffix for suffix in suffixes if permit & suffix.flags)
        self._joining = self._suffixes if grammar.has("COMPOUNDMORESUFFIXES") else joining
        anywhere = grammar.flags("COMPOUNDFLAG") | grammar.flags_of_compound_rules()
        self._of_first_parts = anywhere | grammar.flags("COMPOUNDBEGIN", "COMPOUNDMIDDLE")
        self._of_last_parts = anywhere | grammar.flags("COMPOUNDEND")
        shortest = grammar.option("COMPOUNDMIN") or "3"
        self._shortest_part = max(int(shortest), 1) if shortest.isdecimal() else 1
        self._drops_a_letter = grammar.has("SIMPLIFIEDTRIPLE")
        self._may_begin = lru_cache(_REMEMBERED_PARTS)(self._may_begin_compound)
        self._may_end = lru_cache(_REMEMBERED_PARTS)(self._may_end_compound)

        rewritten = [row[0].strip("_") for row in grammar.table("ICONV")]
        rewritten += [row[0].strip("^$") for row in grammar.table("BREAK")]
        rewritten += grammar.option("IGNORE")
        self._rewritten = re.compile("|".join(map(re.escape, map(str.lower, rewritten))) or "$.")
        self._is_useless = grammar.has("COMPLEXPREFIXES") or any(
            len(row) > 2 for row in grammar.table("CHECKCOMPOUNDPATTERN")
        )

    def can_judge(self, word: str) -> bool:
        """Not if Hunspell would convert the word or break it up before looking."""
        return word.isalpha() and not self._is_useless and not self._rewritten.search(word)

    def may_be_simple(self, word: str) -> bool:
        return bool(self._readings(word, self._suffixes))

    def may_be_compound(self, word: str) -> bool:
        last = len(word) - self._shortest_part + self._drops_a_letter
        for joint in range(self._shortest_part, last + 1) if self._of_first_parts else ():
            if self._may_begin(word[:joint]):
                # Swedish writes glass + skål with two s.
                is_double = self._drops_a_letter and word[joint - 2 : joint] == 2 * word[joint - 1]
                if self._may_end(word[joint:]) or (is_double and self._may_end(word[joint - 1 :])):
                    return True
        return False

    def _may_begin_compound(self, part: str) -> bool:
        return not all(map(self._of_first_parts.isdisjoint, self._readings(part, self._joining)))

    def _may_end_compound(self, rest: str) -> bool:
        readings = self._readings(rest, self._suffixes)
        return not all(map(self._of_last_parts.isdisjoint, readings)) or self.may_be_compound(rest)

    def _readings(self, word: str, suffixes: _Rules) -> list[Flags]:
        """For each way in which the word may be a stem with affixes, the flags of all its parts."""
        found = self._suffixed(word, suffixes, self._of_any_word)
        for length in range(len(word) + 1):
            if (rules := self._prefixes.get(word[:length])) is None:
                break
            for strip, _, passed_on in rules:
                found += self._suffixed(strip + word[length:], suffixes, passed_on)
        return found

    def _suffixed(self, word: str, suffixes: _Rules, of_prefix: Flags) -> list[Flags]:
        found = self._with_one_suffix(word, suffixes, of_prefix)
        if word in self._stems:
            found.append(self._stems[word] | of_prefix)
        for start in range(len(word), -1, -1) if suffixes is self._suffixes else ():
            if (rules := self._outer_suffixes.get(word[start:])) is None:
                break
            for strip, own, passed_on in rules:
                for flags in self._with_one_suffix(word[:start] + strip, self._inner, of_prefix):
                    if not own.isdisjoint(flags):
                        found.append(flags | passed_on)
        return found

    def _with_one_suffix(self, word: str, suffixes: _Rules, of_prefix: Flags) -> list[Flags]:
        stems, found = self._stems, []
        for start in range(len(word), -1, -1):
            if (rules := suffixes.get(word[start:])) is None:
                break
            for strip, own, passed_on in rules:
                flags = stems.get(word[:start] + strip)
                if flags is not None and not (own.isdisjoint(flags) and own.isdisjoint(of_prefix)):
                    found.append(flags | of_prefix | passed_on)
        return found


def _passed_on(affixes: Iterable[Affix]) -> Flags:
    return frozenset().union(*{affix.flags for affix in affixes})


def _rules(affixes: Iterable[Affix], at_end: bool = True) -> _Rules:
    """Every part of an affix that touches the word's edge is a key, so a search can stop early."""
    alike = defaultdict[tuple[str, str], list[Affix]](list)
    for affix in affixes:
        alike[affix.add.lower(), affix.strip.lower()].append(affix)
    rules: _Rules = {}
    shared: dict[Flags, Flags] = {}
    for (add, strip), group in alike.items():
        if add not in rules:
            for length in range(len(add) + 1):
                rules.setdefault(add[len(add) - length :] if at_end else add[:length], [])
        own, passed_on = frozenset(affix.flag for affix in group), _passed_on(group)
        rules[add].append(
            (strip, shared.setdefault(own, own), shared.setdefault(passed_on, passed_on))
        )
    return rules
