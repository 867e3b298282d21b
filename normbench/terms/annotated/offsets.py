"""Offsets as annotation tools count them, turned into code points of the text."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, product

Piece = tuple[int, int]
Counting = Callable[[int], int]
"""From an offset in a file to a place in the text."""


def best_counting(
    text: str, annotations: Sequence[tuple[Sequence[Piece], str]], has_mark: bool = False
) -> Counting:
    """The way of counting under which most annotations point at their own words.

    Args:
        text: The text as read.
        annotations: The pieces of each, and its words joined by spaces.
        has_mark: Whether the file began with a byte-order mark, which `text` lacks.
    """

    def fitting(place: Counting) -> int:
        return sum(
            " ".join(text[place(start) : place(end)] for start, end in pieces).split()
            == words.split()
            and not text[place(pieces[0][0]) :][:1].isspace()
            for pieces, words in annotations
        )

    if fitting(int) == len(annotations):
        return int
    return max([int, *_other_countings(text, has_mark)], key=fitting)


def _other_countings(text: str, has_mark: bool) -> Iterator[Counting]:
    """A byte-order mark may count, a CR not, and a character beyond U+FFFF twice, as in Java."""
    for mark, carriage_return, astral in product({0, int(has_mark)}, (1, 0), (1, 2)):
        widths = [astral if character > "\uffff" else 1 for character in text]
        for place, character in enumerate(text):
            if character == "\n" and text[place - 1 : place] == "\r":
                widths[place] = carriage_return
        yield _counting(list(accumulate(widths, initial=mark)))


def _counting(offsets: list[int]) -> Counting:
    def place(offset: int) -> int:
        # Of two places with one offset, the later: the earlier lies between a CR and its LF.
        found = bisect_left(offsets, offset)
        return found + (offsets[found + 1 : found + 2] == [offset])

    return place
