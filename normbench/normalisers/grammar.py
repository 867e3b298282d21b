"""A user's own finite-state grammar as a normaliser."""

from collections.abc import Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path

import numpy as np

from normbench.core.arrays import offsets_of
from normbench.core.errors import NormbenchError
from normbench.core.tokens import is_well_formed, is_word
from normbench.fst.grammar import Grammar
from normbench.normalisers.base import Candidate, WordNormaliser
from normbench.normalisers.loglinear import softmax
from normbench.normalisers.training_data import TrainingData

_OUTPUTS = 16


class GrammarNormaliser(WordNormaliser):
    """A word becomes the grammar's cheapest output. Nothing is learned."""

    name = "grammar"

    def __init__(self, *, grammar: str | PathLike[str] | None = None) -> None:
        """`grammar` is an FST or FAR file, with `:RULE` after it to choose from an archive."""
        if grammar is None:
            raise NormbenchError("The method 'grammar' needs one. Give --grammar FILE.")
        self._source, self.grammar = fspath(grammar), Path(grammar).name

    def learn(self, data: TrainingData) -> None:
        self._grammar = Grammar.open(self._source)

    def propose_words(self, words: Sequence[str], limit: int) -> list[list[Candidate]]:
        return [self._candidates(word) for word in words]

    def _candidates(self, word: str) -> list[Candidate]:
        costs = self._costs(word)
        shares = softmax(-np.array([*costs.values()]), offsets_of([len(costs)]))
        return list(map(Candidate, costs, shares.tolist()))

    def _costs(self, word: str) -> dict[str, float]:
        outputs = self._grammar.rewrite(word, _OUTPUTS) if is_word(word) else {}
        return {form: cost for form, cost in outputs.items() if is_well_formed(form)}

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        costs = self._costs(word)
        return [{"grammar cost": costs[form]} if form in costs else {} for form in forms]

    def write(self, folder: Path) -> None:
        self._grammar.save(folder)

    def read(self, folder: Path) -> None:
        self._grammar = Grammar.load(folder)
