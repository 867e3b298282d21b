"""A KenLM model of modern words, for the tokens that are still in doubt."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Packed, offsets_of
from normbench.lm import kneser_ney
from normbench.lm.kenlm_scorer import KenLMScorer
from normbench.lm.ngram import RESERVED
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.table import number_words
from normbench.normalisers.hybrid.text import Text

_FOLDER = "words"
_ORDER = 3
_LEAST_SHARE = 0.02
_WEIGHT = 0.5
_KNOWN_WORD = 0.5


@dataclass(frozen=True)
class WordModel:
    scorer: KenLMScorer

    @classmethod
    def estimate(cls, sentences: Iterable[Sequence[str]]) -> Self:
        """From case-folded modern text. A token may hold several words."""
        split = [" ".join(sentence).split() for sentence in sentences]
        names, numbers = number_words([word for sentence in split for word in sentence])
        sequences = Packed(numbers + RESERVED, offsets_of([len(sentence) for sentence in split]))
        ngrams = kneser_ney.estimate(sequences, RESERVED + len(names), _ORDER)
        return cls(KenLMScorer.of_ngrams(ngrams, names))

    def refine(self, text: Text, opinion: Opinion) -> Opinion:
        """A form gains as much as it is likelier between its neighbours than on its own."""
        forms, score, reach = opinion.best_forms(), self.scorer.log_probability, _ORDER - 1
        likely = opinion.shares >= _LEAST_SHARE
        places = np.flatnonzero(likely & (opinion.total(likely) > 1)[opinion.tokens])
        tokens = opinion.tokens[places]
        firsts, ends = (bounds[tokens].tolist() for bounds in text.window(reach))
        gains = np.zeros(len(opinion.shares))
        for place, row, token, first, end in zip(
            places.tolist(),
            opinion.rows[places].tolist(),
            tokens.tolist(),
            firsts,
            ends,
            strict=True,
        ):
            form = opinion.forms[row]
            run = " ".join([*forms[first:token], form, *forms[token + 1 : end]])
            gains[place] = score(run) - score(form) + _KNOWN_WORD * self.scorer.knows(form)
        # The likely forms share out anew what they had together.
        had = opinion.shares * likely
        odds = had * np.exp(_WEIGHT * gains)
        scale = (opinion.total(had) / np.maximum(opinion.total(odds), 1e-300))[opinion.tokens]
        return opinion.with_shares(np.where(likely, odds * scale, opinion.shares))

    def save(self, folder: Path) -> None:
        (folder / _FOLDER).mkdir()
        self.scorer.save(folder / _FOLDER)

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        return cls(KenLMScorer.load(folder / _FOLDER)) if (folder / _FOLDER).exists() else None
