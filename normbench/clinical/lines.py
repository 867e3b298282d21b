"""The words of a line of a note. `c/o`, `b.i.d.` and `120/80` need more than a plain tokeniser."""

import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeVar

import regex

from normbench.clinical.abbreviations.inventory import key_of
from normbench.clinical.structure.parts import NoteStructure, Slot
from normbench.languages.clinical_profile import Profile

BOUNDARY = "."
"""Stands before the first word of a line and after the last, as it does between sentences."""

_LETTERS = r"(?:\p{Nd}+(?:[.,:]\p{Nd}+)+|[\p{L}\p{M}\p{N}\xad\u200c\u200d])+"
_TYPED_ATOM = rf"{_LETTERS}(?:['’]\p{{L}}+)*"
_APOSTROPHE = regex.compile(r"['’‘´`ʼ′]|&(?:#0?39|#821[67]|#x27|#x2019|apos|[lr]squo);")
_PASTED_ATOM = (
    rf"{_LETTERS}(?:[\u200b\u2060\ufeff]+{_LETTERS})*(?:(?:{_APOSTROPHE.pattern})\p{{L}}+)*"
)
_INVISIBLE = regex.compile(r"\p{Cf}")
_NUMBERS = regex.compile(r"\p{N}+(?:[.,:]\p{N}+)*")
_LONGEST_RUN, _LONGEST_PHRASE = 6, 3
_SENTENCE_ENDS = frozenset(".!?")
_SENTENCE_END = regex.compile(r"[.!?]\s")

_Value = TypeVar("_Value")


class NoteWord(NamedTuple):
    text: str
    start: int
    end: int
    key: str
    """Case folded, and without its dots if it is an abbreviation."""
    symbol: str
    """The key as language models know it, with 0 for any number."""


@dataclass
class Line:
    """Hyphens are left out of `words`, and so is all but the first of a run of signs."""

    text: str
    """The whole note, which the words' offsets refer to."""
    start: int
    end: int
    words: list[NoteWord]
    is_mixed_case: bool
    locked: set[int] = field(default_factory=set)
    """The places of the words that nothing may change."""
    inner_dots: set[int] = field(default_factory=set)
    """The places of the dots that turned out to belong to an abbreviation."""
    kept: set[int] = field(default_factory=set)
    """Those of the locked words that are not even written out: placeholders, and the user's own."""
    structure: NoteStructure | None = None
    slots: dict[int, Slot] = field(default_factory=dict)
    drugs: set[int] = field(default_factory=set)
    """The places where a drug may stand. Those where one surely does have a slot too."""
    unsure_drugs: set[int] = field(default_factory=set)
    """Those of them that only the words after them speak for, and no dose."""
    names: set[int] = field(default_factory=set)
    run_on: set[int] = field(default_factory=set)
    """The places after which their order goes on, as after `p.o.` in `p.o. b.i.d.`"""
    usage: str | None = None
    note_has_both_cases: bool = False

    def gap(self, place: int) -> str:
        """What stands between a word and the one before it."""
        start = self.words[place - 1].end if place else self.start
        end = self.words[place].start if place < len(self.words) else self.end
        return self.text[start:end]

    def key(self, place: int) -> str:
        return self.words[place].key if 0 <= place < len(self.words) else BOUNDARY

    def opens_sentence(self, place: int) -> bool:
        if place - 1 in self.inner_dots:
            return False
        return self.key(place - 1) in _SENTENCE_ENDS or bool(_SENTENCE_END.search(self.gap(place)))

    def context(self, place: int, reach: int) -> list[str]:
        """Up to `reach` words on each side, without numbers and signs."""
        sides = (
            self.words[max(place - 3 * reach, 0) : place],
            self.words[place + 1 : place + 1 + 3 * reach],
        )
        before, after = ([word.key for word in side if word.key[0].isalpha()] for side in sides)
        return before[-reach:] + after[:reach]


def listed_runs(line: Line, table: Mapping[str, _Value]) -> Iterator[tuple[int, int, _Value]]:
    """The unlocked words, and runs of a few, that a table lists: first place, last place, value."""
    if not table:
        return
    for place, word in enumerate(line.words):
        for last in range(place, min(place + _LONGEST_PHRASE, len(line.words))):
            if last in line.locked:
                break
            key = word.key
            if last > place:
                key = key_of(line.text[word.start : line.words[last].end])
            if key in table:
                yield place, last, table[key]


class LineReader:
    def __init__(
        self, profile: Profile, abbreviations: Collection[str], sees_through_pasting: bool = True
    ) -> None:
        """`abbreviations` are keys, which stay in one piece however they are written.

        `sees_through_pasting` reads through ligatures, odd apostrophes and invisible spaces.
        """
        self._profile, self._abbreviations = profile, abbreviations
        self._sees_through_pasting = sees_through_pasting
        atom = _PASTED_ATOM if sees_through_pasting else _TYPED_ATOM
        self._atoms = regex.compile(atom)
        self._chunks = regex.compile(rf"{atom}(?:[-./&+_]{atom})*/?|[^\s\p{{C}}-]")
        self._shorthand = _shorthand(profile, abbreviations) if sees_through_pasting else None
        self._openers = {key.partition(" ")[0] for key in abbreviations if " " in key}
        # Where every abbreviation has its dots, one may have a space after each: `st. p.`
        self._longest_dotted = 3 if profile.dots_abbreviations and sees_through_pasting else 1
        self._pieces = lru_cache(1 << 17)(self._split)

    def lines(self, text: str) -> Iterator[Line]:
        start = 0
        for line in text.split("\n"):
            is_mixed = not (line.isupper() or line.islower())
            end = start + len(line)
            yield Line(text, start, end, self._words(text, start, end), is_mixed)
            start = end + 1

    def symbols(self, text: str) -> list[str]:
        return [word.symbol for word in self._words(text, 0, len(text))]

    def _words(self, text: str, start: int, end: int) -> list[NoteWord]:
        words: list[NoteWord] = []
        after_sign, openers = False, []
        for chunk in self._chunks.finditer(text, start, end):
            at = chunk.start()
            for piece, offset, key, symbol, is_sign in self._pieces(chunk[0]):
                if not (is_sign and after_sign):
                    is_inner = key == "." and words and len(words[-1].text) <= self._longest_dotted
                    if key in self._openers or is_inner:
                        openers.append(len(words) - 1 if is_sign else len(words))
                    words.append(
                        NoteWord(piece, at + offset, at + offset + len(piece), key, symbol)
                    )
                after_sign = is_sign
        for place in reversed(openers):
            self._unite(text, words, place)
        for found in self._shorthand.finditer(text, start, end) if self._shorthand else ():
            first = bisect_right(words, found.start(), key=lambda word: word.end)
            stop = bisect_left(words, found.end(), key=lambda word: word.start)
            if words[first].start >= found.start() and words[stop - 1].end == found.end():
                key = found[0].lower()
                words[first:stop] = [NoteWord(found[0], *found.span(), key, _NUMBERS.sub("0", key))]
        return words

    def _unite(self, text: str, words: list[NoteWord], place: int) -> None:
        """Make one word of an abbreviation with spaces in it, such as `o. s.` or `alk phos`."""
        for last in reversed(range(place + 1, min(place + _LONGEST_RUN, len(words)))):
            start, end = words[place].start, words[last].end
            key = key_of(written := text[start:end])
            if key in self._abbreviations and words[last].key[0].isalpha():
                # Without its last dot, `D. A` may well be the end of a sentence and a new one.
                is_dotted = words[last].text.islower() and text[end : end + 1] == "."
                if is_dotted if "." in written else " " in key:
                    words[place : last + 1] = [
                        NoteWord(written, start, end, key, key.replace(" ", "_"))
                    ]
                    return

    def _split(self, chunk: str) -> list[tuple[str, int, str, str, bool]]:
        spans = [atom.span() for atom in self._atoms.finditer(chunk)]
        pieces, at, done = [], 0, 0
        while at < len(spans):
            last = self._last_of_abbreviation(chunk, spans, at)
            start, end = spans[at][0], spans[last][1]
            if chunk[end:] == "/" and key_of(chunk[start:]) in self._abbreviations:
                end += 1
            if (sign := chunk[done:start]) not in ("", "-"):
                pieces.append((sign, done, sign, sign, True))
            pieces.append(self._piece(chunk[start:end], start, is_abbreviation=last > at))
            at, done = last + 1, end
        if sign := chunk[done:]:
            pieces.append((sign, done, sign, sign, True))
        return pieces

    def _piece(self, text: str, at: int, is_abbreviation: bool) -> tuple[str, int, str, str, bool]:
        key = key_of(text) if is_abbreviation else self._profile.fold(text).replace("’", "'")
        is_disguised = self._sees_through_pasting and not (key.isascii() and key.isalnum())
        if is_disguised:
            plain = _INVISIBLE.sub("", _APOSTROPHE.sub("'", key if is_abbreviation else text))
            key = self._profile.fold(unicodedata.normalize("NFKC", plain)).replace(" ", "") or key
        if (mark := self._profile.possessive) and key.endswith(mark):
            apostrophes = list(_APOSTROPHE.finditer(text))
            end = apostrophes[-1].start() if is_disguised and apostrophes else len(text) - len(mark)
            if end > 0:
                text, key = text[:end], key.removesuffix(mark)
        return text, at, key, _NUMBERS.sub("0", key), False

    def _last_of_abbreviation(self, chunk: str, spans: list[tuple[int, int]], first: int) -> int:
        def is_letter(at: int) -> bool:
            atom = chunk[slice(*spans[at])] if 0 <= at < len(spans) else ""
            return len(atom) == 1 and atom.isalpha()

        for last in reversed(range(first + 1, min(first + _LONGEST_RUN, len(spans)))):
            written = chunk[spans[first][0] : spans[last][1]]
            if key_of(written) not in self._abbreviations:
                continue
            # Part of a longer run of letters, or two words with no space after a full stop.
            if is_letter(first - 1) or is_letter(last + 1) or written.find(".") > 2:
                continue
            return last
        return first


def _shorthand(profile: Profile, abbreviations: Collection[str]) -> regex.Pattern[str] | None:
    """What is one word though it holds signs: `3/7` and `-ve`."""
    ways = []
    if periods := "|".join(profile.durations.periods):
        ways.append(rf"(?<![\w/]|\d[.,:])\d\d?(?:\.\d)?/(?:{periods})(?![\w/]|[.,]\d)")
    if signed := sorted(key for key in abbreviations if key[0] in "+-" and key[1:].isalpha()):
        ways.append(rf"(?<![\w+-])(?i:{'|'.join(map(regex.escape, signed))})\b")
    return regex.compile("|".join(ways)) if ways else None
