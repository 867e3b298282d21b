"""Whether a dictionary accepts a word, with all its affixes and compounds."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from normbench.languages.hunspell.files import DictionaryFiles, Engine, spells
from normbench.languages.hunspell.grammar import Grammar
from normbench.languages.hunspell.sieve import Sieve

_REMEMBERED_WORDS = 1 << 17
# The search for compounds grows steeply with the length of a word.
_LONGEST_WORD = 40
# Making the sieve takes as long as Hunspell does for so many words.
_QUESTIONS_BEFORE_SIFTING = 3000


class Verdict(IntEnum):
    """How well a dictionary knows a lower-case word; greater is better."""

    REJECTED = 0
    COMPOUND = 1
    """Only as a compound that it does not list, with or without a capital."""
    CAPITALISED = 2
    """Only with a capital, as names and German nouns."""
    WORD = 3


class Judge:
    """Any number of dictionaries, of which the best verdict counts. Threads may share one.

    Args:
        paths: The .dic files. They are read at once, and parsed when first needed.
    """

    def __init__(self, paths: Sequence[Path] = ()) -> None:
        self.__setstate__({"files": [DictionaryFiles.read(path) for path in paths]})

    def __getstate__(self) -> dict[str, Any]:
        return {"files": [dictionary.files for dictionary in self._dictionaries]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._dictionaries = [_Dictionary(files) for files in state["files"]]
        self._lock = threading.Lock()
        self._remembered_verdict = lru_cache(_REMEMBERED_WORDS)(self._verdict)
        self._remembered_acceptance = lru_cache(_REMEMBERED_WORDS)(self._accepts)

    def __bool__(self) -> bool:
        return bool(self._dictionaries)

    def verdict(self, word: str) -> Verdict:
        """Grade a lower-case word."""
        return self._remembered_verdict(word) if _is_askable(word) else Verdict.REJECTED

    def verdicts(self, words: Iterable[str]) -> NDArray[np.int8]:
        """The `verdict` on each word."""
        return np.fromiter(map(self.verdict, words), np.int8)

    def accepts(self, word: str) -> bool:
        """Whether a word is right with the capitals that it has, as `hunspell` would say."""
        return _is_askable(word) and self._remembered_acceptance(word)

    def _verdict(self, word: str) -> Verdict:
        with self._lock:
            verdicts = [dictionary.verdict(word) for dictionary in self._dictionaries]
        return max(verdicts, default=Verdict.REJECTED)

    def _accepts(self, word: str) -> bool:
        with self._lock:
            return any(dictionary.accepts(word) for dictionary in self._dictionaries)

    def stems(self) -> Iterator[str]:
        """Those that are words as they stand."""
        for dictionary in self._dictionaries:
            grammar = Grammar(dictionary.files)
            bound = grammar.flags("NEEDAFFIX", "PSEUDOROOT", "ONLYINCOMPOUND", "FORBIDDENWORD")
            yield from (stem.text for stem in grammar.stems() if bound.isdisjoint(stem.flags))

    def save(self, folder: Path) -> None:
        """Write dictionary0.dic, dictionary0.aff and so on into a model's folder."""
        for number, dictionary in enumerate(self._dictionaries):
            dictionary.files.write(folder / f"dictionary{number}.dic")

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(sorted(folder.glob("dictionary*.dic")))


def _is_askable(word: str) -> bool:
    # Hunspell accepts the empty word, stops reading at a null, and takes "<?xml" for a command.
    return 0 < len(word.strip(". ")) <= len(word) <= _LONGEST_WORD and not {"\0", "<"} & {*word}


class _Dictionary:
    def __init__(self, files: DictionaryFiles) -> None:
        self.files, self._questions = files, 0

    @cached_property
    def _whole(self) -> Engine:
        return self.files.engine()

    @cached_property
    def _without_compounds(self) -> Engine:
        files = self.files.without_compounds()
        return self._whole if files == self.files else files.engine()

    @cached_property
    def _sieve(self) -> Sieve:
        return Sieve(Grammar(self.files))

    def _can_sift(self, word: str) -> bool:
        self._questions += 1
        return self._questions > _QUESTIONS_BEFORE_SIFTING and self._sieve.can_judge(word)

    def accepts(self, word: str) -> bool:
        small = word.lower()
        if word in (small, small.capitalize()) and self._can_sift(small):
            may_pass = self._sieve.may_be_simple(small) or self._sieve.may_be_compound(small)
            return may_pass and spells(self._whole, word)
        return spells(self._whole, word)

    def verdict(self, word: str) -> Verdict:
        capitalised = word[0].title() + word[1:]
        can_sift = capitalised.lower() == word and self._can_sift(word)
        if not can_sift or self._sieve.may_be_simple(word):
            if spells(self._without_compounds, word):
                return Verdict.WORD
            if spells(self._without_compounds, capitalised):
                return Verdict.CAPITALISED
        if not can_sift or self._sieve.may_be_compound(word):
            # Whatever is right in small letters is right with a capital.
            return Verdict.COMPOUND if spells(self._whole, capitalised) else Verdict.REJECTED
        return Verdict.REJECTED
