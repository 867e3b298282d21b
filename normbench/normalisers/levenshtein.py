"""Weighted Levenshtein search in a modern lexicon (Pettersson, Megyesi and Nivre 2014)."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from itertools import chain
from pathlib import Path

import numpy as np
import regex

from normbench.core.arrays import Packed
from normbench.core.errors import NormbenchError
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.model_folder import read_json, write_json
from normbench.core.pairs import Pair
from normbench.core.tokens import is_word
from normbench.fst.edit import Edit
from normbench.fst.edit_search import Compounding, EditSearch, NearWord
from normbench.fst.edit_table import EditTable
from normbench.languages.lexicon import Lexicon
from normbench.normalisers.base import Candidate, WordNormaliser
from normbench.normalisers.edit_weights import learn_edits, tune_threshold, without_redundant
from normbench.normalisers.self_training import guess_pairs
from normbench.normalisers.training_data import TrainingData, modern_counts, word_pairs

log = logging.getLogger(__name__)

_UNTUNED_THRESHOLD = 1.0
_RIVAL_MARGIN = 0.5
_COMPOUNDING = Compounding(cost=0.8, min_length=4, min_frequency=3.0)
_TRUSTED_FREQUENCY = 2.0
# Edits learned from the method's own guesses are never free, and the rare ones are mistakes.
_CHEAPEST_GUESS, _DEAREST_GUESS = 0.4, 0.9


class Levenshtein(WordNormaliser):
    """A word becomes the nearest word of the lexicon, if one is within the threshold."""

    name = "levenshtein"

    def __init__(
        self, *, threshold: float | None = None, compounds: bool | None = None, rules: bool = True
    ) -> None:
        """By default the threshold is tuned, and the language says whether it has compounds."""
        if threshold is not None and not 0 <= threshold <= 10:
            raise NormbenchError(f"The threshold is {threshold}. Give a distance from 0 to 10.")
        self.threshold, self.compounds, self.rules = threshold, compounds, rules

    def learn(self, data: TrainingData) -> None:
        pairs = word_pairs(data.pairs)
        lexicon = trusted_words(data.lexicon, pairs)
        if not lexicon.size:
            raise NormbenchError(
                "The method 'levenshtein' needs modern words. Give --lang, --lexicon or --train."
            )
        log.info("Weighting edits")
        edits = without_redundant(learn_edits(pairs))
        table = self._table(edits)
        tuning = word_pairs(data.dev_pairs) or pairs
        self._prepare(
            lexicon, edits, tune_threshold(tuning, table) if tuning else _UNTUNED_THRESHOLD
        )
        if data.unlabelled:
            guessed = [
                replace(edit, cost=max(edit.cost, _CHEAPEST_GUESS))
                for edit in learn_edits(guess_pairs(self, data))
                if edit.cost < _DEAREST_GUESS
            ]
            self._prepare(lexicon, without_redundant(edits + guessed), self._tuned_threshold)

    def _table(self, learned: list[Edit]) -> EditTable:
        return EditTable([*learned, *self.language.rules] if self.rules else learned)

    def _prepare(self, lexicon: Lexicon, learned: list[Edit], tuned_threshold: float) -> None:
        self._lexicon, self._learned, self._tuned_threshold = lexicon, learned, tuned_threshold
        self._edits = self._table(learned)
        compounds = self.language.compounds if self.compounds is None else self.compounds
        self._search = EditSearch(
            lexicon.trie, lexicon.frequencies, self._edits, _COMPOUNDING if compounds else None
        )
        known = {chr(code) for code in np.flatnonzero(np.bincount(lexicon.trie.labels[1:]))}
        self._known = known.union(*(edit.old for edit in self._edits.edits))
        self._separators = regex.compile(
            rf"([^\p{{L}}\p{{M}}{regex.escape(''.join(sorted(self._known)))}]+)"
        )

    def propose_words(self, words: Sequence[str], limit: int) -> list[list[Candidate]]:
        # Signs that the model has never met are copied, and the stretches between them searched.
        pieces = [self._separators.split(word) if is_word(word) else [word] for word in words]
        matches = self._nearest([piece for split in pieces for piece in split[::2]], limit)
        return [
            [Candidate(form, math.exp(-distance)) for form, distance in _rejoin(split, matches)]
            for split in pieces
        ]

    def _nearest(self, words: list[str], limit: int) -> dict[str, list[NearWord]]:
        threshold = self._tuned_threshold if self.threshold is None else self.threshold
        fixed = self.language.words if self.rules else {}
        searched = [w for w in dict.fromkeys(words) if is_word(w) and self._known.issuperset(w)]
        batches = in_parallel(
            lambda batch: self._search.nearest(batch, threshold, limit, _RIVAL_MARGIN),
            in_batches(searched),
        )
        matches = dict(zip(searched, chain.from_iterable(batches), strict=True))
        return matches | {word: [NearWord(fixed[word], 0.0)] for word in fixed.keys() & words}

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        packed = Packed.of(forms)
        distances = self._edits.distances([word], packed, np.zeros(len(forms), np.int64))
        frequencies = self._lexicon.frequencies[self._lexicon.trie.find(packed)]
        return [
            {"edit distance": distance, "frequency": frequency}
            for distance, frequency in zip(distances.tolist(), frequencies.tolist(), strict=True)
        ]

    def write(self, folder: Path) -> None:
        self._lexicon.save(folder / "lexicon.npz")
        edits = [astuple(edit)[:3] for edit in self._learned]
        write_json(folder / "edits.json", {"threshold": self._tuned_threshold, "edits": edits})

    def read(self, folder: Path) -> None:
        stored = read_json(folder / "edits.json")
        edits = [Edit(*edit) for edit in stored["edits"]]
        self._prepare(Lexicon.load(folder / "lexicon.npz"), edits, stored["threshold"])


def trusted_words(lexicon: Lexicon, pairs: Mapping[Pair, int]) -> Lexicon:
    """The lexicon with the pairs' modern words, and without the spellings they always change."""
    modern = modern_counts(pairs)
    trusted = lexicon.with_counts(modern)
    outdated = [original for original, _ in pairs if original not in modern]
    trusted.frequencies[trusted.trie.find(Packed.of(outdated))] = 0
    # The tail of wordfreq is full of misspellings and of old spellings.
    trusted.frequencies[(trusted.frequencies < _TRUSTED_FREQUENCY) & (trusted.listed == 0)] = 0
    return trusted


def _rejoin(pieces: list[str], matches: Mapping[str, list[NearWord]]) -> list[NearWord]:
    """The matches of a word, given its searched stretches alternating with what separates them."""
    if len(pieces) == 1:
        return matches.get(pieces[0], [])
    best = [(matches.get(piece) or [NearWord(piece, 0.0)])[0] for piece in pieces]
    if not any(matches.get(piece) for piece in pieces):
        return []
    return [NearWord("".join(match.form for match in best), sum(match.distance for match in best))]
