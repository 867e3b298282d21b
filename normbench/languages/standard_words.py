"""The words that today's dictionaries hold, with all their inflections.

wordfreq counts whatever people write, old spellings and names included, and misses most forms of a
richly inflected language. simplemma's lists say which words are right.
"""

import unicodedata
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, load_arrays, save_arrays
from normbench.core.errors import NormbenchError, unknown_name
from normbench.fst.edit import Edit
from normbench.languages.derived_words import family_probabilities, old_fashioned, with_enclitics
from normbench.languages.hunspell import bundled_dictionary, read_hunspell
from normbench.languages.language import Language

UNKNOWN, NAME, WORD = range(3)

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
    checked: Ints
    """1 for a word that the plug-in's spellchecker has, or the plug-in itself."""
    probabilities: Mapping[str, float]
    """Those that were given, with what the dictionary and the plug-in add."""

    @classmethod
    def of(cls, language: Language, counted: Mapping[str, float]) -> Self:
        """`counted` are wordfreq's probabilities."""
        draft = _Draft(language, counted)
        lemmas = draft.names | draft.lemmas
        families = family_probabilities(lemmas, draft.probabilities)
        return cls(
            list(lemmas),
            np.repeat(np.array([NAME, WORD], np.int8), [len(draft.names), len(draft.lemmas)]),
            np.array([families.get(lemma, 0.0) for lemma in lemmas.values()]),
            np.fromiter(map(draft.checked.__contains__, lemmas), np.int8),
            draft.probabilities,
        )


class _Draft:
    """The sources' words and counts, as they are reconciled step by step."""

    def __init__(self, language: Language, counted: Mapping[str, float]) -> None:
        self.language, self.probabilities = language, dict(counted)
        lemmas = _lemmas(language)
        entries = [entry for entry, lemma in lemmas.items() if not (entry + lemma).islower()]
        names = {language.casing.fold(entry): lemmas.pop(entry) for entry in entries}
        self.lemmas, self.names = (
            (names | lemmas, {}) if language.capital_nouns else (lemmas, names)
        )
        self.checked: set[str] = set()

        superseded = _rewritten_into(self.lemmas, language.superseded, self.lemmas)
        self._strike(superseded)
        _settle_variants(self.lemmas, language, self.probabilities)
        self.probabilities |= _unfolded(self.lemmas, self.probabilities)
        self._mend(superseded)
        self._add_spellchecked()
        self._add_derived()
        self.names = {word: lemma for word, lemma in self.names.items() if word not in self.lemmas}

    def _mend(self, superseded: set[str]) -> None:
        """simplemma omits words that have no other forms, and admits slips and old spellings."""
        language, lemmas, probabilities = self.language, self.lemmas, self.probabilities
        least = _TRUSTED if language.dictionary else _TRUSTED_WITHOUT_DICTIONARY
        unaccented, english = _unaccented(probabilities), _english(language)
        for word, share in probabilities.items():
            is_listed = word in lemmas or word in self.names or word in unaccented
            if not is_listed and share >= max(least, english.get(word, 0.0) / _QUOTED_FROM_ENGLISH):
                lemmas[word] = word
        slips = [word for word, accented in unaccented.items() if lemmas.get(word) == accented]
        respelt = [old for old, new in language.words.items() if old != new]
        self._strike([*slips, *respelt, *superseded])

        for word in superseded:
            self._discount(word, probabilities.get(word, 0.0))
        for word, share in english.items():
            self._discount(word, share * _QUOTED_SHARE)
        for word, accented in unaccented.items():
            self._discount(word, probabilities[accented] * language.accents_dropped)

    def _strike(self, words: Iterable[str]) -> None:
        for word in words:
            self.lemmas.pop(word, None)

    def _discount(self, word: str, borrowed: float) -> None:
        """Take from a word the count that it owes to something else."""
        if own := self.probabilities.get(word):
            self.probabilities[word] = max(own - borrowed, own * _LEAST_OWN_SHARE)

    def _add_spellchecked(self) -> None:
        for word in _spellchecked(self.language, self.lemmas):
            folded = self.language.casing.fold(word)
            self.checked.add(folded)
            if word.isalpha() and (word.islower() or word.istitle()):
                (self.lemmas if word.islower() else self.names).setdefault(folded, word)

    def _add_derived(self) -> None:
        derived = old_fashioned(self.language, self.lemmas, self.probabilities)
        derived |= with_enclitics(self.language, self.lemmas, self.probabilities)
        self.lemmas |= {word: word for word in derived if word not in self.lemmas}
        self.probabilities |= derived
        if self.checked:
            self.checked.update(derived)


def _spellchecked(language: Language, lemmas: Mapping[str, str]) -> list[str]:
    """simplemma also lists obsolete spellings, such as compleat. A spellchecker does not."""
    if language.spellchecker is None:
        return []
    forms = read_hunspell(bundled_dictionary(language.spellchecker))
    return sorted(forms | _rewritten_into(lemmas, language.regional, forms))


def _rewritten_into(
    words: Collection[str], edits: Iterable[Edit], targets: Collection[str]
) -> set[str]:
    """The words that some edit turns into one of the targets."""
    return {
        word
        for edit in edits
        for word in words
        if edit.old in word and edit.pattern.search(word)
        if edit.pattern.sub(edit.new, word) in targets
    }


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


class StandardWords(NamedTuple):
    """For each node of a lexicon's trie, what `Entries` says of its word."""

    standing: Ints
    family: Floats
    """As a Zipf frequency."""
    checked: Ints

    def save(self, path: Path) -> None:
        save_arrays(path, **self._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(**load_arrays(path))
