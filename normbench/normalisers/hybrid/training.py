"""Fitting the hybrid method on whatever there is."""

import logging
from collections.abc import Mapping

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.pairs import Pair
from normbench.fst.alignment import align_characters
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import WITH_PAIRS, WITHOUT_PAIRS, fit_calibration
from normbench.normalisers.hybrid.jackknife import GoldText, Jackknife
from normbench.normalisers.hybrid.model import Model, Ranking
from normbench.normalisers.hybrid.neighbours import Surroundings, traits_of
from normbench.normalisers.hybrid.reranker import Choices, Reranker
from normbench.normalisers.hybrid.shortlist import fit_weights, prior_weights, shortlist
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.hybrid.table import Table
from normbench.normalisers.training_data import TrainingData, word_pairs

log = logging.getLogger(__name__)


def train(data: TrainingData, background: Background, guessed: Mapping[Pair, int]) -> Model:
    """`guessed` pairs teach spelling in general, but are not trusted for their own words."""
    aligned = [*word_pairs(data.pairs), *guessed]
    if aligned:
        log.info("Aligning characters")
    alignment = align_characters(aligned, "1:n")

    def learn(pairs: Mapping[Pair, int]) -> Sources:
        spellings = {**word_pairs(pairs), **guessed}
        wanted = alignment.select([pair in spellings for pair in aligned])
        return Sources.learn(background, pairs, spellings, wanted)

    weights = prior_weights(len(aligned) - len(guessed), len(guessed))
    model = Model(learn(data.pairs), weights, None, WITH_PAIRS if data.pairs else WITHOUT_PAIRS)
    if data.pairs:
        text = GoldText.of(data.train, data)
        model = _fit_both_passes(model, text, Jackknife.of(text, learn))
    if data.dev_pairs:
        log.info("Calibrating confidences")
        text = GoldText.of(data.dev, data)
        distinct, words = text.words()
        table = model.shortlists(distinct)
        ranking = model.rank(table, words, text.sentences)
        calibration = _calibrate(model, table, ranking, text, text.right_rows(table, words))
        model = model._replace(calibration=calibration)
    return model


def _fit_both_passes(model: Model, text: GoldText, held_out: Jackknife) -> Model:
    log.info("Weighing the sources")
    # The root keeps a few common words from deciding how all the rare ones are judged.
    weights = fit_weights(held_out.table, np.sqrt(held_out.times_right(text)), model.weights)
    table, words = shortlist(held_out.table, weights), held_out.words

    log.info("Learning from context")
    choices, right = Choices.of(table, words, text.sentences), text.right_rows(table, words)
    gold = Surroundings(traits_of(*zip(*text.pairs, strict=True)), text.sentences)
    reranker, scores = Reranker.fit(table, choices, gold, right, held_out.folds)
    calibration = _calibrate(model, table, Ranking.of(table, words, choices, scores), text, right)
    return Model(model.sources, weights, reranker, calibration)


def _calibrate(model: Model, table: Table, ranking: Ranking, text: GoldText, right: Ints) -> Floats:
    shares, features = ranking.firsts(table)
    hits, kept = ranking.rows[ranking.offsets[:-1]] == right, text.usable
    return fit_calibration(shares[kept], features[kept], hits[kept], model.calibration)
