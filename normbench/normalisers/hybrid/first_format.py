"""Models of format version 1, which keep the results that they had."""

from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, owners_of
from normbench.core.tokens import is_word
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.habits import Habits
from normbench.normalisers.hybrid.model import Model, opinion_of
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.reranker import Choices
from normbench.normalisers.hybrid.table import COLUMN, Table
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.loglinear import softmax

_WINDOW = 25
_KEPT_IN_OLD_TEXT = 0.8
_MOST_EVIDENCE = 6.0
_PRIOR_LOG_ODDS = 1.0


class FirstFormat(NamedTuple):
    """One model of the pairs, or of none, that reads each sentence by itself."""

    background: Background
    model: Model

    @property
    def habits(self) -> Habits | None:
        return self.model.sources.habits

    def opinion(self, text: Text) -> tuple[Opinion, Floats]:
        if self.model.reranker:
            return self.model.opinion(text), self.model.calibration
        table = self.model.shortlists(text.words)
        choices = Choices.of(table, text.numbers, text.sentences)
        scores = _discount_modern_passages(table, text.numbers, choices)
        return opinion_of(table, text.numbers, choices, scores), self.model.calibration

    def changed_capitals(self, text: Text, opinion: Opinion) -> Bools:
        return np.zeros(len(text), bool)

    def testimony(self, word: str) -> dict[str, dict[str, float]]:
        return self.model.testimony(word)

    def save(self, folder: Path) -> None:
        self.model.save(folder)

    @classmethod
    def load(cls, folder: Path, background: Background) -> Self:
        return cls(background, Model.load(folder, background))


def _discount_modern_passages(table: Table, words: Ints, choices: Choices) -> Floats:
    """The log probabilities of `choices`, mixed with no change as far as the text looks modern."""
    unchanged = table.features[:, COLUMN["unchanged"]]
    probabilities = softmax(table.scores.astype(np.float64), table.offsets)
    stays = np.bincount(table.owners, probabilities * unchanged, len(table.words))
    # By Bayes' rule this is how much likelier the word is in old text than in modern.
    evidence = np.minimum(np.log(_KEPT_IN_OLD_TEXT / np.maximum(stays, 1e-9)), _MOST_EVIDENCE)
    evidence *= [is_word(word) for word in table.words]
    # In whole thousandths, so that running totals are exact wherever a batch begins.
    totals = np.append(0, np.cumsum(np.round(1000 * evidence).astype(np.int64)[words]))
    sentences, tokens = choices.text.sentences, choices.tokens
    first = np.maximum(np.searchsorted(sentences, sentences[tokens]), tokens - _WINDOW)
    last = np.minimum(np.searchsorted(sentences, sentences[tokens], "right"), tokens + _WINDOW + 1)
    log_odds = np.clip((totals[last] - totals[first]) / 1000 + _PRIOR_LOG_ODDS, -30, 30)
    old = (1 / (1 + np.exp(-log_odds)))[owners_of(choices.offsets)]
    mixed: Floats = old * probabilities[choices.rows] + (1 - old) * unchanged[choices.rows]
    return np.log(mixed)
