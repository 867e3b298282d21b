"""A language model over the characters of words."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, load_arrays, save_arrays
from normbench.lm import kneser_ney
from normbench.lm.arpa import write_arpa
from normbench.lm.ngram import RESERVED, UNKNOWN, NgramModel

SPACE = "▁"
"""Stands for a space in files whose own separator is the space."""


def symbol_name(char: str) -> str:
    return SPACE if char == " " else char


def number_characters(alphabet: Ints, codes: Ints) -> Ints:
    """The place of each code point in the sorted `alphabet`, or -1."""
    places = np.searchsorted(alphabet, codes)
    return np.where(np.append(alphabet, -1)[places] == codes, places, -1).astype(np.int32)


class CharacterModel(NamedTuple):
    alphabet: Ints
    ngrams: NgramModel

    @classmethod
    def estimate(cls, words: Sequence[str], order: int) -> Self:
        packed = Packed.of(words)
        alphabet = np.flatnonzero(np.bincount(packed.codes)).astype(np.int32)
        sequences = _as_symbols(alphabet, packed)
        return cls(alphabet, kneser_ney.estimate(sequences, RESERVED + len(alphabet), order))

    def costs(self, words: Packed) -> Floats:
        return self.ngrams.score(_as_symbols(self.alphabet, words))

    @property
    def symbol_names(self) -> list[str]:
        return [symbol_name(chr(code)) for code in self.alphabet]

    def write_arpa(self, path: Path) -> None:
        write_arpa(self.ngrams, self.symbol_names, path)

    def save(self, path: Path) -> None:
        save_arrays(path, alphabet=self.alphabet, **self.ngrams._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        return cls(arrays.pop("alphabet"), NgramModel(**arrays))


def _as_symbols(alphabet: Ints, words: Packed) -> Packed:
    places = number_characters(alphabet, words.codes)
    return Packed(np.where(places < 0, UNKNOWN, places + RESERVED), words.offsets)
