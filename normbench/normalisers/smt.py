"""Character-level translation: a weighted transducer, a language model and a lexicon."""

import logging
from collections.abc import Mapping, Sequence
from itertools import chain, islice
from os import PathLike
from pathlib import Path

import numpy as np

from normbench.core.arrays import Floats, Packed, owners_of
from normbench.core.errors import unknown_name
from normbench.core.kernels import in_batches, in_parallel
from normbench.core.model_folder import read_json, write_json
from normbench.core.pairs import Pair
from normbench.core.paths import as_path
from normbench.core.tokens import is_well_formed, is_word
from normbench.fst import openfst
from normbench.fst.alignment import SHAPES, Alignment, align_characters
from normbench.fst.beam import BeamDecoder, Outputs
from normbench.fst.transducer import Transducer
from normbench.languages.lexicon import Lexicon
from normbench.lm.characters import CharacterModel
from normbench.lm.kenlm_scorer import KenLMScorer
from normbench.normalisers.base import Candidate, WordNormaliser
from normbench.normalisers.loglinear import best_first, softmax, tune_weights
from normbench.normalisers.lookup import Lookup
from normbench.normalisers.training_data import TrainingData, modern_counts, word_pairs

log = logging.getLogger(__name__)

_DECODERS = {"beam": BeamDecoder, "openfst": openfst.OpenFstDecoder}
_TRANSDUCER_ORDER = 6
_LM_ORDER = 6
_LM_LEXICON_WORDS = 50_000
_OUTPUTS_RESCORED = 12
_HELD_OUT_EVERY = 10

_PRIOR_WEIGHTS = {
    "transducer cost": -0.7,
    "language model cost": -0.2,
    "in lexicon": 1.0,
    "in word list": 0.5,
    "frequency": 0.2,
    "length": 0.3,
    "unchanged": 0.0,
}
_PRIOR_STIFFNESS = 5.0


class Smt(WordNormaliser):
    """Whole training words are the longest phrases; all others are translated by character."""

    name = "smt"

    def __init__(
        self,
        *,
        alignment: str = "1:n",
        decoder: str = "beam",
        lm: str | PathLike[str] | None = None,
    ) -> None:
        """`lm` is a KenLM model of characters or of words, to use in place of our own."""
        if alignment not in SHAPES:
            raise unknown_name("alignment", alignment, SHAPES)
        if decoder not in _DECODERS:
            raise unknown_name("decoder", decoder, _DECODERS)
        if decoder == "openfst":
            openfst.import_pynini()
        self.alignment, self.decoder = alignment, decoder
        self._lm_path = None if lm is None else as_path(lm)
        self.lm = None if lm is None else Path(lm).name

    def learn(self, data: TrainingData) -> None:
        data.require_pairs(self.name)
        users_lm = KenLMScorer(self._lm_path) if self._lm_path else None
        pairs = word_pairs(data.pairs)
        log.info("Aligning characters")
        alignment = align_characters(list(pairs), self.alignment)
        self._lookup = Lookup.of(data.pairs)
        self._weights = np.array(list(_PRIOR_WEIGHTS.values()))

        tuning = {
            p: n for p, n in word_pairs(data.dev_pairs).items() if not self._lookup.counts(p[0])
        }
        if tuning:
            self._estimate_lm(pairs, data.lexicon, users_lm)
        else:
            held_out = set(list(dict.fromkeys(word for word, _ in pairs))[1::_HELD_OUT_EVERY])
            kept = {pair: count for pair, count in pairs.items() if pair[0] not in held_out}
            # The language model is the slowest part, and barely misses the held-out words.
            self._estimate_lm(kept, data.lexicon, users_lm)
            self._estimate(kept, alignment.select([pair in kept for pair in pairs]), data.lexicon)
            # Each counts once: words as common as some of these would not be unseen in use.
            self._tune({pair: 1 for pair in pairs if pair not in kept})
        self._estimate(pairs, alignment, data.lexicon)
        self._tune(tuning)

    def _estimate_lm(
        self, pairs: Mapping[Pair, int], lexicon: Lexicon, users_lm: KenLMScorer | None
    ) -> None:
        log.info("Estimating the language model")
        words = [*modern_counts(pairs), *lexicon.commonest(_LM_LEXICON_WORDS)]
        self._lm = users_lm or KenLMScorer.of(CharacterModel.estimate(words, _LM_ORDER))
        self._lm_of_words = self._lm.knows_whole_words(words)

    def _estimate(self, pairs: Mapping[Pair, int], alignment: Alignment, lexicon: Lexicon) -> None:
        log.info("Estimating the transducer")
        self._use(Transducer.estimate(alignment, _TRANSDUCER_ORDER))
        self._lexicon = lexicon.with_counts(modern_counts(pairs))

    def _use(self, transducer: Transducer) -> None:
        self._transducer, self._decoder = transducer, _DECODERS[self.decoder](transducer)

    def _tune(self, pairs: Mapping[Pair, int]) -> None:
        if not pairs:
            return
        log.info("Tuning feature weights")
        words = list(dict.fromkeys(word for word, _ in pairs))
        (forms, _, offsets), features = self._translate(words)
        owners = owners_of(offsets).tolist()
        right = np.array([pairs.get((words[i], f), 0) for i, f in zip(owners, forms, strict=True)])
        self._weights = tune_weights(features, offsets, right, self._weights, _PRIOR_STIFFNESS)

    def _translate(self, words: Sequence[str]) -> tuple[Outputs, Floats]:
        """The transducer's best outputs, with their features in the order of the weights."""
        outputs = self._decoder.decode(words, _OUTPUTS_RESCORED)
        forms, packed = outputs.forms, Packed.of(outputs.forms)
        nodes = self._lexicon.trie.find(packed)
        frequencies = self._lexicon.frequencies[nodes]
        owners = owners_of(outputs.offsets).tolist()
        features = [
            outputs.costs,
            self._lm.costs(forms, by_character=not self._lm_of_words),
            frequencies > 0,
            self._lexicon.listed[nodes],
            frequencies,
            packed.lengths,
            [form == words[owner] for form, owner in zip(forms, owners, strict=True)],
        ]
        return outputs, np.column_stack(features)

    def propose_words(self, words: Sequence[str], limit: int) -> list[list[Candidate]]:
        proposals = {word: self._lookup.candidates(word) for word in words}
        unseen = [word for word, seen in proposals.items() if not seen and is_word(word)]
        batches = in_parallel(lambda batch: self._rescore(batch, limit), in_batches(unseen))
        proposals.update(zip(unseen, chain.from_iterable(batches), strict=True))
        return [proposals[word] for word in words]

    def _rescore(self, words: Sequence[str], limit: int) -> list[list[Candidate]]:
        (forms, _, offsets), features = self._translate(words)
        probabilities = softmax((features * self._weights).sum(axis=1), offsets)
        order, confidences = best_first(probabilities, offsets).tolist(), probabilities.tolist()
        ranked = []
        for start, end in zip(offsets.tolist(), offsets[1:].tolist(), strict=False):
            usable = (i for i in order[start:end] if is_well_formed(forms[i]))
            ranked.append([Candidate(forms[i], confidences[i]) for i in islice(usable, limit)])
        return ranked

    def evidence(self, word: str, forms: Sequence[str]) -> list[Mapping[str, float]]:
        if counts := self._lookup.counts(word):
            return [{"times seen": counts.get(form, 0)} for form in forms]
        outputs, features = self._translate([word] if is_word(word) else [])
        rows = dict(zip(outputs.forms, features.tolist(), strict=True))
        return [dict(zip(_PRIOR_WEIGHTS, rows.get(form, ()), strict=False)) for form in forms]

    def write(self, folder: Path) -> None:
        self._lookup.save(folder)
        self._transducer.save(folder / "transducer.npz")
        self._lexicon.save(folder / "lexicon.npz")
        self._lm.save(folder)
        weights = dict(zip(_PRIOR_WEIGHTS, self._weights.tolist(), strict=True))
        write_json(folder / "scoring.json", {"weights": weights, "lm_of_words": self._lm_of_words})

    def read(self, folder: Path) -> None:
        self._lookup = Lookup.load(folder)
        self._use(Transducer.load(folder / "transducer.npz"))
        self._lexicon = Lexicon.load(folder / "lexicon.npz")
        self._lm = KenLMScorer.load(folder)
        scoring = read_json(folder / "scoring.json")
        self._weights = np.array([scoring["weights"][name] for name in _PRIOR_WEIGHTS])
        self._lm_of_words = scoring["lm_of_words"]

    def write_standard_formats(self, folder: Path) -> None:
        self._lm.save(folder)
        openfst.export_machine(self._transducer, folder)
