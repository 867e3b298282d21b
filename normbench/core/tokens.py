"""Finding the tokens of running text."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import regex

MAX_TOKEN_LENGTH = 100
"""Longer tokens are not words: they are neither learned from nor changed."""

# Private-use characters count as letters because medievalists' fonts (MUFI) put letters there.
_LETTER = regex.compile(r"[\p{L}\p{Co}]")
_LAST_LETTER = regex.compile(r"[\p{L}\p{M}\p{Co}]\Z")
_ROMAN_NUMERAL = regex.compile(r"X{0,3}(IX|IV|V?I{0,4})")
_DIGIT = regex.compile(r"\p{Nd}")


class Token(NamedTuple):
    text: str
    start: int
    end: int


def has_letter(text: str) -> bool:
    return text.isalpha() or _LETTER.search(text) is not None


def ends_in_letter(text: str) -> bool:
    return _LAST_LETTER.match(text[-1:]) is not None


def has_digit(text: str) -> bool:
    return _DIGIT.search(text) is not None


def is_roman_numeral(text: str) -> bool:
    """From II to XXXIX, in capitals: beyond those, too many are words as well."""
    return len(text) > 1 and text[0] in "IVX" and _ROMAN_NUMERAL.fullmatch(text) is not None


def is_word(text: str) -> bool:
    """Whether a method may guess at a token: punctuation and numbers are not spelling."""
    return len(text) <= MAX_TOKEN_LENGTH and (
        text.isalpha() or (has_letter(text) and not has_digit(text))
    )


def is_well_formed(form: str) -> bool:
    """Whether a generated form is one or more words with single spaces between them."""
    return form.isalpha() or (has_letter(form) and form == " ".join(form.split()))


@dataclass(frozen=True)
class Tokeniser:
    """Splits text into words and single signs. White space belongs to no token."""

    letters: str = ""
    """Signs that count as letters."""
    inner: str = "'’-:"
    """Signs that stay in a word when a letter stands on both sides."""
    final: str = ""
    """Signs that end a word and belong to it, like the apostrophe of French."""

    @cached_property
    def _pattern(self) -> regex.Pattern[str]:
        run = rf"[\p{{L}}\p{{M}}\p{{N}}\p{{Co}}{regex.escape(self.letters)}]+"
        inner = f"(?:[{regex.escape(self.inner)}]{run})*" if self.inner else ""
        final = f"[{regex.escape(self.final)}]?" if self.final else ""
        return regex.compile(rf"{run}{inner}{final}|\S")

    def split(self, text: str, start: int = 0, end: int | None = None) -> list[Token]:
        # Keeping the interpreter's lock and skipping Token's own constructor saves a third.
        matches, new = self._pattern.finditer(text, start, end, concurrent=False), tuple.__new__
        return [new(Token, (found[0], found.start(), found.end())) for found in matches]
