"""The default method: a language's rules, refined by pairs, applied to whole documents."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from os import PathLike, fspath
from pathlib import Path

import numpy as np

from normbench.core.arrays import Floats
from normbench.core.errors import NormbenchError
from normbench.fst import openfst
from normbench.fst.grammar import Grammar
from normbench.lm.kenlm_scorer import KenLMScorer
from normbench.normalisers.base import Candidate
from normbench.normalisers.documents import DocumentNormaliser, Proposals
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import confidences
from normbench.normalisers.hybrid.first_format import FirstFormat
from normbench.normalisers.hybrid.knowledge import Knowledge
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.teaching import taught
from normbench.normalisers.hybrid.text import LONG_DOCUMENT, Text
from normbench.normalisers.joins import Joins
from normbench.normalisers.loglinear import best_first
from normbench.normalisers.self_training import guess_pairs
from normbench.normalisers.training_data import TrainingData

_SELF_TRAINING_ROUNDS = 2
_LEAST_SHARE = 0.001


class Hybrid(DocumentNormaliser):
    """Rules, lookup, transducer and edit search propose; the sentence and the document choose."""

    name = "hybrid"
    knowledge: Knowledge | FirstFormat

    def __init__(
        self, *, grammar: str | PathLike[str] | None = None, lm: str | PathLike[str] | None = None
    ) -> None:
        """Args:
        grammar: A user's FST or FAR file, as one more source of candidates.
        lm: A KenLM model of modern words in lower case, in place of one made from the data.
        """
        self._grammar_source = None if grammar is None else fspath(grammar)
        self._lm_path = None if lm is None else Path(lm)
        self.grammar = None if grammar is None else Path(grammar).name
        self.lm = None if lm is None else Path(lm).name

    @property
    def reads_documents(self) -> bool:
        return isinstance(self.knowledge, Knowledge)

    def learn(self, data: TrainingData) -> None:
        grammar = Grammar.open(self._grammar_source) if self._grammar_source else None
        users_lm = KenLMScorer(self._lm_path) if self._lm_path else None
        base = data.base.knowledge if isinstance(data.base, Hybrid) else None
        known = Knowledge.for_data(data, grammar, base if isinstance(base, Knowledge) else None)
        if not (data.pairs or known.rulebook):
            raise NormbenchError(
                "The method 'hybrid' needs pairs or words. Give --train, --lang or --lexicon."
            )
        self.knowledge = taught(known, data, {}, users_lm)
        for _ in range(_SELF_TRAINING_ROUNDS if data.unlabelled else 0):
            self.knowledge = taught(known, data, guess_pairs(self, data), users_lm)
        self.joins = Joins.learn(data).over(data.base.joins if data.base else Joins())
        self._follow_language()

    def _follow_language(self) -> None:
        if self.reads_documents:
            self.joins.follow(self.language, self.is_modern_word)

    def is_modern_word(self, form: str) -> bool:
        return self.knowledge.background.vocabulary.is_word(form)

    def propose_in_documents(
        self, sentences: Sequence[Sequence[str]], documents: Sequence[int], limit: int
    ) -> Proposals:
        candidates: list[list[Candidate]] = []
        other_capital = [np.zeros(0, bool)]
        for part in _parts(sentences, documents):
            text = Text.of(sentences[part], self.language.casing, documents[part])
            if len(text):
                opinion, calibration = self.knowledge.opinion(text)
                least = _LEAST_SHARE if self.reads_documents else 0.0
                chances = confidences(opinion, text, calibration)
                candidates += _candidates(opinion, chances, limit, least)
                other_capital.append(self.knowledge.changed_capitals(text, opinion))
        return Proposals(candidates, np.concatenate(other_capital))

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        said = self.knowledge.testimony(word)
        return [said.get(form, {}) for form in forms]

    def write(self, folder: Path) -> None:
        self.knowledge.background.save(folder)
        self.knowledge.save(folder)
        self.joins.save(folder)

    def read(self, folder: Path) -> None:
        background = Background.load(folder, self.language, has_grammar=self.grammar is not None)
        kind = FirstFormat if background.vocabulary.standard is None else Knowledge
        self.knowledge = kind.load(folder, background)
        self.joins = Joins.load(folder)
        self._follow_language()

    def write_standard_formats(self, folder: Path) -> None:
        if habits := self.knowledge.habits:
            habits.letters.write_arpa(folder / "lm.arpa")
            openfst.export_machine(habits.transducer, folder)


def _parts(sentences: Sequence[Sequence[str]], documents: Sequence[int]) -> Iterator[slice]:
    """Each long document by itself, and the short ones between them together."""
    if not documents:
        yield slice(None)
        return
    sizes = np.bincount(documents, [len(sentence) for sentence in sentences])
    start = 0
    for _, run in groupby(documents, lambda n: n if sizes[n] >= LONG_DOCUMENT else None):
        end = start + len(list(run))
        yield slice(start, end)
        start = end


def _candidates(
    opinion: Opinion, confidence: Floats, limit: int, least_share: float
) -> list[list[Candidate]]:
    """Tokens that fare alike share a list, which spares the caller work."""
    order = best_first(opinion.shares, opinion.starts)
    ranks = np.arange(len(order)) - opinion.starts[opinion.tokens]
    shown = (ranks < limit) & ((ranks < 2) | (opinion.shares[order] >= least_share))
    outcomes = np.full((len(opinion.best), ranks[shown].max() + 1, 2), -1.0)
    places = order[shown]
    outcomes[opinion.tokens[shown], ranks[shown]] = np.column_stack(
        [opinion.rows[places], confidence[places]]
    )
    keys = outcomes.reshape(len(outcomes), -1).view(f"V{outcomes[0].nbytes}").ravel().tolist()
    # Of the tokens that have a key, the last is the one that stays.
    examples = dict(zip(keys, range(len(keys)), strict=True))
    lists = [
        [Candidate(opinion.forms[int(row)], sure) for row, sure in outcome if row >= 0]
        for outcome in outcomes[list(examples.values())].tolist()
    ]
    return list(map(dict(zip(examples, lists, strict=True)).__getitem__, keys))
