"""Findings that a clause describes instead of naming: "throat is sore", "vision was blurred"."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from normbench.languages.term_profile import TermProfile

_LONGEST_SUBJECT = 2
_MOST_LINKS = 4


class Predication(NamedTuple):
    """Places in a sentence."""

    start: int
    subject: str
    predicate: int
    is_denied: bool


class Predications:
    def __init__(self, profile: TermProfile) -> None:
        self._profile = profile
        self._negations = profile.clinical.negations if profile.clinical else frozenset()
        self._links = profile.copulas | profile.degrees | self._negations

    def among(self, words: Sequence[str]) -> Iterator[list[Predication]]:
        """For each clause its readings, longest subject first. The words are in small letters."""
        for first, word in enumerate(words):
            if not first or word not in self._profile.copulas or words[first - 1] in self._links:
                continue
            last = first
            while last < min(first + _MOST_LINKS, len(words) - 1) and words[last] in self._links:
                last += 1
            if last == first or not words[last].isalpha() or self._is_attribute(words, last):
                continue
            is_denied = not self._negations.isdisjoint(words[first:last])
            yield [
                Predication(start, " ".join(words[start:first]), last, is_denied)
                for start in range(max(first - _LONGEST_SUBJECT, 0), first)
                if all(map(self._may_be_subject, words[start:first]))
            ]

    def _may_be_subject(self, word: str) -> bool:
        is_small = word in self._profile.function_words or word in self._negations
        return word.isalpha() and not is_small

    def _is_attribute(self, words: Sequence[str], place: int) -> bool:
        """As the low of "pain is low grade" is."""
        following = words[place + 1] if place + 1 < len(words) else "."
        is_aside = following in self._profile.function_words or following in self._profile.degrees
        return following == "-" or (following.isalpha() and not is_aside)
