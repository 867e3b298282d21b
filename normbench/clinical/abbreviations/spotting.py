"""Which words of a line may be abbreviations, and how their writing bears on it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from normbench.clinical.abbreviations.inventory import ITSELF, Sense
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, NAME
from normbench.core.tokens import has_digit

_TWO_LETTERS = re.compile(r"[^\W\d]{2}")
_WEAK = 0.1
_PLURAL_SHARE = 0.5


class Spot(NamedTuple):
    place: int
    key: str
    is_plural: bool | None
    """`CTs` is, and `BSS` among small letters is not; None if its writing does not show."""
    is_word: bool
    """Whether it may be an ordinary word or a name."""
    is_marked: bool
    """Whether it has capitals that its neighbours lack."""


class Spotter:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._profile = knowledge, knowledge.profile
        self.senses = lru_cache(1 << 17)(self._senses)

    def spots(self, line: Line) -> Iterator[Spot]:
        """A lone letter is never one: there are too many vitamins, waves and initials."""
        for place, word in enumerate(line.words):
            if place in line.locked or len(word.key) < 2:
                continue
            spot = self.spot(line, place)
            if spot and not self._is_bound(line, place):
                yield spot

    def spot(self, line: Line, place: int) -> Spot | None:
        text, key = line.words[place].text, line.words[place].key
        mark = self._profile.plural_mark
        is_plural = None
        if mark and len(text) > 2 and text[:-1].isupper():
            is_plural = text.endswith(mark) or (False if line.is_mixed_case else None)
        if not self.senses(key, is_plural):
            return None
        is_word = key in self._knowledge.also_words and "." not in text and not is_plural
        if text.istitle() and len(key) > 2 and line.is_mixed_case and self._profile.has_vowel(key):
            is_word |= self._knowledge.vocabulary.mark(key) == NAME and not line.opens_sentence(
                place
            )
        return Spot(place, key, is_plural, is_word, is_word and self._is_marked(line, place))

    def _senses(self, key: str, is_plural: bool | None) -> Sequence[Sense]:
        profile, knowledge = self._profile, self._knowledge
        for pattern, long_form in profile.patterns:
            if found := pattern.fullmatch(key):
                return [Sense(found.expand(long_form), 1.0)]
        own = knowledge.inventory.get(key, [])
        if has_digit(key):
            # C5, S1 and G2 are codes, and O2 cannot be written out without losing its digit.
            is_code = not _TWO_LETTERS.search(key)
            return own if own and not is_code and knowledge.guard.allows(key, own[0].text) else []
        if is_plural is False:
            return own
        if (base := profile.singular(key)) == key or (
            own and own[0].weight >= _WEAK and not is_plural
        ):
            return own
        is_word = profile.has_vowel(key) and (
            base in knowledge.also_words
            or knowledge.vocabulary.mark(key) & (DICTIONARY | CLINICAL | LISTED | NAME)
        )
        if is_word and not is_plural:
            return own
        plurals = {
            profile.plural(sense.text): sense
            for sense in reversed(knowledge.inventory.get(base, []))
            if sense.text != ITSELF
        }
        derived = [Sense(text, s.weight * _PLURAL_SHARE, s.cues) for text, s in plurals.items()]
        return sorted([*own, *derived], key=lambda sense: -sense.weight)

    def _is_marked(self, line: Line, place: int) -> bool:
        """Headings and shouted phrases are in capitals too."""
        if not line.is_mixed_case or not line.words[place].text.isupper():
            return False
        knowledge = self._knowledge
        return line.key(place + 1) != ":" and not any(
            word.text.isupper()
            and len(word.key) > 1
            and knowledge.vocabulary.mark(word.key) & (DICTIONARY | CLINICAL)
            and (word.key in knowledge.also_words or word.key not in knowledge.inventory)
            for word in line.words[max(place - 1, 0) : place] + line.words[place + 1 : place + 2]
        )

    def _is_bound(self, line: Line, place: int) -> bool:
        """A prefix, as in `co-op`, or either half of `CT-n` or `EKG:t`."""
        profile, after = self._profile, line.gap(place + 1)
        if after == "-" and (
            line.key(place) in profile.prefixes or line.key(place + 1) in profile.suffixes
        ):
            return True
        if line.gap(place) == "-" and line.key(place) in profile.suffixes:
            return True
        has_colon = line.key(place + 1) == ":" and not after and not line.gap(place + 2)
        return has_colon and line.key(place + 2) in profile.suffixes
