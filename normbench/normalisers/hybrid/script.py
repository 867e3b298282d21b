"""Telling the characters that a model may respell from those that it must copy."""

import unicodedata
from collections.abc import Iterable

from normbench.core.tokens import is_word


class Script:
    def __init__(self, texts: Iterable[str]) -> None:
        self._known = frozenset().union(*texts)

    def foreign(self, word: str) -> str:
        """The characters that are neither known, nor a known letter with some mark on it."""
        return "" if self._known.issuperset(word) else "".join(filter(self._is_foreign, word))

    def _is_foreign(self, char: str) -> bool:
        base = unicodedata.normalize("NFKD", char)[0]
        return not (char in self._known or base in self._known or unicodedata.combining(char))

    def peel(self, word: str) -> tuple[str, str, str]:
        """The foreign characters before a word, the word itself, and those after it."""
        core = word.strip(self.foreign(word))
        return word.partition(core) if core and is_word(word) else ("", word, "")
