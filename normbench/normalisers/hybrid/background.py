"""What is known without any pairs: the modern words, the plug-in's rules, the user's grammar."""

from collections.abc import Sequence
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed
from normbench.fst.edit_table import EditTable
from normbench.fst.grammar import Grammar
from normbench.fst.rewriting import rewrite
from normbench.languages.language import Language
from normbench.languages.lexicon import Lexicon
from normbench.languages.word_shapes import WordShapes
from normbench.lm.characters import CharacterModel

_LETTERS_ORDER = 7
_LETTERS_WORDS = 150_000
_RULE_WEIGHT = 8.0


class Background:
    def __init__(
        self, language: Language, lexicon: Lexicon, letters: CharacterModel, grammar: Grammar | None
    ) -> None:
        self.language, self.lexicon = language, lexicon
        self.letters, self.grammar = letters, grammar
        self.rules, self._shapes = EditTable(language.rules), WordShapes(lexicon)

    @classmethod
    def of(cls, language: Language, lexicon: Lexicon, grammar: Grammar | None) -> Self:
        letters = CharacterModel.estimate(lexicon.commonest(_LETTERS_WORDS), _LETTERS_ORDER)
        return cls(language, lexicon, letters, grammar)

    def guess(self, words: Sequence[str], limit: int) -> list[list[str]]:
        """What the rules make of each word, whether or not the lexicon lists it."""
        return rewrite(words, self.rules, self.letters, _RULE_WEIGHT, limit)

    def frequencies(self, words: Packed) -> Floats:
        return self.lexicon.frequencies[self.lexicon.trie.find(words)]

    def describe(self, words: Sequence[str], forms: Packed, owners: Ints) -> dict[str, Floats]:
        frequency, listed, compound, stem, ending, unlisted = self._shapes.of(forms).T
        unknown = frequency == 0
        return {
            "letters cost": self.letters.costs(forms),
            "in lexicon": np.sign(frequency),
            "frequency": frequency,
            "in word list": listed,
            "compound": compound * unknown,
            "stem": stem * unknown,
            "ending": np.log1p(ending) * unknown,
            "unlisted letters": np.log1p(unlisted),
            "word frequency": self.frequencies(Packed.of(words))[owners],
        }

    def save(self, folder: Path) -> None:
        self.lexicon.save(folder / "lexicon.npz")
        self.letters.save(folder / "letters.npz")
        if self.grammar:
            self.grammar.save(folder)

    @classmethod
    def load(cls, folder: Path, language: Language, has_grammar: bool) -> Self:
        return cls(
            language,
            Lexicon.load(folder / "lexicon.npz"),
            CharacterModel.load(folder / "letters.npz"),
            Grammar.load(folder) if has_grammar else None,
        )
