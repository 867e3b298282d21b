"""Methods in a row, such as filter+levenshtein."""

from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from normbench.normalisers.base import Candidate, Normaliser, WordNormaliser
from normbench.normalisers.training_data import TrainingData


class Chain(Normaliser):
    """Each token goes to the first part that has an opinion on it."""

    def __init__(self, parts: Sequence[Normaliser]) -> None:
        self.parts = parts
        self.name = "+".join(part.name for part in parts)

    @property
    def settings(self) -> dict[str, Any]:
        return {name: value for part in self.parts for name, value in part.settings.items()}

    def learn(self, data: TrainingData) -> None:
        for part in self.parts:
            part.fit(data)
        self._adopt_joins()

    def _adopt_joins(self) -> None:
        self.joins = next((part.joins for part in self.parts if part.joins), self.joins)

    def propose(self, sentences: Sequence[Sequence[str]], limit: int) -> list[list[Candidate]]:
        tokens = list(chain.from_iterable(sentences))
        proposals: list[list[Candidate]] = [[] for _ in tokens]
        for part in self.parts:
            undecided = [index for index, found in enumerate(proposals) if not found]
            if isinstance(part, WordNormaliser):
                answers = part.propose([[tokens[index] for index in undecided]], limit)
            else:
                in_context = part.propose(sentences, limit)
                answers = [in_context[index] for index in undecided]
            for index, answer in zip(undecided, answers, strict=True):
                proposals[index] = answer
        return proposals

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        by_form = zip(*(part.evidence(word, forms) for part in self.parts), strict=True)
        return [{name: value for said in row for name, value in said.items()} for row in by_form]

    def write(self, folder: Path) -> None:
        for number, part in enumerate(self.parts):
            (folder / str(number)).mkdir()
            part.write(folder / str(number))

    def read(self, folder: Path) -> None:
        for number, part in enumerate(self.parts):
            part.restore(folder / str(number), self.language)
        self._adopt_joins()

    def write_standard_formats(self, folder: Path) -> None:
        for part in reversed(self.parts):
            part.write_standard_formats(folder)
