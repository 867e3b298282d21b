"""What a frequency list says of a word that no treebank holds.

If "dorsally" is a word, "dorsal" is likely an adjective, and "ligands" makes "ligand" a noun. The
endings are found in the list itself, so nothing here is about one language.
"""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import nlargest
from pathlib import Path
from typing import Self

from normbench.core.model_folder import read_json, write_json
from normbench.languages.language import Language
from normbench.languages.word_sources import wordfreq_probabilities

_FILE = "families.json"
_ENDINGS = 14
_MAIN_ENDINGS = 6
_COMMON_WORDS = 40_000
_COMMON = 30
_RAREST = 10
_GAPS = (-15, -5, 3)


@dataclass(frozen=True)
class WordFamilies:
    levels: Mapping[str, int] = field(default_factory=dict)
    """Each word's Zipf frequency, in tenths."""
    endings: Sequence[str] = ()
    """Those that most often make one word of another, commonest first."""

    @classmethod
    def of(cls, probabilities: Mapping[str, float]) -> Self:
        levels = {
            word: round(10 * (9 + math.log10(probability)))
            for word, probability in probabilities.items()
            if word.replace("'", "").isalpha()
        }
        endings = Counter(
            word[-length:]
            for word in nlargest(_COMMON_WORDS, levels, key=levels.__getitem__)
            for length in range(1, min(5, len(word) - 3))
            if levels.get(word[:-length], 0) > _COMMON
        )
        return cls(levels, [ending for ending, _ in endings.most_common(_ENDINGS)])

    @classmethod
    def of_language(cls, language: Language) -> Self:
        return cls.of(wordfreq_probabilities(language))

    def describe(self, word: str) -> tuple[list[str], list[str]]:
        """Features of a lower-case word: all of them, and those that its neighbour should see."""
        levels = self.levels
        own, telling = [f"zipf={levels.get(word, 0) // 10}"], list[str]()
        if len(word) < 3 or not word.isalpha():
            return own, telling
        level, main = levels.get(word, _RAREST), self.endings[:_MAIN_ENDINGS]
        for ending in self.endings:
            longer = levels.get(word + ending)
            if not longer and len(ending) > 1 and word[-1] in ("e", ending[0]):
                longer = levels.get(word[:-1] + ending)
            if longer:
                own += [f"+{ending}", f"+{ending}:{bisect(_GAPS, longer - level)}"]
                if ending in main:
                    telling.append(own[-1])
            if word.endswith(ending) and len(stem := word[: -len(ending)]) > 2:
                if stem in levels:
                    own.append(f"-{ending}:{bisect(_GAPS, levels[stem] - level)}")
                others = (other for other in main if other != ending and stem + other in levels)
                own += [f"-{ending}+{other}" for other in others]
        return own, telling

    def write(self, folder: Path) -> None:
        by_level: dict[int, list[str]] = {}
        for word, level in self.levels.items():
            by_level.setdefault(level, []).append(word)
        words = {level: " ".join(its_words) for level, its_words in by_level.items()}
        write_json(folder / _FILE, {"endings": self.endings, "words": words})

    @classmethod
    def read(cls, folder: Path) -> Self:
        stored, levels = read_json(folder / _FILE), dict[str, int]()
        for level, words in stored["words"].items():
            levels.update(dict.fromkeys(words.split(), int(level)))
        return cls(levels, stored["endings"])


def likely_language(words: Iterable[str], languages: Iterable[Language]) -> Language:
    """The language whose hundred commonest words make up most of the text, if a fifth at least."""
    from wordfreq import top_n_list

    counts = Counter(word.lower() for word in words if word.isalpha())
    best, most = Language(), counts.total() / 5
    for language in languages:
        if language.wordfreq:
            covered = sum(counts[word] for word in top_n_list(language.wordfreq, 100, "small"))
            if covered > most:
                best, most = language, covered
    return best
