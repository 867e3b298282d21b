"""Frequency lookup, the filtering approach of Pettersson, Megyesi and Nivre (2014)."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from normbench.normalisers.base import Candidate, WordNormaliser
from normbench.normalisers.lookup import Lookup
from normbench.normalisers.training_data import TrainingData


class Filter(WordNormaliser):
    """A word seen in training becomes its most frequent modern form."""

    name = "filter"

    def learn(self, data: TrainingData) -> None:
        data.require_pairs(self.name)
        self._lookup = Lookup.of(
            data.pairs + data.dev_pairs if data.lookup_learns_dev else data.pairs
        )

    def propose_words(self, words: Sequence[str], limit: int) -> list[list[Candidate]]:
        return [self._lookup.candidates(word) for word in words]

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        counts = self._lookup.counts(word)
        return [{"times seen": counts[form]} if form in counts else {} for form in forms]

    def write(self, folder: Path) -> None:
        self._lookup.save(folder)

    def read(self, folder: Path) -> None:
        self._lookup = Lookup.load(folder)
