"""Methods work in lower case; this takes the capitals off and puts them back."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from rapidfuzz.distance import Levenshtein


@dataclass(frozen=True)
class Casing:
    """A language's conventions for capitals."""

    special: Mapping[str, str] = field(default_factory=dict)
    """Capitals with their small letters, where Unicode's default is wrong (Turkish I and ı)."""
    capital_initials: tuple[str, ...] = ()
    """Word beginnings that stand for a capital, like the ff of English hands."""

    @cached_property
    def _to_lower(self) -> dict[int, str]:
        return {ord(capital): small for capital, small in self.special.items()}

    @cached_property
    def _to_upper(self) -> dict[int, str]:
        return {ord(small): capital for capital, small in self.special.items()}

    def fold(self, token: str) -> str:
        """The form under which methods know a token: lower case, composed."""
        if self.special:
            token = unicodedata.normalize("NFC", token).translate(self._to_lower)
        return unicodedata.normalize("NFC", token.lower())

    def is_plain(self, token: str, folded: str) -> bool:
        """Whether a token is just small letters, so that `restore` would change no form."""
        return token == folded and token.isalpha() and not token.startswith(self.capital_initials)

    def restore(self, original: str, form: str) -> str:
        """Give the folded `form` the case pattern of `original`."""
        # Most words are plain and small, and this spares them the rest.
        is_plain = original.isascii() and original.islower()
        if is_plain and not original.startswith(self.capital_initials):
            return form
        if form == self.fold(original):
            return original
        if original.startswith(self.capital_initials):
            return self._capitalise(form)
        capitals = sum(map(str.isupper, original))
        if capitals == 0:
            return form
        # Long s and sharp s had no capitals, so they also stand in words set in capitals.
        if capitals > 1 and not any(char.islower() and char not in "ſß" for char in original):
            return self._upper(form)
        initial = next(char for char in original if char.isupper() or char.islower()).isupper()
        if capitals > initial:
            form = self._copy_inner_capitals(original, form)
        return self._capitalise(form) if initial else form

    def has_two_initials(self, token: str) -> bool:
        """Printers set the letter after an initial in capitals too, as in GOtt. CDs is no such."""
        if not (token[:1].isupper() and token[1:2].isupper() and token.isalpha()):
            return False
        rest = token[2:].lstrip(token[1])
        return rest.islower() and rest not in ("s", "ſ", "ß")

    def with_other_initial(self, token: str) -> str:
        return self.fold(token) if token[0].isupper() else self._capitalise(token)

    def _upper(self, text: str) -> str:
        return text.translate(self._to_upper).upper()

    def _capitalise(self, form: str) -> str:
        for index, char in enumerate(form):
            if char.isalpha():
                return form[:index] + self._upper(char).title() + form[index + 1 :]
        return form

    def _copy_inner_capitals(self, original: str, form: str) -> str:
        composed = unicodedata.normalize("NFC", original)
        small = [self.fold(char) for char in composed]
        letters = list(form)
        for block in Levenshtein.editops(small, letters).as_matching_blocks():
            letters[block.b : block.b + block.size] = composed[block.a : block.a + block.size]
        return "".join(letters)
