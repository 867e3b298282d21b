"""The default method: candidates from every source, ranked in their sentence."""

from collections.abc import Mapping, Sequence
from itertools import chain, pairwise
from os import PathLike, fspath
from pathlib import Path

from normbench.core.arrays import offsets_of, owners_of
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair
from normbench.fst import openfst
from normbench.fst.grammar import Grammar
from normbench.normalisers.base import Candidate, Normaliser
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.memory import ShortlistMemory
from normbench.normalisers.hybrid.model import Model
from normbench.normalisers.hybrid.table import number_words
from normbench.normalisers.hybrid.training import train
from normbench.normalisers.joins import Joins
from normbench.normalisers.self_training import guess_pairs
from normbench.normalisers.training_data import TrainingData

_SELF_TRAINING_ROUNDS = 2


class Hybrid(Normaliser):
    """Lookup, transducer, edit search and rules propose; two learned passes choose."""

    name = "hybrid"

    def __init__(self, *, grammar: str | PathLike[str] | None = None) -> None:
        """`grammar` is a user's FST or FAR file, as one more source of candidates."""
        self._grammar_source = None if grammar is None else fspath(grammar)
        self.grammar = None if grammar is None else Path(grammar).name

    def learn(self, data: TrainingData) -> None:
        grammar = Grammar.open(self._grammar_source) if self._grammar_source else None
        if not (data.pairs or data.lexicon.size):
            raise NormbenchError(
                "The method 'hybrid' needs pairs or words. Give --train, --lang or --lexicon."
            )
        background = Background.of(data.language, data.lexicon, grammar)
        guessed: dict[Pair, int] = {}
        for _ in range(_SELF_TRAINING_ROUNDS if data.unlabelled else 0):
            self._use(train(data, background, guessed))
            guessed = guess_pairs(self, data)
        self._use(train(data, background, guessed))
        self.joins = Joins.learn(data)

    def _use(self, model: Model) -> None:
        self._model, self._memory = model, ShortlistMemory(model.shortlists)

    def propose(self, sentences: Sequence[Sequence[str]], limit: int) -> list[list[Candidate]]:
        tokens = list(chain.from_iterable(sentences))
        distinct, words = number_words(tokens)
        table = self._memory.shortlists(distinct)
        lengths = [len(sentence) for sentence in sentences]
        ranking = self._model.rank(table, words, owners_of(offsets_of(lengths)))
        forms = [table.forms[row] for row in ranking.rows.tolist()]
        confidences = self._model.confidences(table, ranking).tolist()
        # Tokens that had no choice share a list, which spares the caller work.
        settled: dict[str, list[Candidate]] = {}
        proposals = []
        for token, (start, end) in zip(tokens, pairwise(ranking.offsets.tolist()), strict=True):
            if (candidates := settled.get(token)) is None:
                shown = slice(start, min(end, start + limit))
                candidates = list(map(Candidate, forms[shown], confidences[shown]))
                if end - start == 1:
                    settled[token] = candidates
            proposals.append(candidates)
        return proposals

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        said = self._model.sources.testimony(word)
        return [said.get(form, {}) for form in forms]

    def write(self, folder: Path) -> None:
        self._model.sources.background.save(folder)
        self._model.save(folder)
        self.joins.save(folder)

    def read(self, folder: Path) -> None:
        background = Background.load(folder, self.language, has_grammar=self.grammar is not None)
        self._use(Model.load(folder, background))
        self.joins = Joins.load(folder)

    def write_standard_formats(self, folder: Path) -> None:
        if habits := self._model.sources.habits:
            habits.letters.write_arpa(folder / "lm.arpa")
            openfst.export_machine(habits.transducer, folder)
