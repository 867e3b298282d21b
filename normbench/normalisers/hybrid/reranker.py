"""Choosing among a token's shortlisted candidates in the light of its sentence."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, load_arrays, owners_of, save_arrays
from normbench.core.kernels import in_parallel
from normbench.normalisers.hybrid.collocations import Collocations
from normbench.normalisers.hybrid.cues import find_cues, fit_cue_weights, weigh_cues
from normbench.normalisers.hybrid.neighbours import Surroundings, traits_of
from normbench.normalisers.hybrid.network import Network
from normbench.normalisers.hybrid.table import FEATURES, Table


class Choices(NamedTuple):
    """The tokens of a text that have several candidates, with a row for each candidate."""

    text: Surroundings
    tokens: Ints
    offsets: Ints
    rows: Ints
    """In the table of the text's words."""
    traits: Ints

    @classmethod
    def of(cls, table: Table, words: Ints, sentences: Ints) -> Self:
        """Token `i` is word `words[i]` of the table, in sentence `sentences[i]`."""
        traits = traits_of([table.words[owner] for owner in table.owners.tolist()], table.forms)
        tokens = np.flatnonzero(np.diff(table.offsets)[words] > 1)
        rows, offsets = Packed(np.arange(len(traits)), table.offsets).take(words[tokens])
        text = Surroundings(traits[table.offsets[words]], sentences)
        return cls(text, tokens, offsets, rows, traits[rows])

    @property
    def positions(self) -> Ints:
        return self.tokens[owners_of(self.offsets)]


class Reranker(NamedTuple):
    collocations: Collocations
    cue_weights: Floats
    network: Network

    @classmethod
    def fit(
        cls,
        table: Table,
        choices: Choices,
        passages: Floats,
        gold: Surroundings,
        right: Ints,
        folds: Ints,
    ) -> tuple[Self, Floats]:
        """Also the new scores of `choices`. `right` has each token's row of the table, or -1.

        `passages` has a row for each token. The network sees each fold described by counts and
        cues from the other folds alone.
        """
        positions, scores = choices.positions, table.scores[choices.rows]
        cues = find_cues(choices.text, choices.traits, positions)
        right = right[choices.tokens]
        solvable = right >= 0
        right += choices.offsets[:-1] - choices.rows[choices.offsets[:-1]]

        def without(fold: int) -> tuple[Collocations, Floats]:
            tokens = np.flatnonzero(solvable & (folds[choices.tokens] != fold))
            return (
                Collocations.of(gold, np.flatnonzero(folds != fold)),
                fit_cue_weights(cues, scores, choices.offsets, right, tokens),
            )

        whole = without(-1)

        def describe(rows: Ints, collocations: Collocations, cue_weights: Floats) -> Floats:
            together = collocations.describe(choices.text, choices.traits[rows], positions[rows])
            own = table.features[choices.rows[rows]]
            cued = weigh_cues(cue_weights, cues[rows])
            return np.hstack([own, together, cued, passages[positions[rows]]])

        width = describe(np.arange(0), *whole).shape[1]
        features = np.zeros((len(positions), width), np.float32)

        def fill(fold: int) -> None:
            rows = np.flatnonzero(folds[positions] == fold)
            features[rows] = describe(rows, *without(fold))

        in_parallel(fill, np.unique(folds).tolist())
        network = Network.fit(features, scores, choices.offsets, right, np.flatnonzero(solvable))
        return cls(*whole, network), network.rescore(features, scores, choices.offsets)

    def rescore(self, table: Table, choices: Choices, passages: Floats) -> Floats:
        place = choices.text, choices.traits, choices.positions
        columns: Sequence[Floats] = [
            table.features[choices.rows],
            self.collocations.describe(*place),
            weigh_cues(self.cue_weights, find_cues(*place)),
            passages[choices.positions],
        ]
        return self.network.rescore(np.hstack(columns), table.scores[choices.rows], choices.offsets)

    def save(self, folder: Path) -> None:
        self.collocations.save(folder / "collocations.npz")
        save_arrays(folder / "cues.npz", weights=self.cue_weights)
        self.network.save(folder / "network.npz")

    @classmethod
    def load(cls, folder: Path, missing: int) -> Self:
        """`missing` counts the last of the table's features, which the network has not learned."""
        return cls(
            Collocations.load(folder / "collocations.npz"),
            load_arrays(folder / "cues.npz")["weights"],
            Network.load(folder / "network.npz").widened(len(FEATURES) - missing, missing),
        )
