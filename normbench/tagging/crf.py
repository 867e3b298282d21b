"""A linear-chain model: trained by CRFsuite, then kept as arrays.

Arrays can be added up, so an ensemble tags as fast as one model, and a damaged file never reaches
a parser written in C.
"""

import ctypes
import logging
import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, pairwise, repeat
from pathlib import Path
from typing import Self, TypeAlias

import numpy as np
import pycrfsuite

from normbench.core.arrays import Floats, Ints, load_arrays, offsets_of, owners_of, save_arrays
from normbench.core.kernels import kernel
from normbench.core.model_folder import read_json, write_json
from normbench.core.narrow_paths import narrow_temporary_folder

log = logging.getLogger(__name__)

Rows: TypeAlias = Sequence[Sequence[str]]
"""The features of each token of a sentence."""

# There is one update a sequence, so a file without sentence boundaries must be cut up.
_LONGEST_SEQUENCE = 120
_MANY_TOKENS = 100_000


@dataclass(frozen=True)
class Crf:
    tags: Sequence[str]
    features: Sequence[str]
    starts: Ints
    """Feature `f` gives `weights[i]` to `tags[targets[i]]`, for `i` from `starts[f]` on."""
    targets: Ints
    weights: Floats
    transitions: Floats

    @classmethod
    def train(
        cls,
        examples: Iterable[tuple[Rows, Sequence[str]]],
        step: str,
        penalties: tuple[float, float] | None = None,
        epochs: int | None = None,
    ) -> Self:
        """By averaged passive-aggressive updates, or by L-BFGS if given L1 and L2 `penalties`."""
        log.info(step)
        # CRFsuite sees numbers only, since its dump cannot quote a name.
        features: dict[str, str] = defaultdict(map(str, count()).__next__)
        tags: dict[str, str] = defaultdict(map(str, count()).__next__)
        trainer, tokens = _Trainer("lbfgs" if penalties else "pa", verbose=False), 0
        for rows, gold in examples:
            tokens += len(rows)
            for start in range(0, len(rows), _LONGEST_SEQUENCE):
                piece = slice(start, start + _LONGEST_SEQUENCE)
                trainer.append(
                    [list(map(features.__getitem__, row)) for row in rows[piece]],
                    [tags[tag] for tag in gold[piece]],
                )
        trainer.set_params(dict(zip(("c1", "c2"), penalties or (), strict=False)))
        states, steps = trainer.weights(epochs or (10 if tokens < _MANY_TOKENS else 6), step)
        transitions = np.zeros((len(tags), len(tags)))
        transitions[steps[0].astype(int), steps[1].astype(int)] = steps[2]
        return cls._of(list(tags), list(features), states, transitions)

    @classmethod
    def _of(
        cls, tags: Sequence[str], features: Sequence[str], states: Floats, transitions: Floats
    ) -> Self:
        """`states` has three rows: feature, tag and weight. Weights of one pair are added."""
        keys = states[0].astype(np.int64) * len(tags) + states[1].astype(np.int64)
        pairs, owners = np.unique(keys, return_inverse=True)
        used, lengths = np.unique(pairs // len(tags), return_counts=True)
        return cls(
            tags,
            [features[number] for number in used.tolist()],
            offsets_of(lengths),
            (pairs % len(tags)).astype(np.int16),
            np.bincount(owners, states[2]).astype(np.float32),
            transitions.astype(np.float32),
        )

    @classmethod
    def blend(cls, parts: Sequence[tuple[float, "Crf"]]) -> Self:
        """The model whose scores are the weighted sum of the parts' scores."""
        tags = sorted({tag for _, part in parts for tag in part.tags})
        features: dict[str, int] = defaultdict(count().__next__)
        states, transitions = [], np.zeros((len(tags), len(tags)))
        for share, part in parts:
            its_tags = np.array([tags.index(tag) for tag in part.tags])
            its_features = np.array([features[name] for name in part.features], np.int64)
            owners = its_features[owners_of(part.starts)]
            states.append(np.stack([owners, its_tags[part.targets], share * part.weights]))
            transitions[np.ix_(its_tags, its_tags)] += share * part.transitions
        return cls._of(tags, list(features), np.concatenate(states, axis=1), transitions)

    def for_domain(self, kept: str, dropped: str) -> Self:
        """Features that begin with `kept` join their shared version; the `dropped` ones go."""
        features: dict[str, int] = defaultdict(count().__next__)
        numbers = [
            -1 if name.startswith(dropped) else features[name.removeprefix(kept)]
            for name in self.features
        ]
        owners = np.array(numbers, np.int64)[owners_of(self.starts)]
        states = np.stack([owners, self.targets, self.weights])[:, owners >= 0]
        return self._of(self.tags, list(features), states, self.transitions)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self.features, count()))

    def tag(self, sentences: Sequence[Rows]) -> list[list[str]]:
        scores = self.scores(list(chain.from_iterable(sentences)))
        return self.best(scores, list(map(len, sentences)))

    def scores(self, rows: Rows) -> Floats:
        """For each row of features, the score of each tag."""
        found = map(self._numbers.get, chain.from_iterable(rows), repeat(-1))
        row_starts = offsets_of(np.fromiter(map(len, rows), np.int64, len(rows)))
        scores = np.zeros((len(rows), len(self.tags)), np.float32)
        numbers = np.fromiter(found, np.int64, row_starts[-1])
        _add_scores(scores, numbers, row_starts, self.starts, self.targets, self.weights)
        return scores

    def best(self, scores: Floats, lengths: Sequence[int]) -> list[list[str]]:
        """The best tags for sentences of these lengths. `scores` are used up."""
        bounds = offsets_of(lengths)
        tags = [self.tags[best] for best in _viterbi(scores, self.transitions, bounds).tolist()]
        return [tags[start:end] for start, end in pairwise(bounds.tolist())]

    def write(self, stem: Path) -> None:
        write_json(stem.with_suffix(".json"), {"tags": self.tags, "features": self.features})
        arrays = ("starts", "targets", "weights", "transitions")
        save_arrays(stem.with_suffix(".npz"), **{name: getattr(self, name) for name in arrays})

    @classmethod
    def read(cls, stem: Path) -> Self:
        crf = cls(**read_json(stem.with_suffix(".json")), **load_arrays(stem.with_suffix(".npz")))
        # The kernels check no index.
        if not (
            crf.tags
            and crf.transitions.shape == (len(crf.tags), len(crf.tags))
            and crf.starts.shape == (len(crf.features) + 1,)
            and crf.targets.shape == crf.weights.shape == (crf.starts[-1],)
            and np.all(np.diff(crf.starts, prepend=0) >= 0)
            and np.all((crf.targets >= 0) & (crf.targets < len(crf.tags)))
        ):
            raise ValueError(f"the arrays of {stem.name} do not fit together")
        return crf


class _Trainer(pycrfsuite.Trainer):  # type: ignore[misc]
    def weights(self, epochs: int, step: str) -> tuple[Floats, Floats]:
        """Of features for tags, and of tags for next tags: each as from, to and weight."""
        self._step, self._epochs = step, epochs
        self.set_params({"max_iterations": epochs, "feature.possible_transitions": True})
        # CRFsuite shuffles with C's rand(), so a model would depend on those trained before it.
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).srand(1)
        with narrow_temporary_folder() as folder:
            path = str(Path(folder) / "model")
            self.train(path)
            self.clear()
            with pycrfsuite.Tagger().open(path) as tagger:
                dump = tagger.info()
        states, steps = (
            np.array([(int(a), int(b), weight) for (a, b), weight in table.items()]).reshape(-1, 3)
            for table in (dump.state_features, dump.transitions)
        )
        return states.T, steps.T

    def message(self, message: str) -> None:
        if self.logparser.feed(message) == "iteration":
            log.info(self._step, extra={"share": len(self.logparser.iterations) / self._epochs})


@kernel
def _add_scores(
    scores: Floats, numbers: Ints, row_starts: Ints, starts: Ints, targets: Ints, weights: Floats
) -> None:
    for token in range(len(scores)):
        for feature in numbers[row_starts[token] : row_starts[token + 1]]:
            if feature >= 0:
                for entry in range(starts[feature], starts[feature + 1]):
                    scores[token, targets[entry]] += weights[entry]


@kernel
def _viterbi(scores: Floats, transitions: Floats, bounds: Ints) -> Ints:
    """The best tag of each token. `scores` become those of the best path to each tag."""
    tags = len(transitions)
    best, reached = np.zeros(len(scores), np.int64), np.empty(tags, np.float32)
    for sentence in range(len(bounds) - 1):
        first, last = bounds[sentence], bounds[sentence + 1] - 1
        for token in range(first + 1, last + 1):
            reached[:] = -np.inf
            for before in range(tags):
                so_far = scores[token - 1, before]
                for tag in range(tags):
                    reached[tag] = max(reached[tag], so_far + transitions[before, tag])
            # Kept near zero, where float32 is exact enough however long the sentence.
            highest = reached.max()
            for tag in range(tags):
                scores[token, tag] += reached[tag] - highest
        for token in range(last, first - 1, -1):
            for tag in range(tags):
                onward = transitions[tag, best[token + 1]] if token < last else 0
                reached[tag] = scores[token, tag] + onward
            best[token] = reached.argmax()
    return best
