"""The fitted parts of the hybrid method, and the two passes through them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, owners_of
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.model_folder import read_json, write_json
from normbench.normalisers.hybrid.antiquity import discount_modern_passages
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import chances
from normbench.normalisers.hybrid.reranker import Choices, Reranker
from normbench.normalisers.hybrid.shortlist import shortlist
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.hybrid.table import Table
from normbench.normalisers.loglinear import best_first, softmax


class Ranking(NamedTuple):
    """The candidates of token `i`, best first, are `rows[offsets[i]:offsets[i + 1]]`."""

    rows: Ints
    offsets: Ints
    shares: Floats

    @classmethod
    def of(cls, table: Table, words: Ints, choices: Choices, scores: Floats) -> Self:
        """`scores` are those of `choices`; every other token has but one candidate."""
        rows, offsets = Packed(np.arange(len(table.forms)), table.offsets).take(words)
        places = Packed(np.arange(len(rows)), offsets).take(choices.tokens).codes
        order, shares = best_first(scores, choices.offsets), np.ones(len(rows))
        rows[places], shares[places] = choices.rows[order], softmax(scores, choices.offsets)[order]
        return cls(rows, offsets, shares)

    def firsts(self, table: Table) -> tuple[Floats, Floats]:
        """The share and the features of each token's best candidate."""
        return self.shares[self.offsets[:-1]], table.features[self.rows[self.offsets[:-1]]]


class Model(NamedTuple):
    sources: Sources
    weights: Floats
    reranker: Reranker | None
    calibration: Floats

    def shortlists(self, words: Sequence[str]) -> Table:
        return Table.stack(in_parallel(self._shortlists, in_batches(words)))

    def _shortlists(self, words: Sequence[str]) -> Table:
        parts = [self.sources.peel(word) for word in words]
        table = self.sources.table([core for _, core, _ in parts])
        table = shortlist(table, self.weights, keep_word=self.reranker is None)
        owners = table.owners.tolist()
        forms = [parts[i][0] + f + parts[i][2] for i, f in zip(owners, table.forms, strict=True)]
        return table._replace(words=words, forms=forms)

    def rank(self, table: Table, words: Ints, sentences: Ints) -> Ranking:
        """Token `i` is word `words[i]` of the table, in sentence `sentences[i]`."""
        choices = Choices.of(table, words, sentences)
        if self.reranker:
            scores = self.reranker.rescore(table, choices)
        else:
            scores = discount_modern_passages(table, words, choices)
        return Ranking.of(table, words, choices, scores)

    def confidences(self, table: Table, ranking: Ranking) -> Floats:
        """The first candidate's is calibrated; the others shrink to fit below and beside it."""
        shares, features = ranking.firsts(table)
        chance = chances(shares, features, self.calibration)
        scale = np.minimum(chance / shares, (1 - chance) / np.maximum(1 - shares, 1e-9))
        confidences = ranking.shares * scale[owners_of(ranking.offsets)]
        confidences[ranking.offsets[:-1]] = chance
        return np.round(confidences, 4)

    def save(self, folder: Path) -> None:
        self.sources.save(folder)
        if self.reranker:
            self.reranker.save(folder)
        scoring = {
            "weights": self.weights.tolist(),
            "calibration": self.calibration.tolist(),
            "reranker": self.reranker is not None,
        }
        write_json(folder / "scoring.json", scoring)

    @classmethod
    def load(cls, folder: Path, background: Background) -> Self:
        scoring = read_json(folder / "scoring.json")
        return cls(
            Sources.load(folder, background),
            np.array(scoring["weights"]),
            Reranker.load(folder) if scoring["reranker"] else None,
            np.array(scoring["calibration"]),
        )
