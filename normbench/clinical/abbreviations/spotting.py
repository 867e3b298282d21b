"""Which words of a line may be abbreviations, and how their writing bears on it."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from normbench.clinical.abbreviations.inventory import ITSELF, Sense, is_in_capitals
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, NAME
from normbench.core.tokens import has_digit

_TWO_LETTERS = re.compile(r"[^\W\d]{2}")
_MODEL = re.compile(r"[A-Z]+\d\d")
_WEAK = 0.1
_HEADING = 3
"""A line of no more words and signs may be in capitals for its abbreviation alone."""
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
    in_capitals: bool | None = None
    """None where the note's way of writing leaves that without meaning."""


class Spotter:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._profile = knowledge, knowledge.profile
        self._is_worth_a_look = lru_cache(1 << 17)(self._may_be_one)
        self.senses = lru_cache(1 << 17)(self._senses)

    def spots(self, line: Line) -> Iterator[Spot]:
        for place, word in enumerate(line.words):
            if place in line.locked or not self._is_worth_a_look(word.text, word.key):
                continue
            spot = self.spot(line, place)
            if spot and not self._is_bound(line, place):
                yield spot

    def spots_including(self, line: Line, places: Sequence[int]) -> list[Spot]:
        """With some words that are known to be abbreviations."""
        spots = {spot.place: spot for spot in self.spots(line)}
        for place in places:
            if spot := self.spot(line, place):
                in_capitals = spot.in_capitals if line.note_has_both_cases else None
                spots[place] = spot._replace(
                    is_word=False, is_marked=False, in_capitals=in_capitals
                )
        return sorted(spots.values())

    def _may_be_one(self, text: str, key: str) -> bool:
        """Judged by the writing alone, and so only once for each."""
        senses = self._knowledge.inventory.get(key, ())
        listed = [sense for sense in senses if sense.listings]
        if len(key) < 2:
            # There are too many vitamins, waves and initials to expand a letter without a cue.
            return any(sense.needs_cue for sense in listed)
        if listed and key in self._profile.stop_words and not text.isupper():
            return any(sense.text and not sense.needs_cue for sense in listed)
        may_be_plural = text[:-1].isupper()
        return bool(self.senses(key, None) or (may_be_plural and self.senses(key, True)))

    def spot(self, line: Line, place: int) -> Spot | None:
        text, key = line.words[place].text, line.words[place].key
        mark = self._profile.plural_mark
        is_plural = None
        if mark and len(text) > 2 and text[:-1].isupper():
            is_plural = text.endswith(mark) or (False if line.is_mixed_case else None)
        if not self.senses(key, is_plural):
            return None
        is_word = key in self._knowledge.also_words and "." not in text and not is_plural
        if text.istitle() and line.is_mixed_case and self._profile.has_vowel(key):
            is_word |= self._may_be_name(line, place)
        is_marked = is_word and self._is_marked(line, place)
        in_capitals = self._in_capitals(line, place, is_word)
        return Spot(place, key, is_plural, is_word, is_marked, in_capitals)

    def _in_capitals(self, line: Line, place: int, is_word: bool) -> bool | None:
        if line.note_has_both_cases:
            if not is_in_capitals(line.words[place].text):
                return False
            is_shouted = not line.is_mixed_case and len(line.words) > _HEADING
            if not (is_shouted or self._has_capitals_beside(line, place)):
                return True
        return False if is_word else None

    def _may_be_name(self, line: Line, place: int) -> bool:
        knowledge, key = self._knowledge, line.key(place)
        if not knowledge.needs_evidence:
            is_name = knowledge.vocabulary.mark(key) == NAME and len(key) > 2
            return is_name and not line.opens_sentence(place)
        senses = knowledge.inventory.get(key, ())
        listed = [written for sense in senses for written, _ in sense.listings]
        return bool(knowledge.vocabulary.mark(key) & NAME) and all(map(is_in_capitals, listed))

    def _senses(self, key: str, is_plural: bool | None) -> Sequence[Sense]:
        profile, knowledge = self._profile, self._knowledge
        for pattern, long_form in profile.patterns:
            if found := pattern.fullmatch(key):
                return [Sense(found.expand(long_form), 1.0, listings=((key, 1.0),))]
        own = knowledge.inventory.get(key, [])
        if has_digit(key):
            # C5, S1 and G2 are codes, and O2 cannot be written out without losing its digit.
            is_code = not _TWO_LETTERS.search(key) and key not in profile.wordy_digits
            return own if own and not is_code and knowledge.guard.allows(key, own[0].text) else []
        if is_plural is False:
            return own
        if (base := profile.singular(key)) == key:
            return own
        if is_plural and base in knowledge.inventory and own and _is_in_capitals_only(own[0]):
            own = []  # CTs are scans, and CTS is a syndrome
        if own and (own[0].listings or (own[0].weight >= _WEAK and not is_plural)):
            return own
        if knowledge.needs_evidence and len(base) == 2 and not is_plural:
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
            if sense.text != ITSELF and not (is_plural and _is_clipping(sense))
        }
        derived = [
            sense._replace(text=text, weight=sense.weight * _PLURAL_SHARE)
            for text, sense in plurals.items()
            if not any(text == other.text and other.listings for other in own)
        ]
        return sorted([*own, *derived], key=lambda sense: -sense.weight)

    def _is_marked(self, line: Line, place: int) -> bool:
        """Headings and shouted phrases are in capitals too."""
        if not line.is_mixed_case or not line.words[place].text.isupper():
            return False
        return line.key(place + 1) != ":" and not self._has_capitals_beside(line, place)

    def _has_capitals_beside(self, line: Line, place: int) -> bool:
        knowledge = self._knowledge
        return any(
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
        if (
            after == "-"
            and self._knowledge.needs_evidence
            and self._is_fitted_ending(line, place + 1)
        ):
            return True
        if after == "-" and self._knowledge.needs_evidence and self._is_in_name(line, place):
            return True
        if line.gap(place) == "-" and line.key(place) in profile.suffixes:
            return True
        has_colon = line.key(place + 1) == ":" and not after and not line.gap(place + 2)
        return has_colon and line.key(place + 2) in profile.suffixes

    def _is_in_name(self, line: Line, place: int) -> bool:
        """Op-Site is a brand, and CF-H180 a model."""
        head, tail = line.words[place].text, line.text[line.words[place].end + 1 : line.end]
        if head.istitle() and line.is_mixed_case and not line.opens_sentence(place):
            return tail[:2].istitle() and tail[:2].isalpha()
        return _MODEL.match(tail) is not None

    def _is_fitted_ending(self, line: Line, place: int) -> bool:
        """Where endings follow the sound of the letters, as in `MR-rel`, no list holds them all."""
        ending = line.words[place].text if place < len(line.words) else ""
        return bool(self._profile.assimilating_suffixes) and ending.islower() and len(ending) <= 5


def _is_in_capitals_only(sense: Sense) -> bool:
    return bool(sense.listings) and all(form.isupper() for form, _ in sense.listings)


def _is_clipping(sense: Sense) -> bool:
    """Listed in small letters only, like abd, so that ABDs is no plural of it."""
    return bool(sense.listings) and not any(is_in_capitals(form) for form, _ in sense.listings)
