"""Characters that are only another way to print some letters, such as ﬀ and ſ."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

LIGATURES = {
    "ﬀ": "ff",
    "ﬁ": "fi",
    "ﬂ": "fl",
    "ﬃ": "ffi",
    "ﬄ": "ffl",
    "ﬅ": "st",
    "ﬆ": "st",
    "ĳ": "ij",
    # The private-use characters of MUFI, IMPACT and eMOP, which OCR ground truth is full of.
    "\ue42c": "a\u0364",
    "\ue644": "o\u0364",
    "\ue72b": "u\u0364",
    "\ueada": "ſt",
    "\ueba1": "ſh",
    "\ueba2": "ſi",
    "\ueba3": "ſl",
    "\ueba5": "ſp",
    "\ueba6": "ſſ",
    "\ueba7": "ſſi",
    "\ueec4": "ck",
    "\ueec5": "ct",
    "\ueecb": "ft",
    "\ueed9": "tt",
    "\ueedc": "tz",
    "\uf4f9": "ll",
    "\uf502": "ch",
    "\uf532": "as",
    "\uf533": "is",
    "\uf534": "us",
}


@dataclass(frozen=True)
class Glyphs:
    plain: Mapping[str, str] = field(default_factory=dict)
    """The letters that each glyph stands for, in lower case."""

    @classmethod
    def with_ligatures(cls, letters: Mapping[str, str], alphabet: str) -> Self:
        """A plug-in's own `letters`, and the ligatures that are no letters of its alphabet."""
        own = cls(letters)
        ligatures = {old: own.spelt_out(new) for old, new in LIGATURES.items()}
        return cls(
            {old: new for old, new in ligatures.items() if old not in alphabet} | {**letters}
        )

    def without(self, kept: Container[str]) -> Self:
        """All but the glyphs that are in `kept`."""
        return type(self)({old: new for old, new in self.plain.items() if old not in kept})

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(map(re.escape, sorted(self.plain, key=len, reverse=True))))

    def spelt_out(self, word: str) -> str:
        if not self.plain:
            return word
        return self._pattern.sub(lambda found: self.plain[found[0]], word)
