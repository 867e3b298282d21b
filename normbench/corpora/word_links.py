"""Which words of one edition stand for which of another, judged by their letters alone."""

import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import NamedTuple, TypeAlias

from rapidfuzz.distance import Indel, Levenshtein

WORD_SIGNS = frozenset("&⁊")

_Words: TypeAlias = tuple[str, ...]
_Place: TypeAlias = tuple[int, int]

_SHAPES = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (1, 0), (0, 1))
_DROP_COST = 0.4
_EXTRA_WORD_COST = 0.3
_LEAST_SIMILARITY = 0.4
_CLOSE_SIMILARITY = 0.7
# Two unrelated passages of one language have about 0.4 of their letters in common.
_SAME_PASSAGE_SIMILARITY = 0.5
_PASSAGE_WORDS = 30
_MAX_DRIFT = 10
_SECTION_WORDS = 1000
# Letters that old spelling uses for one another across the languages of Europe.
_ALIKE = str.maketrans({"v": "u", "w": "u", "j": "i", "y": "i", "z": "s", "k": "c", "þ": "th"})


class Link(NamedTuple):
    """The places of up to three old words, and of the modern words that they become."""

    old: range
    new: range


def link_words(old: Sequence[str], new: Sequence[str]) -> Iterator[Link]:
    """Links in the order of the texts. Words with no partner are in none.

    Equal words anchor the texts to each other, and only the stretches between anchors need a
    closer look. So the time grows with the length of the texts, not with its square.
    """
    old_words, new_words = tuple(map(_skeleton, old)), tuple(map(_skeleton, new))
    i = j = 0
    for anchor_i, anchor_j in [*_anchors(old_words, new_words), (len(old), len(new))]:
        if anchor_i > i and anchor_j > j:
            for start, end in _align_stretch(old_words[i:anchor_i], new_words[j:anchor_j]):
                yield Link(range(i + start[0], i + end[0]), range(j + start[1], j + end[1]))
        i, j = anchor_i + 1, anchor_j + 1
        if anchor_i < len(old):
            yield Link(range(anchor_i, i), range(anchor_j, j))


@lru_cache(maxsize=1 << 16)
def _skeleton(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(filter(str.isalnum, letters)).translate(_ALIKE) or word


def _anchors(old: _Words, new: _Words) -> list[_Place]:
    """Equal words whose neighbours agree too. A long text is first cut into sections."""
    if max(len(old), len(new)) > _SECTION_WORDS and (cuts := _landmarks(old, new)):
        return [
            (start[0] + i, start[1] + j)
            for start, end in pairwise([(0, 0), *cuts, (len(old), len(new))])
            for i, j in _common_words(old[start[0] : end[0]], new[start[1] : end[1]])
        ]
    return _common_words(old, new)


def _common_words(old: _Words, new: _Words) -> list[_Place]:
    return [
        (i + step, j + step)
        for i, j, size in Levenshtein.editops(old, new).as_matching_blocks()
        for step in range(size)
        # The ends of a run may belong with a neighbour, as in "a while" and "awhile".
        if 0 < step < size - 1 or _neighbours_agree(old, new, i + step, j + step)
    ]


def _neighbours_agree(old: _Words, new: _Words, i: int, j: int) -> bool:
    return all(
        _are_close(old[i + step], new[j + step])
        if 0 <= i + step < len(old) and 0 <= j + step < len(new)
        else not (0 <= i + step < len(old) or 0 <= j + step < len(new))
        for step in (-1, 1)
    )


def _are_close(old: str, new: str) -> bool:
    return old == new or Indel.normalized_similarity(old, new) >= _CLOSE_SIMILARITY


def _landmarks(old: _Words, new: _Words) -> list[_Place]:
    """The longest chain of word pairs that occur once in each text, and in the same order."""
    old_places, new_places = _unique_bigrams(old), _unique_bigrams(new)
    places = [
        (i, new_places[bigram])
        for bigram, i in old_places.items()
        if bigram in new_places and _neighbours_agree(old, new, i, new_places[bigram])
    ]
    # Patience sorting: `ends[n]` is the earliest end of a chain of n + 1 places.
    ends: list[_Place] = []
    previous: dict[_Place, _Place | None] = {}
    for place in places:
        length = bisect_left(ends, place[1], key=lambda end: end[1])
        previous[place] = ends[length - 1] if length else None
        ends[length : length + 1] = [place]
    chain, last = [], ends[-1] if ends else None
    while last:
        chain.append(last)
        last = previous[last]
    return chain[::-1]


def _unique_bigrams(words: _Words) -> dict[tuple[str, str], int]:
    counts = Counter(pairwise(words))
    return {bigram: i for i, bigram in enumerate(pairwise(words)) if counts[bigram] == 1}


@lru_cache(maxsize=1 << 12)
def _align_stretch(old: _Words, new: _Words) -> list[tuple[_Place, _Place]]:
    """Where each link of the cheapest alignment starts and ends."""
    if len(old) == len(new) and all(map(_are_close, old, new)):
        return [((i, i), (i + 1, i + 1)) for i in range(len(old))]
    if _are_different_passages(old, new):
        return []
    surplus = len(new) - len(old)
    best = {(0, 0): (0.0, (0, 0))}
    for i in range(len(old) + 1):
        first = max(0, i + min(surplus, 0) - _MAX_DRIFT)
        for j in range(first, min(len(new), i + max(surplus, 0) + _MAX_DRIFT) + 1):
            ways = [
                (best[origin][0] + _cost(old[origin[0] : i], new[origin[1] : j]), origin)
                for read, written in _SHAPES
                if (origin := (i - read, j - written)) in best
            ]
            if ways:
                best[i, j] = min(ways)
    steps, end = [], (len(old), len(new))
    while end != (0, 0):
        start = best[end][1]
        if start[0] < end[0] and start[1] < end[1]:
            steps.append((start, end))
        end = start
    return steps[::-1]


def _are_different_passages(old: _Words, new: _Words) -> bool:
    shorter, longer = sorted(map(len, (old, new)))
    if shorter <= _PASSAGE_WORDS and longer <= _SECTION_WORDS:
        return False
    return Indel.normalized_similarity("".join(old), "".join(new)) < _SAME_PASSAGE_SIMILARITY


def _cost(old: _Words, new: _Words) -> float:
    if not old or not new:
        return _DROP_COST
    similarity = Indel.normalized_similarity("".join(old), "".join(new))
    if len(old) == len(new):
        if similarity >= _LEAST_SIMILARITY:
            return 1 - similarity
        # A sign shares no letters with the word it stands for.
        return 1 - _LEAST_SIMILARITY if old[0] in WORD_SIGNS or new[0] in WORD_SIGNS else inf
    if similarity < _CLOSE_SIMILARITY:
        return inf
    # Several words make one only if each of the outer ones brings the two sides closer.
    (whole,), parts = (old, new) if len(old) == 1 else (new, old)
    rivals = (Indel.normalized_similarity(whole, "".join(rest)) for rest in (parts[1:], parts[:-1]))
    return 1 - similarity + _EXTRA_WORD_COST * (len(parts) - 1) if similarity > max(rivals) else inf
