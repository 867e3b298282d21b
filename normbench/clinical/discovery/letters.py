"""How naturally a word or phrase shortens to an abbreviation."""

import math
from collections.abc import Sequence

from normbench.languages.clinical_profile import Profile

_NEXT_LETTER, _LATER_CONSONANT, _LATER_VOWEL, _LAST_LETTER = 0.6, 1.8, 3.5, 1.4
_SKIPPED_STOP_WORD, _SKIPPED_WORD = 0.7, 4.5
_WILDCARD, _PLURAL = 2.0, 0.5


def shortening_cost(letters: str, words: Sequence[str], profile: Profile) -> float:
    """The cheapest way to take the letters from the words in order; infinite if there is none.

    A word gives its initial and perhaps more, or is skipped.
    """
    costs = {0: 0.0}
    for number, word in enumerate(words):
        skip = _SKIPPED_STOP_WORD if word in profile.stop_words else _SKIPPED_WORD
        following = {used: cost + skip for used, cost in costs.items()} if number else {}
        for used, cost in costs.items():
            for more, extra in _takings(letters[used:], word, profile):
                following[used + more] = min(following.get(used + more, math.inf), cost + extra)
        costs = following
    return costs.get(len(letters), math.inf)


def _takings(letters: str, word: str, profile: Profile) -> list[tuple[int, float]]:
    """How many of the letters the word can give, and at what cost."""
    if letters[:1] != word[0]:
        return []
    takings, at, cost = [(1, 0.0)], 0, 0.0
    for count, letter in enumerate(letters[1:], 2):
        found = word.find(letter, at + 1)
        if found < 0:
            if letter in profile.wildcards:
                takings.append((count, cost + _WILDCARD))
            break
        if found == at + 1:
            cost += _NEXT_LETTER / (count - 1)
        elif count == len(letters) and letter == word[-1]:
            cost += _PLURAL if letter == profile.plural_mark else _LAST_LETTER
        else:
            cost += _LATER_VOWEL if letter in profile.vowels else _LATER_CONSONANT
        takings.append((count, cost))
        at = found
    return takings
