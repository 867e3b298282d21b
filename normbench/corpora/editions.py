"""Turning an old and a modernised edition of one text into token pairs."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Indel, Levenshtein

from normbench.core.pairs import Pair
from normbench.core.tokens import Tokeniser, has_digit, has_letter

_WORD_SIGNS = "&⁊"
_SHAPES = ((1, 1), (1, 2), (2, 1), (1, 3), (3, 1), (1, 0), (0, 1))
_DROP_COST = 0.4
_EXTRA_WORD_COST = 0.15
_LEAST_SIMILARITY = 0.4
_MAX_DRIFT = 30
# Letters that old spelling uses for one another across the languages of Europe.
_ALIKE = str.maketrans({"v": "u", "w": "u", "j": "i", "y": "i", "z": "s", "k": "c", "þ": "th"})


@dataclass(frozen=True)
class AlignedEditions:
    sentences: list[list[Pair]]
    """One for each line of the old edition. Its punctuation is paired with itself."""
    dropped_old: int
    """How many words of the old edition found no partner."""
    dropped_new: int

    def summary(self) -> str:
        pairs = [pair for sentence in self.sentences for pair in sentence]
        splits, joins = (sum(" " in pair[side] for pair in pairs) for side in (1, 0))
        return (
            f"Aligned {len(pairs):,} pairs ({splits:,} of 1:n, {joins:,} of n:1); dropped "
            f"{self.dropped_old:,} old and {self.dropped_new:,} modern words that had no partner"
        )


class _Link(NamedTuple):
    old: range
    new: range


def align_editions(old: str, new: str, tokeniser: Tokeniser) -> AlignedEditions:
    """Pair words in order, up to three with one. The editions' lines need not correspond."""
    lines = [[token.text for token in tokeniser.split(line)] for line in old.splitlines()]
    tokens = [(number, token) for number, line in enumerate(lines) for token in line]
    places = [place for place, (_, token) in enumerate(tokens) if _needs_partner(token)]
    old_words = [tokens[place][1] for place in places]
    new_words = [token.text for token in tokeniser.split(new) if _needs_partner(token.text)]

    pairs = {place: (token, token) for place, (_, token) in enumerate(tokens)}
    for place in places:
        del pairs[place]
    dropped_old, dropped_new = len(old_words), len(new_words)
    for link in _links([*map(_skeleton, old_words)], [*map(_skeleton, new_words)]):
        # Words with punctuation between them are not one word written apart.
        if places[link.old[-1]] - places[link.old[0]] < len(link.old):
            original = " ".join(old_words[index] for index in link.old)
            pairs[places[link.old[0]]] = original, " ".join(new_words[index] for index in link.new)
            dropped_old, dropped_new = dropped_old - len(link.old), dropped_new - len(link.new)

    sentences: defaultdict[int, list[Pair]] = defaultdict(list)
    for place in sorted(pairs):
        sentences[tokens[place][0]].append(pairs[place])
    return AlignedEditions(list(sentences.values()), dropped_old, dropped_new)


@lru_cache(maxsize=1 << 16)
def _needs_partner(token: str) -> bool:
    return has_letter(token) or has_digit(token) or token in _WORD_SIGNS


@lru_cache(maxsize=1 << 16)
def _skeleton(word: str) -> str:
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(filter(str.isalnum, letters)).translate(_ALIKE) or word


def _links(old: Sequence[str], new: Sequence[str]) -> Iterator[_Link]:
    """Runs of equal words anchor the texts; only the stretches between need a closer look."""
    i = j = 0
    for block in Levenshtein.editops(old, new).as_matching_blocks():
        # The ends of a run may belong with a neighbour, as in "a while" and "awhile".
        for step in range(1, block.size - 1):
            yield from _align_stretch(old, new, range(i, block.a + step), range(j, block.b + step))
            i, j = block.a + step + 1, block.b + step + 1
            yield _Link(range(i - 1, i), range(j - 1, j))
    yield from _align_stretch(old, new, range(i, len(old)), range(j, len(new)))


def _align_stretch(
    old: Sequence[str], new: Sequence[str], rows: range, columns: range
) -> list[_Link]:
    if not rows or not columns:
        return []
    start, surplus = (rows.start, columns.start), len(columns) - len(rows)
    best = {start: (0.0, start)}
    for i in range(rows.start, rows.stop + 1):
        diagonal = columns.start + i - rows.start
        first = max(columns.start, diagonal + min(surplus, 0) - _MAX_DRIFT)
        for j in range(first, min(columns.stop, diagonal + max(surplus, 0) + _MAX_DRIFT) + 1):
            ways = [
                (best[origin][0] + _cost(old[origin[0] : i], new[origin[1] : j]), origin)
                for read, written in _SHAPES
                if (origin := (i - read, j - written)) in best
            ]
            if ways:
                best[i, j] = min(ways)
    links, end = [], (rows.stop, columns.stop)
    while end != start:
        origin = best[end][1]
        links.append(_Link(range(origin[0], end[0]), range(origin[1], end[1])))
        end = origin
    return [link for link in reversed(links) if link.old and link.new]


def _cost(old: Sequence[str], new: Sequence[str]) -> float:
    if not old or not new:
        return _DROP_COST
    similarity = Indel.normalized_similarity("".join(old), "".join(new))
    if len(old) == len(new):
        if similarity >= _LEAST_SIMILARITY:
            return 1 - similarity
        # A sign shares no letters with the word it stands for.
        is_sign = old[0] in _WORD_SIGNS or new[0] in _WORD_SIGNS
        return 1 - _LEAST_SIMILARITY if is_sign else float("inf")
    # Several words make one only if each of the outer ones brings the two sides closer.
    (whole,), parts = (old, new) if len(old) == 1 else (new, old)
    rivals = (Indel.normalized_similarity(whole, "".join(rest)) for rest in (parts[1:], parts[:-1]))
    if similarity < 0.7 or similarity <= max(rivals):
        return float("inf")
    return 1 - similarity + _EXTRA_WORD_COST * (len(parts) - 1)
