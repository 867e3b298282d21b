"""The order in which to check the words of a text."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from normbench.review.draft import Passage
from normbench.review.words import UNSURE, ShownWord

_CERTAIN = 0.98
_LIKELY = 0.9
_SLIGHT_RIVAL = 0.02


class Doubt(NamedTuple):
    """A spelling, at its least certain place."""

    passage: Passage
    word: ShownWord
    occurrences: int
    expected_errors: float


class Survey(NamedTuple):
    words: int
    changed: int
    unsure: int
    decided: int
    doubts: list[Doubt]


def survey(reviewed: Iterable[tuple[Passage, list[ShownWord]]], limit: int) -> Survey:
    """One decision can settle every occurrence, so their chances of being wrong add up."""
    total = changed = unsure = decided = 0
    open_places = defaultdict[str, list[tuple[float, Passage, ShownWord]]](list)
    for passage, words in reviewed:
        total += len(words)
        for word in words:
            form, confidence = word.options[0]
            changed += form != word.original
            if word.status == "decided":
                decided += 1
            elif _is_in_doubt(word):
                unsure += confidence < UNSURE
                open_places[word.original.lower()].append((confidence, passage, word))
    first = heapq.nlargest(limit, open_places.values(), key=_expected_errors)
    doubts = [
        Doubt(*min(places, key=itemgetter(0))[1:], len(places), _expected_errors(places))
        for places in first
    ]
    return Survey(total, changed, unsure, decided, doubts)


def _is_in_doubt(word: ShownWord) -> bool:
    """A model holds back a little for any word, which would add up to put "the" and "and" first."""
    has_rival = any(other.confidence >= _SLIGHT_RIVAL for other in word.options[1:])
    is_plain = word.form == word.original and not has_rival
    return word.confidence < (_LIKELY if is_plain else _CERTAIN)


def _expected_errors(places: list[tuple[float, Passage, ShownWord]]) -> float:
    """Places that already follow a decision count once, or a common word would never leave."""
    proposed = learned = 0.0
    for confidence, _, word in places:
        if word.status == "proposed":
            proposed += 1 - confidence
        else:
            learned = max(learned, 1 - confidence)
    return proposed + learned
