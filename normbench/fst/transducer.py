"""The weighted transducer: an n-gram model over aligned characters."""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Ints, Packed, load_arrays, save_arrays
from normbench.fst.alignment import Alignment
from normbench.lm import kneser_ney
from normbench.lm.ngram import RESERVED, NgramModel


class Transducer(NamedTuple):
    """Each symbol of `ngrams` reads one character and writes any number.

    Symbols are sorted by what they read. The unknown symbol copies a character that none reads.
    """

    inputs: Ints
    outputs: Packed
    ngrams: NgramModel

    @classmethod
    def estimate(cls, alignment: Alignment, order: int) -> Self:
        inputs, outputs, sequences = number_units(alignment)
        return cls(inputs, outputs, kneser_ney.estimate(sequences, len(inputs), order))

    def save(self, path: Path) -> None:
        save_arrays(path, inputs=self.inputs, **self.outputs._asdict(), **self.ngrams._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        inputs, outputs = arrays.pop("inputs"), Packed(arrays.pop("codes"), arrays.pop("offsets"))
        return cls(inputs, outputs, NgramModel(**arrays))


def number_units(alignment: Alignment) -> tuple[Ints, Packed, Packed]:
    """What each symbol reads, what it writes, and the aligned pairs as symbols."""
    used = {
        number: alignment.units[number]
        for number in np.flatnonzero(np.bincount(alignment.sequences.codes)).tolist()
    }
    # Every known character may also stay as it is, so every word has an output.
    units = sorted({*used.values()} | {(char, char) for char, _ in used.values()})
    symbol_of_unit = {unit: symbol for symbol, unit in enumerate(units, RESERVED)}
    symbols = np.zeros(len(alignment.units), np.int32)
    symbols[list(used)] = [symbol_of_unit[unit] for unit in used.values()]
    return (
        np.array([-1] * RESERVED + [ord(char) for char, _ in units], np.int32),
        Packed.of([""] * RESERVED + [output for _, output in units]),
        Packed(symbols[alignment.sequences.codes], alignment.sequences.offsets),
    )
