"""The modern words that `hybrid` aims at, and how sure it is that a form is one."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from normbench.core.arrays import Floats, Packed, offsets_of
from normbench.fst.trie import Trie
from normbench.fst.trie_union import union
from normbench.languages.hunspell import Judge, Verdict
from normbench.languages.language import Language
from normbench.languages.lexicon import Lexicon, with_lists, zipf
from normbench.languages.standard_words import NAME, UNKNOWN, WORD, Entries, StandardWords
from normbench.languages.word_sources import wordfreq_probabilities

Columns: TypeAlias = dict[str, Any]
"""Under the name of a feature, an array with its value for each form."""

_UNCOUNTED = 1.0
"""The Zipf frequency of a word that only the dictionary has."""
_COUNTED_OFTEN = 2.5
_SHORTEST_PREFIXED = 3
_FILE = "standard.npz"


class Vocabulary(NamedTuple):
    language: Language
    lexicon: Lexicon
    standard: StandardWords | None
    """None in a model of format version 1."""
    judge: Judge

    @classmethod
    def of(cls, language: Language, word_lists: Sequence[Mapping[str, float]] = ()) -> Self:
        probabilities, listed = with_lists(wordfreq_probabilities(language), language, word_lists)
        entries = Entries.of(language, probabilities)
        lexicon = Lexicon.of(entries.probabilities, listed, [*entries.words, *language.words])
        nodes = lexicon.trie.find(Packed.of(entries.words))
        standing = np.zeros(len(lexicon.listed), np.int8)
        family = np.zeros(len(lexicon.listed), np.float16)
        checked = np.zeros(len(lexicon.listed), np.int8)
        standing[nodes], family[nodes] = entries.standing, zipf(entries.family)
        checked[nodes] = entries.checked
        lexicon.frequencies[nodes] = np.maximum(lexicon.frequencies[nodes], _UNCOUNTED)
        standing[0] = lexicon.frequencies[0] = 0
        return cls(language, lexicon, StandardWords(standing, family, checked), Judge())

    def extended(
        self, word_lists: Sequence[Mapping[str, float]], room_for: Sequence[str], judge: Judge
    ) -> Self:
        """`room_for` get a node but no frequency, for the pairs to give them one."""
        assert self.standard is not None
        added, _ = with_lists({}, self.language, word_lists)
        trie, places = union(self.lexicon.trie, Trie.of([*added, *room_for]))

        def moved(values: NDArray[Any]) -> NDArray[Any]:
            spread = np.zeros(len(trie.labels), values.dtype)
            spread[places] = values
            return spread

        frequencies, listed = moved(self.lexicon.frequencies), moved(self.lexicon.listed)
        nodes = trie.find(Packed.of(list(added)))
        frequencies[nodes] = np.maximum(frequencies[nodes], zipf(np.array([*added.values()])))
        listed[nodes] = 1
        standard = StandardWords(*map(moved, self.standard))
        return type(self)(self.language, Lexicon(trie, frequencies, listed), standard, judge)

    def typical_words(self, count: int) -> list[str]:
        """The commonest words, and an even sample of those that only the dictionary has."""
        frequencies = self.lexicon.frequencies
        counted = min(count, int(np.count_nonzero(frequencies > _UNCOUNTED)))
        others = np.flatnonzero(frequencies == _UNCOUNTED)
        wanted = min(count - counted, len(others))
        sample = others[np.linspace(0, len(others) - 1, wanted, dtype=np.int64)]
        return [*self.lexicon.commonest(counted), *self.lexicon.trie.spell(sample)]

    def frequencies(self, words: Sequence[str]) -> Floats:
        return self.lexicon.frequencies[self.lexicon.trie.find(Packed.of(words))]

    def is_word(self, form: str) -> bool:
        """Whether a dictionary has the form whole, and not just its parts."""
        node = self.lexicon.trie.find(Packed.of([form]))[0]
        is_listed = self.standard is not None and self.standard.standing[node] == WORD
        is_counted = self.lexicon.frequencies[node] > _COUNTED_OFTEN
        return bool(is_listed or is_counted or self.judge.verdict(form) == Verdict.WORD)

    def recognise(self, forms: Sequence[str], ask_judge: bool = True) -> Columns:
        """What the dictionaries say of each form."""
        if self.standard is None:
            return {}
        standing, family, checked = self._standing(self.standard, forms)
        columns: Columns = {"family": family, "accepted": checked > 0}
        if self.judge and ask_judge:
            verdicts = self.judge.verdicts(forms)
            capitalised = WORD if self.language.capital_nouns else NAME
            standing[(standing == UNKNOWN) & (verdicts == Verdict.CAPITALISED)] = capitalised
            standing[verdicts == Verdict.WORD] = WORD
            columns["accepted compound"] = (verdicts == Verdict.COMPOUND) & (standing == UNKNOWN)
            columns["accepted"] |= verdicts > Verdict.COMPOUND
        return columns | {"standard": standing == WORD, "name": standing == NAME}

    def _standing(self, standard: StandardWords, forms: Sequence[str]) -> StandardWords:
        """A form that is not listed whole is as good as the worst of its parts."""
        nodes = self.lexicon.trie.find(Packed.of(forms))
        found = StandardWords._make(values[nodes] for values in standard)
        unknown = np.flatnonzero(found.standing == UNKNOWN).tolist()
        if split := {row: parts for row in unknown if (parts := self._parts(forms[row]))}:
            flat = [part for parts in split.values() for part in parts]
            rows, nodes = list(split), self.lexicon.trie.find(Packed.of(flat))
            starts = offsets_of([len(parts) for parts in split.values()])[:-1]
            for of_forms, of_nodes in zip(found, standard, strict=True):
                of_forms[rows] = np.minimum.reduceat(of_nodes[nodes], starts)
            found.family[rows] = np.maximum(found.family[rows] - 1, 0)
        return found

    def _parts(self, form: str) -> list[str]:
        if " " in form or "-" in form:
            return form.replace("-", " ").split()
        if form.startswith(self.language.prefixes):
            prefix = max(filter(form.startswith, self.language.prefixes), key=len)
            return [form[len(prefix) :]] if len(form) - len(prefix) >= _SHORTEST_PREFIXED else []
        return [form[:-2]] if form.endswith("'s") else []

    def save(self, folder: Path) -> None:
        self.lexicon.save(folder / "lexicon.npz")
        if self.standard:
            self.standard.save(folder / _FILE)
        self.judge.save(folder)

    @classmethod
    def load(cls, folder: Path, language: Language) -> Self:
        standard = StandardWords.load(folder / _FILE) if (folder / _FILE).exists() else None
        return cls(language, Lexicon.load(folder / "lexicon.npz"), standard, Judge.load(folder))
