"""What pairs teach: the sources of candidates, and the two passes that choose among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.model_folder import read_json, write_json
from normbench.languages.glyphs import Glyphs
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import widened
from normbench.normalisers.hybrid.memory import ShortlistMemory
from normbench.normalisers.hybrid.opinion import Opinion, places_of
from normbench.normalisers.hybrid.passages import Passages
from normbench.normalisers.hybrid.reranker import Choices, Reranker
from normbench.normalisers.hybrid.shortlist import shortlist
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.hybrid.table import FEATURES, Table
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.hybrid.trimmings import Trimmer
from normbench.normalisers.loglinear import softmax


@dataclass(frozen=True)
class Model:
    sources: Sources
    weights: Floats
    reranker: Reranker | None
    calibration: Floats
    glyphs: Glyphs | None
    """Those that were spelt out in the pairs. A model of format version 1 trims nothing."""
    passages: Passages | None = None
    """Only one long training text shows how passages differ."""

    def opinion(self, text: Text, is_abroad: bool = False) -> Opinion:
        table = self.shortlists(text.words)
        if self.reranker is None:
            return out_of_context(table, text.numbers)
        choices = Choices.of(self._as_learned(table), text.numbers, text.sentences)
        passages = self.describe_passages(table, text.numbers, text)
        if self.passages:
            # How another edition or a list differs from the training text says nothing of its age.
            passages[is_abroad | (text.in_document(~text.in_list) == 0)] = 0
        scores = self.reranker.rescore(table, choices, passages)
        return opinion_of(table, text.numbers, choices, scores)

    def describe_passages(self, table: Table, words: Ints, text: Text) -> Floats:
        if self.passages is None:
            return np.zeros((len(text), 0), np.float32)
        return self.passages.describe(table, words, text.documents)

    def shortlists(self, words: Sequence[str]) -> Table:
        return self._memory.shortlists(words)

    def testimony(self, word: str) -> dict[str, dict[str, float]]:
        return self.sources.testimony(self.glyphs.spelt_out(word) if self.glyphs else word)

    def _as_learned(self, table: Table) -> Table:
        if self.glyphs is None:
            return table
        return table._replace(words=[self.glyphs.spelt_out(word) for word in table.words])

    @cached_property
    def _memory(self) -> ShortlistMemory:
        return ShortlistMemory(
            lambda words: Table.stack(in_parallel(self._trimmed, in_batches(words)))
        )

    def _trimmed(self, words: Sequence[str]) -> Table:
        if self.glyphs is None:
            return self._shortlists(words)
        return Trimmer(self.glyphs, self.sources.knows).table(words, self._shortlists)

    def _shortlists(self, words: Sequence[str]) -> Table:
        parts = [self.sources.peel(word) for word in words]
        table = self.sources.table([core for _, core, _ in parts])
        table = shortlist(table, self.weights, keep_word=self.reranker is None)
        owners = table.owners.tolist()
        forms = [parts[i][0] + f + parts[i][2] for i, f in zip(owners, table.forms, strict=True)]
        return table._replace(words=words, forms=forms)

    def save(self, folder: Path) -> None:
        self.sources.save(folder)
        for part in (self.reranker, self.passages):
            if part:
                part.save(folder)
        scoring = {
            "weights": self.weights.tolist(),
            "calibration": self.calibration.tolist(),
            "reranker": self.reranker is not None,
            "glyphs": None if self.glyphs is None else self.glyphs.plain,
        }
        write_json(folder / "scoring.json", scoring)

    @classmethod
    def load(cls, folder: Path, background: Background) -> Self:
        """The features that a model of format version 1 lacks get no weight."""
        scoring = read_json(folder / "scoring.json")
        weights, glyphs = np.array(scoring["weights"]), scoring.get("glyphs")
        missing = len(FEATURES) - weights.shape[1]
        return cls(
            Sources.load(folder, background),
            np.pad(weights, [(0, 0), (0, missing)]),
            Reranker.load(folder, missing) if scoring["reranker"] else None,
            widened(np.array(scoring["calibration"])),
            None if glyphs is None else Glyphs(glyphs),
            Passages.load(folder),
        )


def out_of_context(table: Table, words: Ints) -> Opinion:
    rows, starts = places_of(table.offsets, words)
    return Opinion.of(table, words, softmax(table.scores[rows].astype(np.float64), starts))


def opinion_of(table: Table, words: Ints, choices: Choices, scores: Floats) -> Opinion:
    """`scores` are those of `choices`; every other token has but one candidate."""
    rows, starts = places_of(table.offsets, words)
    shares = np.ones(len(rows))
    shares[places_of(starts, choices.tokens).codes] = softmax(scores, choices.offsets)
    return Opinion.of(table, words, shares)
