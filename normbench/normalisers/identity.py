"""The baseline that changes nothing."""

from collections.abc import Sequence
from pathlib import Path

from normbench.normalisers.base import Candidate, WordNormaliser
from normbench.normalisers.training_data import TrainingData


class Identity(WordNormaliser):
    name = "identity"

    def learn(self, data: TrainingData) -> None:
        pass

    def propose_words(self, words: Sequence[str], limit: int) -> list[list[Candidate]]:
        return [[Candidate(word, 1.0)] for word in words]

    def write(self, folder: Path) -> None:
        pass

    def read(self, folder: Path) -> None:
        pass
