"""A corpus of notes as one array of word numbers, in which words and phrases can be found."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from normbench.clinical.lines import BOUNDARY
from normbench.core.arrays import Ints, Packed, load_arrays, offsets_of, save_arrays
from normbench.lm import kneser_ney
from normbench.lm.arpa import write_arpa
from normbench.lm.kenlm_scorer import KenLMScorer
from normbench.lm.ngram import RESERVED

_ORDER = 3


class Notes:
    def __init__(self, symbols: list[str], stream: Packed) -> None:
        """`stream` has a sequence for each note, of places in `symbols`."""
        self.symbols, self.stream, self.ids = symbols, stream, stream.codes
        self.numbers = {symbol: number for number, symbol in enumerate(symbols)}
        self.counts: Ints = np.bincount(self.ids, minlength=len(symbols))

    @classmethod
    def of(cls, notes: Iterable[Sequence[str]]) -> Self:
        numbers, parts = {BOUNDARY: 0}, []
        for note in filter(None, notes):
            ids = [numbers.setdefault(symbol, len(numbers)) for symbol in note]
            if ids[-1] != 0:
                ids.append(0)
            parts.append(np.array([0, *ids], np.int32))
        codes = np.concatenate([np.zeros(0, np.int32), *parts])
        return cls(list(numbers), Packed(codes, offsets_of([len(part) for part in parts])))

    def __len__(self) -> int:
        return len(self.ids)

    def word_counts(self) -> dict[str, int]:
        pairs = zip(self.symbols, self.counts.tolist(), strict=True)
        return {symbol: count for symbol, count in pairs if count and symbol[0].isalpha()}

    def rewritten(self, forms: Mapping[str, str]) -> Self:
        """With some words replaced by others."""
        numbers: dict[str, int] = {}
        new = [numbers.setdefault(forms.get(s, s), len(numbers)) for s in self.symbols]
        codes = np.array(new, np.int32)[self.ids]
        return type(self)(list(numbers), Packed(codes, self.stream.offsets))

    @cached_property
    def _index(self) -> Packed:
        return Packed(np.argsort(self.ids, kind="stable"), offsets_of(self.counts))

    def find(self, phrase: Sequence[str]) -> Ints:
        """Where the phrase starts, in order. A boundary always stands before and after a word."""
        numbers = [self.numbers.get(symbol, -1) for symbol in phrase]
        if not numbers or -1 in numbers:
            return np.zeros(0, np.int64)
        rarest = min(range(len(numbers)), key=lambda at: int(self.counts[numbers[at]]))
        first, last = self._index.offsets[numbers[rarest] : numbers[rarest] + 2]
        starts: Ints = self._index.codes[first:last] - rarest
        if len(numbers) > 1:
            starts = starts[(starts >= 0) & (starts + len(numbers) <= len(self.ids))]
            for at, number in enumerate(numbers):
                starts = starts[self.ids[starts + at] == number]
        return starts

    def note_of(self, positions: Ints) -> Ints:
        return np.searchsorted(self.stream.offsets, positions, "right") - 1

    def around(self, starts: Ints, length: int, reach: int) -> Ints:
        """For each occurrence, `reach` words before and after it; boundaries past its note."""
        steps = np.r_[-reach:0, length : length + reach]
        notes, offsets = self.note_of(starts), self.stream.offsets
        places = np.clip(
            starts[:, None] + steps, offsets[notes, None], offsets[notes + 1, None] - 1
        )
        around: Ints = self.ids[places]
        return around

    def language_model(self) -> KenLMScorer | None:
        """Word trigrams; none if there are no notes."""
        if not len(self):
            return None
        sequences = Packed(self.ids + RESERVED, self.stream.offsets)
        model = kneser_ney.estimate(sequences, RESERVED + len(self.symbols), _ORDER)
        with tempfile.TemporaryDirectory(prefix="normbench-") as folder:
            write_arpa(model, self.symbols, Path(folder, "notes.arpa"))
            return KenLMScorer(Path(folder, "notes.arpa"))

    def save(self, path: Path) -> None:
        save_arrays(path, symbols=as_array(self.symbols), **self.stream._asdict())

    @classmethod
    def load(cls, path: Path) -> Self:
        arrays = load_arrays(path)
        return cls(as_strings(arrays.pop("symbols")), Packed(**arrays))


def as_array(strings: Iterable[str]) -> Ints:
    """Strings without line ends, in a form that is stored compactly and read fast."""
    return np.frombuffer("".join(f"{string}\n" for string in strings).encode(), np.uint8)


def as_strings(array: Ints) -> list[str]:
    return array.tobytes().decode().split("\n")[:-1]


def load_language_model(folder: Path) -> KenLMScorer | None:
    return KenLMScorer.load(folder) if any(folder.glob("lm.*")) else None
