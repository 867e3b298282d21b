"""Which changes the user wants, whatever the model says."""

import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from os import PathLike
from typing import TypeAlias

from normbench.core.decoding import TextReader
from normbench.core.paths import as_path
from normbench.formats.pair_files import read_replacements
from normbench.formats.word_lists import read_keep_list
from normbench.languages.language import Language
from normbench.normalisers.joins import Joins

Keep: TypeAlias = Collection[str] | PathLike[str] | None
Replace: TypeAlias = Mapping[str, str] | str | PathLike[str] | None

_LIST_SUFFIXES = (".txt", ".tsv", ".csv", ".xlsx", ".dic")


def kept_in(keep: Keep, language: Language) -> Collection[str]:
    """A lone string is a path if it names a file or ends like one, and otherwise a word."""
    if not isinstance(keep, str | PathLike):
        return () if keep is None else keep
    path = as_path(keep)
    if isinstance(keep, str) and not (keep.lower().endswith(_LIST_SUFFIXES) or path.is_file()):
        return [keep]
    return read_keep_list(path, TextReader(alphabet=language.alphabet))


def replacements_in(replace: Replace, language: Language) -> Mapping[str, str]:
    if not isinstance(replace, str | PathLike):
        return {} if replace is None else dict(replace)
    return read_replacements(as_path(replace), TextReader(alphabet=language.alphabet))


class Policy:
    """An entry of `keep` or `replace` may be a phrase, and then counts only as a whole."""

    def __init__(
        self,
        language: Language,
        keep: Keep,
        replace: Replace,
        min_confidence: float,
    ) -> None:
        def spaced(entry: str) -> str:
            if entry.isalpha():
                return entry
            return " ".join(token.text for token in language.tokeniser.split(entry))

        entries = [_composed(entry) for entry in kept_in(keep, language)]
        self.replace = replacements_in(replace, language)
        folded = {spaced(language.casing.fold(old)): new for old, new in self.replace.items()}
        self._kept_words = frozenset(entries)
        self._kept_phrases = Joins({run: ("", 1.0) for run in map(spaced, entries) if " " in run})
        self.replaced_phrases = Joins(
            {run: (new, 1.0) for run, new in folded.items() if " " in run}
        )
        self.replaced_words = frozenset(folded)
        self.casing, self.min_confidence = language.casing, min_confidence
        self.fold = cache(language.casing.fold)

    def kept(self, tokens: Sequence[str]) -> set[int]:
        """The places in a sentence that must not change."""
        if not self._kept_words:
            return set()
        words = [_composed(token) for token in tokens]
        phrases = self._kept_phrases.find(words, words)
        return {
            *(i for i, word in enumerate(words) if self._keeps(word)),
            *(i for phrase in phrases for i in range(phrase.start, phrase.end)),
        }

    def _keeps(self, word: str) -> bool:
        return word in self._kept_words or not self._kept_words.isdisjoint(word.split(" "))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
