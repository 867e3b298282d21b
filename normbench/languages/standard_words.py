"""The words that today's dictionaries hold, with all their inflections.

wordfreq counts whatever people write, old spellings and names included, and misses most forms of a
richly inflected language. simplemma's lists say which words are right.
"""

import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, load_arrays, save_arrays
from normbench.core.errors import NormbenchError, unknown_name
from normbench.languages.language import Language

UNKNOWN, NAME, WORD = range(3)

_ARCHAIC_PROBABILITY = 3e-5
_QUOTED_FROM_ENGLISH = 10
_QUOTED_SHARE, _LEAST_OWN_SHARE = 0.004, 0.1
_FOLDED_SHARE = 0.01
_TRUSTED, _TRUSTED_WITHOUT_DICTIONARY = 1e-5, 1e-6


class Entries(NamedTuple):
    words: list[str]
    standing: Ints
    """`NAME` for a word that is only ever written with a capital, else `WORD`."""
    family: Floats
    """The probability of all the forms of the word's lemma together."""
    probabilities: Mapping[str, float]
    """Those that were given, with what the dictionary and the plug-in add."""

    @classmethod
    def of(cls, language: Language, counted: Mapping[str, float]) -> Self:
        """`counted` are wordfreq's probabilities."""
        lemmas = _lemmas(language)
        entries = [entry for entry, lemma in lemmas.items() if not (entry + lemma).islower()]
        names = {language.casing.fold(entry): lemmas.pop(entry) for entry in entries}
        if language.capital_nouns:
            lemmas, names = names | lemmas, {}
        probabilities = dict(counted)
        _settle_variants(lemmas, language, probabilities)
        probabilities |= _unfolded(lemmas, probabilities)
        _mend(lemmas, names, language, probabilities)
        for word, share in _english(language).items():
            if own := probabilities.get(word):
                probabilities[word] = max(own - share * _QUOTED_SHARE, own * _LEAST_OWN_SHARE)
        old_fashioned = _old_fashioned(language, lemmas, probabilities)
        lemmas |= {word: word for word in old_fashioned if word not in lemmas}
        probabilities |= old_fashioned
        names = {word: lemma for word, lemma in names.items() if word not in lemmas}

        families = defaultdict[str, float](float)
        for word, share in probabilities.items():
            if lemma := lemmas.get(word) or names.get(word):
                families[lemma] += share
        family = np.array(
            [families.get(lemma, 0.0) for lemma in (*names.values(), *lemmas.values())]
        )
        standing = np.repeat(np.array([NAME, WORD], np.int8), [len(names), len(lemmas)])
        return cls([*names, *lemmas], standing, family, probabilities)


def _mend(
    lemmas: dict[str, str],
    names: Mapping[str, str],
    language: Language,
    probabilities: Mapping[str, float],
) -> None:
    """simplemma omits words that have no other forms, and admits some slips and old spellings."""
    least = _TRUSTED if language.dictionary else _TRUSTED_WITHOUT_DICTIONARY
    unaccented, english = _unaccented(probabilities), _english(language)
    for word, share in probabilities.items():
        is_listed = word in lemmas or word in names or word in unaccented
        if not is_listed and share >= max(least, english.get(word, 0.0) / _QUOTED_FROM_ENGLISH):
            lemmas[word] = word
    slips = [word for word, accented in unaccented.items() if lemmas.get(word) == accented]
    for word in [*slips, *(old for old, new in language.words.items() if old != new)]:
        lemmas.pop(word, None)


def _settle_variants(
    lemmas: dict[str, str], language: Language, probabilities: dict[str, float]
) -> None:
    """A plug-in's variant of a listed word is a word too, unless the dictionary would know."""
    for edit in language.wordfreq_variants:
        is_folded = edit.new.casefold() == edit.old
        for word in [word for word in probabilities if edit.old in word and word in lemmas]:
            variant = edit.pattern.sub(edit.new, word)
            if variant in probabilities and variant not in lemmas and is_folded:
                probabilities[word] = probabilities.pop(variant)
            else:
                lemmas.setdefault(variant, lemmas[word])


def _english(language: Language) -> Mapping[str, float]:
    """Today's texts in any language quote English, whose words are this much rarer there."""
    import wordfreq

    if language.wordfreq in (None, "en"):
        return {}
    return wordfreq.get_frequency_dict("en", "small")


def _unfolded(lemmas: Mapping[str, str], counted: Mapping[str, float]) -> dict[str, float]:
    """wordfreq counts folded words, ss for ß. The dictionary's own spelling takes the count."""
    found = {}
    for word in [word for word in lemmas if not word.isascii() and word.casefold() != word]:
        if share := counted.get(folded := word.casefold()):
            found[word] = max(share, counted.get(word, 0.0))
            if lemmas.get(folded, lemmas[word]).casefold() == lemmas[word].casefold():
                found[folded] = found[word] * _FOLDED_SHARE
    return found


def require_known_dictionary(language: Language) -> None:
    from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

    if language.dictionary and language.dictionary not in SUPPORTED_LANGUAGES:
        error = unknown_name("dictionary", language.dictionary, SUPPORTED_LANGUAGES)
        raise NormbenchError(f"The plug-in for {language.name}: {error}")


def _lemmas(language: Language) -> dict[str, str]:
    from simplemma.strategies.dictionaries import DefaultDictionaryFactory

    if language.dictionary is None:
        return {}
    require_known_dictionary(language)
    dictionary = DefaultDictionaryFactory(cache_max_size=0).get_dictionary(language.dictionary)
    return dict(dictionary.items())


def _unaccented(probabilities: Mapping[str, float]) -> dict[str, str]:
    """Words that are mostly a commoner one without its accents, each with that one."""
    found = {}
    for word, share in probabilities.items():
        if share >= _TRUSTED_WITHOUT_DICTIONARY and not word.isascii():
            bare = unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()
            if len(bare) == len(word) and 0 < probabilities.get(bare, 0.0) < share:
                found[bare] = word
    return found


def _old_fashioned(
    language: Language, lemmas: Mapping[str, str], probabilities: Mapping[str, float]
) -> dict[str, float]:
    found: dict[str, float] = {}
    for ending in language.archaic_endings:
        for word, share in probabilities.items():
            # Only an inflection has the ending: walking gives walketh, but bring gives nothing.
            if (
                ending.old in word
                and lemmas.get(word, word) != word
                and ending.pattern.search(word)
            ):
                found[ending.pattern.sub(ending.new, word)] = share * ending.cost
    found |= dict.fromkeys(sorted(language.archaic), _ARCHAIC_PROBABILITY)
    return {word: max(share, probabilities.get(word, 0.0)) for word, share in found.items()}


class StandardWords(NamedTuple):
    """For each node of a lexicon's trie, what `Entries` says of its word."""

    standing: Ints
    family: Floats
    """As a Zipf frequency."""

    def save(self, path: Path) -> None:
        save_arrays(path, **self._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**load_arrays(path))
