"""What pairs teach about spelling in general, as opposed to their own words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Floats, Packed
from normbench.core.pairs import Pair
from normbench.fst.alignment import Alignment
from normbench.fst.segmentation import segment
from normbench.fst.transducer import Transducer, number_units
from normbench.fst.trie import Trie
from normbench.languages.lexicon import Lexicon
from normbench.languages.word_shapes import WordShapes
from normbench.lm import kneser_ney
from normbench.lm.characters import CharacterModel
from normbench.lm.ngram import NgramModel
from normbench.normalisers.training_data import modern_counts

_ORDER = 6
_LETTERS_ORDER = 5
_MOST_SPELLINGS = np.iinfo(np.int8).max


@dataclass(frozen=True)
class Habits:
    transducer: Transducer
    backward: NgramModel
    """The transducer's symbols read from the end of the word."""
    bigrams: NgramModel
    """The same symbols with almost no history, which still holds where long ones mislead."""
    letters: CharacterModel
    modern: Lexicon
    """The modern side: log counts as frequencies, and as `listed` each word's spellings."""

    @classmethod
    def estimate(cls, pairs: Mapping[Pair, int], alignment: Alignment) -> Self:
        inputs, outputs, sequences = number_units(alignment)
        counts = modern_counts(pairs)
        return cls(
            Transducer(inputs, outputs, kneser_ney.estimate(sequences, len(inputs), _ORDER)),
            kneser_ney.estimate(sequences.mirrored(), len(inputs), _ORDER),
            kneser_ney.estimate(sequences, len(inputs), 2),
            CharacterModel.estimate(list(counts), _LETTERS_ORDER),
            _modern_side(counts, Counter(form for _, form in pairs)),
        )

    @cached_property
    def _shapes(self) -> WordShapes:
        return WordShapes(self.modern)

    def describe(self, words: Packed, forms: Packed) -> dict[str, Floats]:
        """Word `i` is set against form `i`."""
        symbols, costs = segment(self.transducer, words, forms)
        frequency, spellings, compound, stem, ending, unlisted = self._shapes.of(forms).T
        unknown = frequency == 0
        return {
            "transducer cost": costs,
            "backward cost": self.backward.score(symbols.mirrored()),
            "bigram cost": self.bigrams.score(symbols),
            "training letters cost": self.letters.costs(forms),
            "in training": np.sign(frequency),
            "training frequency": frequency,
            "training spellings": np.log1p(spellings),
            "training compound": compound * unknown,
            "training stem": stem * unknown,
            "training ending": np.log1p(ending) * unknown,
            "training unlisted letters": np.log1p(unlisted),
        }

    def save(self, folder: Path) -> None:
        folder.mkdir()
        for part in fields(self):
            getattr(self, part.name).save(folder / f"{part.name}.npz")

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(
            Transducer.load(folder / "transducer.npz"),
            NgramModel.load(folder / "backward.npz"),
            NgramModel.load(folder / "bigrams.npz"),
            CharacterModel.load(folder / "letters.npz"),
            Lexicon.load(folder / "modern.npz"),
        )


def _modern_side(counts: Mapping[str, int], spellings: Mapping[str, int]) -> Lexicon:
    words = list(counts)
    trie = Trie.of(words)
    nodes = trie.find(Packed.of(words))
    frequencies, listed = (
        np.zeros(len(trie.labels), np.float32),
        np.zeros(len(trie.labels), np.int8),
    )
    frequencies[nodes] = np.log1p([counts[word] for word in words])
    listed[nodes] = [min(spellings[word], _MOST_SPELLINGS) for word in words]
    return Lexicon(trie, frequencies, listed)
