"""How words get mistyped: the costs of edits, and what words sound like."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import permutations

from normbench.fst.edit import Edit
from normbench.languages.clinical_profile import Profile

NATS = 10.0
"""An edit that costs 1 makes a word e to this power less likely."""

_SWAPPED = 0.5
_MISSING_VOWEL, _MISSING_CONSONANT, _MISSING_TWIN = 0.47, 0.55, 0.33
_EXTRA_VOWEL, _EXTRA_CONSONANT, _EXTRA_TWIN = 0.64, 0.76, 0.42
_WRONG_VOWEL, _NEXT_KEY = 0.58, 0.74
_DOUBLED = re.compile(r"(.)\1+")


def typing_edits(profile: Profile) -> list[Edit]:
    """From what was typed to what was meant."""
    letters, vowels = profile.language.alphabet, profile.vowels
    edits = [
        *(Edit(a + b, b + a, _SWAPPED) for a, b in permutations(letters, 2)),
        *(Edit(a, b, _WRONG_VOWEL) for a, b in permutations(vowels, 2)),
        *(Edit(a, b, _NEXT_KEY) for a, b in neighbouring_keys(profile.keyboard)),
        *profile.confusions,
    ]
    for letter in letters:
        is_vowel = letter in vowels
        edits += [
            Edit("", letter, _MISSING_VOWEL if is_vowel else _MISSING_CONSONANT),
            Edit(letter, "", _EXTRA_VOWEL if is_vowel else _EXTRA_CONSONANT),
            Edit(letter, 2 * letter, _MISSING_TWIN),
            Edit(2 * letter, letter, _EXTRA_TWIN),
        ]
    return edits


def neighbouring_keys(rows: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each row sits half a key to the right of the one above."""
    places = {key: (y, x + y / 2) for y, row in enumerate(rows) for x, key in enumerate(row)}
    for (a, (ay, ax)), (b, (by, bx)) in permutations(places.items(), 2):
        if abs(ay - by) <= 1 and abs(ax - bx) <= 1:
            yield a, b


def sounds_of(words: Sequence[str], profile: Profile) -> list[str]:
    """Words that sound alike get the same key."""
    text = _DOUBLED.sub(r"\1", "\n".join(words))
    for pattern, replacement in profile.sounds:
        text = pattern.sub(replacement, text)
    return _DOUBLED.sub(r"\1", text).split("\n") if words else []


def accents_gained(word: str, form: str) -> int:
    """How many more accents the form has; 0 if the two differ in anything else."""
    if len(word) != len(form) or (word + form).isascii():
        return 0
    old, new = (unicodedata.normalize("NFD", text) for text in (word, form))
    bare = ["".join(c for c in text if not unicodedata.combining(c)) for text in (old, new)]
    return len(new) - len(old) if bare[0] == bare[1] else 0
