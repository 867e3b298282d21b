"""Two shapes of one letter, such as ſ and s or u and v: all that may change in a name."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import regex

from normbench.core.changes import Change
from normbench.languages.language import Language

# Facts of the Latin script. A language has those of them that its rules name.
_LATIN = (("ſ", "s"), ("u", "v"), ("v", "u"), ("i", "j"), ("j", "i"), ("vv", "w"))
_NEARLY_FREE = 0.05


@dataclass(frozen=True)
class LetterForms:
    forms: Mapping[str, tuple[str, ...]] = field(
        default_factory=lambda: {old: (new,) for old, new in _LATIN}
    )
    """The modern shapes of each old one, in lower case."""

    @classmethod
    def of(cls, language: Language) -> Self:
        """Also the nearly free rules for letters that the modern alphabet lacks, as ꝛ and ō."""
        if not language.rules:
            return cls()
        forms: dict[str, tuple[str, ...]] = {}
        for rule in language.rules:
            outdated = any(
                not letter.isascii() and letter not in language.alphabet and _is_letter(letter)
                for letter in rule.old
            )
            free = language.alphabet and outdated and rule.new and rule.cost <= _NEARLY_FREE
            if free or (rule.old, rule.new) in _LATIN:
                forms[rule.old] = (*forms.get(rule.old, ()), rule.new)
        return cls({old: (new,) for old, new in language.glyphs.plain.items()} | forms)

    def restricted(self, change: Change) -> Change | None:
        """As much of a change as a name may take: Dauies gets the v of Davis, and keeps its e."""
        written = unicodedata.normalize("NFC", change.original)
        letters = self._letters.findall(written)
        proposed = change.replacement.lower()
        if len(letters) > 2 * len(proposed):
            return None
        name = "".join(
            _cased(self._shape(letters, place, proposed), letter, written)
            for place, letter in enumerate(letters)
        )
        if name == written:
            return None
        if name == change.replacement:
            return change
        return replace(change, replacement=name, kind="spelling", alternatives=())

    @cached_property
    def _letters(self) -> regex.Pattern[str]:
        # Case-blind matching would take every s for a long one.
        shapes = {shape for old in self.forms for shape in (old, old.upper(), old.capitalize())}
        longest_first = sorted(shapes, key=lambda shape: (-len(shape), shape))
        return regex.compile("|".join([*map(regex.escape, longest_first), "."]), regex.DOTALL)

    def _shape(self, letters: list[str], place: int, proposed: str) -> str:
        """A shape counts only between the same neighbours, so that loves does not make Lovis."""
        old = letters[place].lower()
        if not (shapes := self.forms.get(old)):
            return old
        if len(shapes) == 1 and not old.isascii():
            return shapes[0]
        before = self._any_shape(letters[place - 1]) if place else r"\b"
        after = self._any_shape(letters[place + 1]) if letters[place + 1 :] else r"\b"
        for shape in (old, *shapes):
            if regex.search(before + regex.escape(shape) + after, proposed):
                return shape
        return old

    def _any_shape(self, letter: str) -> str:
        shapes = (letter.lower(), *self.forms.get(letter.lower(), ()))
        return f"(?:{'|'.join(map(regex.escape, shapes))})"


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def _cased(shape: str, letter: str, word: str) -> str:
    if shape == letter.lower():
        return letter
    in_capitals = len(word) > 1 and word.replace("ſ", "").isupper()
    return shape.upper() if in_capitals else shape.capitalize() if letter[0].isupper() else shape
