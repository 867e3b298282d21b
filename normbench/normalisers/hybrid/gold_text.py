"""Training text: tokens with their right forms."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, offsets_of
from normbench.core.pairs import Pair, Sentences
from normbench.core.tokens import is_word
from normbench.languages.glyphs import Glyphs
from normbench.normalisers.hybrid.calibration import fit_calibration, inputs
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.table import Table
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.training_data import TrainingData

_MOST_REPEATS, _SPARE_REPEATS = 32, 2_000
_RUN = 8
_NEARLY_ALL = 0.95
_HARDLY_REPEATED = 0.9
_MOSTLY = 0.7
_AMPLE = 15_000


class GoldText(NamedTuple):
    """A token that teaches nothing has itself for its form."""

    text: Text
    pairs: list[Pair]
    """Case-folded, and with `glyphs` spelt out."""
    usable: Bools
    modern_capitals: Bools
    glyphs: Glyphs
    editions: Ints
    """For each token, if they are known."""

    @classmethod
    def of(cls, sentences: Sentences, data: TrainingData, editions: Sequence[int] = ()) -> Self:
        # An edition that keeps a glyph means it to stay.
        glyphs = data.language.glyphs.without("".join(form for _, form in data.pairs))
        if not editions:
            sentences = list(_without_endless_repeats(sentences))
        raw = [pair for sentence in sentences for pair in sentence]
        casing, usable = data.language.casing, {pair: data.usable(pair) for pair in set(raw)}
        folded = {pair: usable[pair] or (casing.fold(pair[0]),) * 2 for pair in usable}
        plain = {pair: (glyphs.spelt_out(word), form) for pair, (word, form) in folded.items()}
        # Spaced as in `pairs`, so that words which are one there are one in the text too.
        spaced = {word: " ".join(word.split()) for word, _ in usable}
        return cls(
            Text.of([[spaced[word] for word, _ in part] for part in sentences], casing),
            [plain[pair] for pair in raw],
            np.array([usable[pair] is not None for pair in raw], bool),
            np.array([form[:1].isupper() for _, form in raw], bool),
            glyphs,
            np.repeat(
                np.array(editions, np.int64), [len(part) for part in sentences] if editions else 0
            ),
        )

    def is_list(self) -> bool:
        """Whether these are chosen words, which say nothing of how often words change.

        Running text repeats its common words, and leaves many as they are.
        """
        words = [pair for pair in self.pairs if is_word(pair[0])]
        if not words:
            return True
        changed = sum(word != form for word, form in words) / len(words)
        distinct = len(set(words)) / len(words)
        stand_alone = len(self.text) == len(np.unique(self.text.sentences))
        return (
            changed >= _NEARLY_ALL
            or distinct >= _HARDLY_REPEATED
            or (stand_alone and max(changed, distinct) >= _MOSTLY)
        )

    @property
    def is_ample(self) -> bool:
        return bool(self.text.is_word.sum() >= _AMPLE)

    def modern_side(self) -> list[list[str]]:
        bounds = pairwise(offsets_of(np.bincount(self.text.sentences)).tolist())
        return [[form for _, form in self.pairs[start:end]] for start, end in bounds]

    def tally(self, wanted: Bools | bool = True) -> Counter[Pair]:
        return Counter(self.pairs[i] for i in np.flatnonzero(wanted & self.usable).tolist())

    def right_rows(self, table: Table, words: Ints) -> Ints:
        """For each token, which is word `words[i]` of the table, the row of its form, or -1."""
        rows = {
            key: row for row, key in enumerate(zip(table.owners.tolist(), table.forms, strict=True))
        }
        found = [
            rows.get((word, form), -1)
            for word, (_, form) in zip(words.tolist(), self.pairs, strict=True)
        ]
        return np.where(self.usable, np.array(found, np.int64), -1)

    def right_places(self, opinion: Opinion) -> Bools:
        """Whether each place has its token's form."""
        places = zip(opinion.rows.tolist(), opinion.tokens.tolist(), strict=True)
        right = [opinion.forms[row] == self.pairs[token][1] for row, token in places]
        return np.where(self.usable[opinion.tokens], right, False)

    def calibrated(self, opinion: Opinion, prior: Floats) -> Floats:
        """The calibration under which this opinion of the text is as sure as it is right."""
        forms = zip(opinion.best_forms(), self.pairs, strict=True)
        hits = np.array([best == form for best, (_, form) in forms], bool)
        return fit_calibration(inputs(opinion, self.text)[self.usable], hits[self.usable], prior)


def _without_endless_repeats(sentences: Sentences) -> Iterator[list[Pair]]:
    """A run of tokens that has stood so often teaches nothing more, and would only cost memory."""
    times, spare = Counter[int](), _SPARE_REPEATS
    for sentence in sentences:
        kept: list[Pair] = []
        for start in range(0, len(sentence), _RUN):
            run = tuple(map(tuple, sentence[start : start + _RUN]))
            times[key := hash(run)] += 1
            spare -= times[key] > _MOST_REPEATS
            if times[key] <= _MOST_REPEATS or spare > 0:
                kept += sentence[start : start + _RUN]
        if kept:
            yield kept
