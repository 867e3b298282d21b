"""The normalised words of a phrase, after the NLM's Norm as Shu 2005 describes it."""

import re
import unicodedata
from functools import lru_cache

import Stemmer

_STOP_WORDS = {
    "en": "of and with for nos to in by on the unspecified",
    "sv": "av och med for i pa till vid uns ospecificerad ospecificerat ospecificerade",
    "hu": "az es kmn",
}
_FUNCTION_WORDS = {
    "en": """a an the this that these those each every some any no all both either neither another
    and or but nor so yet if because although though while whereas whether than as when since until
    about above across after against along among around at before behind below between beyond by
    despite down during except for from in into like near of off on onto out over per through to
    toward towards under up upon via with within without w/o am is are was were be been being do
    does did has have had having can could may might must shall should will would not can't don't
    doesn't didn't isn't wasn't aren't won't i me my you your he him his she her it its we us our
    they them their who whom whose which what there""",
    "sv": """en ett den det de denna detta och eller men att som om i på av med för till vid från
    utan efter under över är var har hade kan ska inte ej ingen inga han hon jag vi sig sin""",
    "hu": "a az egy és vagy de hogy ha is nem nincs van volt ez aki ami miatt után előtt nélkül",
}
_NUMBERS = {
    word: str(number)
    for words in (
        "i ii iii iv v vi vii viii ix",
        "one two three four five six seven eight nine",
        "first second third fourth fifth sixth seventh eighth ninth",
    )
    for number, word in enumerate(words.split(), 1)
} | {"xi": "11", "xii": "12", "xiii": "13"}
_IRREGULAR = {
    **{"feet": "foot", "teeth": "tooth", "children": "child", "swollen": "swell"},
    **{"women": "woman", "men": "man", "calves": "calf", "broken": "break"},
}
_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ð": "d", "þ": "th", "’": "'"}
    | {"α": " alpha ", "β": " beta ", "γ": " gamma ", "δ": " delta ", "κ": " kappa "}
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_NOISE = re.compile(
    r"'s\b|\(non mesh\)|\bk\.m\.n\b|not elsewhere classified|(site not|not otherwise) specified"
)
# British spellings and classical plurals, which the stemmer leaves alone.
_ENGLISH_VARIANTS = [
    (re.compile(old), new)
    for old, new in (
        (r"(?<=...)ae$", "a"),
        (r"[ao]e(?=[a-rt-z].|s..|a$)", "e"),
        (r"(?<=...)our(?=s?$|al|ed)", "or"),
        (r"(?<=...)is(?=(e|ed|ing|ation)s?$)", "iz"),
        (r"(?<=..)omata$", "oma"),
        (r"(?<=...)(?<=[aoy])s[ie]s$", "sis"),
        (r"(?<=...)itides$", "itis"),
        (r"^leuc", "leuk"),
        (r"(?<=..)ys$", "y"),
    )
]


def exact_key(phrase: str) -> str:
    """What two names share if they differ only in case and white space."""
    return " ".join(unicodedata.normalize("NFKC", phrase).casefold().split())


def plain_words(phrase: str) -> list[str]:
    """In small letters, without diacritics, genitives or signs; digits stand apart."""
    text = phrase.casefold()
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
        text = "".join(char for char in decomposed if not unicodedata.combining(char))
    return _WORD.findall(_NOISE.sub("", text))


class WordForms:
    """A language without a stemmer or stop words of its own keeps its words as they are."""

    def __init__(self, language: str) -> None:
        self._english = language == "en"
        self._stop_words = frozenset(_STOP_WORDS.get(language, "").split())
        self.function_words = frozenset(_FUNCTION_WORDS.get(language, "").split())
        try:
            self._stemmer = Stemmer.Stemmer(language, 0)
        except KeyError:
            self._stemmer = None
        self.stem = lru_cache(1 << 18)(self._stem)

    def stems(self, phrase: str) -> list[str]:
        """In the order of the phrase, each once, without stop words."""
        words = plain_words(phrase)
        return list(dict.fromkeys(self.stem(it) for it in words if it not in self._stop_words))

    def key(self, phrase: str) -> str:
        """What two names share if they have the same normalised words."""
        return " ".join(sorted(self.stems(phrase)))

    def _stem(self, word: str) -> str:
        if word in _NUMBERS and (self._english or set(word) <= set("ivx")):
            return _NUMBERS[word]
        # Short words are mostly abbreviations, and ALS is no plural of AL.
        if self._stemmer is None or (len(word) < 4 and word not in _IRREGULAR):
            return word
        if self._english:
            word = _IRREGULAR.get(word, word)
            for old, new in _ENGLISH_VARIANTS:
                word = old.sub(new, word)
        return str(self._stemmer.stemWord(word))
