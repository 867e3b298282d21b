"""A line as a row of pieces, and finding a plug-in's phrases among them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

from normbench.clinical.structure.parts import Part

NUMBER = "#"
"""The key of any number, range or ratio: 5, 0.5, 4-6, 50/200."""

_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f\xad\u200b-\u200d\u2060\ufeff])"
_PIECE = re.compile(
    rf"""(?P<number>\d+(?:[-–.,/]\d+)*|[½¼¾])
      | (?<![^\W\d_])(?:[^\W\d_]\.)+[^\W\d_](?![^\W\d_])\.?
      | {_LETTER}+(?:[-'’]{_LETTER}+)*
      | (?!\.\d)\S""",
    re.VERBOSE,
)


class Piece(NamedTuple):
    key: str
    """In small letters and without the dots of `b.i.d.`"""
    start: int
    end: int


class Row:
    """The pieces of one line. Letters and digits are apart, so `q6h` and `q 6 h` are alike."""

    def __init__(self, text: str, start: int = 0, end: int | None = None) -> None:
        end = len(text) if end is None else end
        self.text, self.start, self.end = text, start, end
        self.pieces = [
            Piece(_key(found), *found.span()) for found in _PIECE.finditer(text, start, end)
        ]
        self.keys = [piece.key for piece in self.pieces]
        self.is_in_capitals = text[start:end].isupper()

    def __len__(self) -> int:
        return len(self.keys)

    def key(self, at: int) -> str:
        return self.keys[at] if 0 <= at < len(self.keys) else ""

    def is_word(self, at: int) -> bool:
        return self.key(at)[:1].isalpha()

    def touches(self, at: int) -> bool:
        """Whether no space parts a piece from the one before it."""
        return 0 < at < len(self.keys) and self.pieces[at - 1].end == self.pieces[at].start

    def part(self, first: int, stop: int, meaning: str = "") -> Part:
        start, end = self.pieces[first].start, self.pieces[stop - 1].end
        return Part(start, end, self.text[start:end], meaning)


class Found(NamedTuple):
    stop: int
    """The place after the phrase's last piece."""
    meaning: str


class _Phrase(NamedTuple):
    keys: list[str]
    meaning: str
    text: str

    def is_written(self, row: Row, first: int, stop: int) -> bool:
        """Keys do not tell T4 from `T 37`, nor the frequency ON from the word on."""
        if self.text != self.text.lower():
            stands_out = len(self.text) == 1 or not row.is_in_capitals
            return stands_out and row.part(first, stop).text == self.text
        if NUMBER in self.keys and NUMBER not in self.text:
            return row.part(first, stop).text.lower() == self.text
        return True


class Phrases:
    def __init__(self, meanings: Mapping[str, Iterable[str]]) -> None:
        """`meanings` gives the ways to write each. One with a capital matches only as written."""
        self._by_first: dict[str, list[_Phrase]] = {}
        for meaning, phrases in meanings.items():
            for phrase in phrases:
                keys = Row(phrase).keys
                self._by_first.setdefault(keys[0], []).append(_Phrase(keys, meaning, phrase))
        for alike in self._by_first.values():
            alike.sort(key=lambda phrase: -len(phrase.keys))

    @classmethod
    def of(cls, phrases: Iterable[str]) -> Self:
        return cls({"": phrases})

    @classmethod
    def named(cls, meanings: Mapping[str, Iterable[str]]) -> Self:
        """Where the name of each meaning is one way to write it."""
        return cls({meaning: [meaning, *phrases] for meaning, phrases in meanings.items()})

    def at(self, row: Row, first: int) -> Found | None:
        """The longest phrase that starts here."""
        if first >= len(row.keys):
            return None
        for phrase in self._by_first.get(row.keys[first], ()):
            stop = first + len(phrase.keys)
            if row.keys[first:stop] == phrase.keys and phrase.is_written(row, first, stop):
                return Found(stop, phrase.meaning)
        return None

    def starts(self, row: Row) -> list[int]:
        """The places where one may start."""
        return [at for at, key in enumerate(row.keys) if key in self._by_first]


def _key(found: re.Match[str]) -> str:
    if found.lastgroup == "number":
        return NUMBER
    key = found[0].lower()
    if key.isascii() and key.isalpha():
        return key
    if not key.isascii():
        key = unicodedata.normalize("NFKC", key)
        key = "".join(char for char in key if unicodedata.category(char) != "Cf") or key
    return key.replace(".", "") or key
