"""What is known without any pairs: the modern words, the plug-in's rules, the user's grammar."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed
from normbench.core.tokens import is_well_formed, is_word
from normbench.fst.edit_table import EditTable
from normbench.fst.grammar import Grammar
from normbench.fst.rewriting import rewrite
from normbench.languages.language import Language
from normbench.languages.word_shapes import WordShapes
from normbench.lm.characters import CharacterModel
from normbench.normalisers.hybrid.script import Script
from normbench.normalisers.hybrid.vocabulary import Vocabulary

_LETTERS_ORDER = 7
_LETTERS_WORDS = 150_000
_RULE_WEIGHT = 8.0
_GRAMMAR_OUTPUTS = 6


class Background:
    def __init__(
        self, vocabulary: Vocabulary, letters: CharacterModel, grammar: Grammar | None
    ) -> None:
        self.language, self.lexicon = vocabulary.language, vocabulary.lexicon
        self.vocabulary, self.letters, self.grammar = vocabulary, letters, grammar
        self.rules, self._shapes = EditTable(self.language.rules), WordShapes(self.lexicon)

    @classmethod
    def of(cls, language: Language, word_lists: Sequence[Mapping[str, float]] = ()) -> Self:
        vocabulary = Vocabulary.of(language, word_lists)
        letters = CharacterModel.estimate(vocabulary.typical_words(_LETTERS_WORDS), _LETTERS_ORDER)
        return cls(vocabulary, letters, None)

    def rewritten(self, word: str) -> dict[str, float]:
        """What the user's grammar makes of a word, with costs that count from the cheapest."""
        if not (self.grammar and is_word(word)):
            return {}
        outputs = self.grammar.rewrite(word, _GRAMMAR_OUTPUTS)
        cheapest = min(outputs.values(), default=0.0)
        # Rewrite rules copy what they know nothing of, so a copy is no opinion.
        forms = [form for form in outputs if form != word and is_well_formed(form)]
        return {form: outputs[form] - cheapest for form in forms}

    def peel(self, word: str, script: Script) -> tuple[str, str, str]:
        """Set foreign characters at the edges aside, unless the user's grammar reads them."""
        parts = script.peel(word)
        return ("", word, "") if parts[1] != word and self.rewritten(word) else parts

    def guess(self, words: Sequence[str], limit: int) -> list[list[str]]:
        """What the rules make of each word, whether or not the lexicon lists it."""
        return rewrite(words, self.rules, self.letters, _RULE_WEIGHT, limit)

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
            "word frequency": self.vocabulary.frequencies(words)[owners],
        }

    def save(self, folder: Path) -> None:
        self.vocabulary.save(folder)
        self.letters.save(folder / "letters.npz")
        if self.grammar:
            self.grammar.save(folder)

    @classmethod
    def load(cls, folder: Path, language: Language, has_grammar: bool) -> Self:
        return cls(
            Vocabulary.load(folder, language),
            CharacterModel.load(folder / "letters.npz"),
            Grammar.load(folder) if has_grammar else None,
        )
