"""The normalised words of a phrase, after the NLM's Norm as Shu 2005 describes it."""

import re
import unicodedata
from functools import cached_property, lru_cache

import Stemmer

from normbench.languages.clinical_profile import Profile
from normbench.languages.term_profile import TermProfile

STAGE = re.compile(r"(?:[0-5]|i{1,3}|iv|v)[abc]?")
"""The number of a stage or grade, in small letters."""

_ROMAN = {
    numeral: str(number)
    for number, numeral in enumerate(
        ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii"], 1
    )
    if numeral != "x"  # as in X-linked
}
_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ð": "d", "þ": "th", "’": "'"}
    | {"α": " alpha ", "β": " beta ", "γ": " gamma ", "δ": " delta ", "κ": " kappa "}
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_SHORTEST_BASE = 3
_ANY_ROOT = "band"


def exact_key(phrase: str) -> str:
    """What two names share if they differ only in case and white space."""
    return " ".join(unicodedata.normalize("NFKC", phrase).casefold().split())


def without_accents(phrase: str) -> str:
    """In small letters."""
    text = phrase.casefold()
    if text.isascii():
        return text
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return "".join(char for char in decomposed if not unicodedata.combining(char))


class WordForms:
    """A language without a stemmer or stop words of its own keeps its words as they are."""

    def __init__(self, profile: TermProfile) -> None:
        self._profile = profile
        self._stop_words = frozenset(map(without_accents, profile.stop_words))
        self._numbers = _ROMAN | dict(profile.numbers)
        self._irregular = {
            without_accents(word): without_accents(base) for word, base in profile.irregular.items()
        }
        self._inflections = sorted(profile.inflections, key=len, reverse=True)
        self.function_words = profile.function_words
        try:
            self._stemmer = Stemmer.Stemmer(profile.code, 0)
        except KeyError:
            self._stemmer = None
        self.stem = lru_cache(1 << 18)(self._stem)

    def plain_words(self, phrase: str) -> list[str]:
        """In small letters, without diacritics, genitives or signs; digits stand apart."""
        return _WORD.findall(self._profile.ignored.sub("", without_accents(phrase)))

    def stems(self, phrase: str) -> list[str]:
        """In the order of the phrase, each once, without stop words."""
        words = (word for word in self.plain_words(phrase) if word not in self._stop_words)
        return list(dict.fromkeys(map(self.stem, words)))

    def key(self, phrase: str) -> str:
        """What two names share if they have the same normalised words."""
        return " ".join(sorted(self.stems(phrase)))

    def respelt(self, word: str) -> str:
        """A plain word in the one spelling that stands for all its variants."""
        for old, new in self._profile.variants:
            word = old.sub(new, word)
        return word

    def spelling_key(self, phrase: str) -> str:
        """Stricter than `key`, since only inflections go: burns are a burn, but burning is not."""
        words = (self._uninflected(self.respelt(word)) for word in self.plain_words(phrase))
        return " ".join(sorted(words))

    def are_opposed(self, word: str, other: str) -> bool:
        """Whether two plain words or stems mean different things, however alike they look."""
        return self._opposites is not None and self._opposites.are_opposed(word, other)

    @cached_property
    def _opposites(self) -> Profile | None:
        """The clinical profile, with its opposed parts as plain words and stems show them."""
        if (clinical := self._profile.clinical) is None:
            return None
        endings = [without_accents(" ".join(group)) for group in clinical.opposite_endings]
        stemmed = [" ".join(map(self._ending_of_stem, group.split())) for group in endings]
        parts = {
            "opposites": [without_accents(" ".join(group)) for group in clinical.opposites],
            "opposite_endings": endings + stemmed,
        }
        return Profile({**clinical.definition, **parts}, clinical.language, self._profile.code)

    def _uninflected(self, word: str) -> str:
        """Endings may follow each other, as e and s do in rashes."""
        base, rest = word[:_SHORTEST_BASE], word[_SHORTEST_BASE:]
        while ending := next(filter(rest.endswith, self._inflections), ""):
            rest = rest.removesuffix(ending)
        return base + rest

    def _ending_of_stem(self, ending: str) -> str:
        return self.stem(_ANY_ROOT + ending).removeprefix(_ANY_ROOT)

    def _stem(self, word: str) -> str:
        if word in self._numbers:
            return self._numbers[word]
        irregular = self._irregular
        # Short words are mostly abbreviations, and ALS is no plural of AL.
        if self._stemmer is None or (len(word) < 4 and word not in irregular):
            return word
        return str(self._stemmer.stemWord(self.respelt(irregular.get(word, word))))
