"""Fitting a model to pairs."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Ints
from normbench.core.pairs import Pair
from normbench.fst.alignment import align_characters
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import WITH_PAIRS
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.jackknife import Jackknife
from normbench.normalisers.hybrid.model import Model, opinion_of, out_of_context
from normbench.normalisers.hybrid.neighbours import Surroundings, traits_of
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.passages import Passages
from normbench.normalisers.hybrid.reranker import Choices, Reranker
from normbench.normalisers.hybrid.shortlist import fit_weights, prior_weights, shortlist
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.training_data import word_pairs

log = logging.getLogger(__name__)

_FEWEST_TO_HOLD_OUT = 20


class HeldOut(NamedTuple):
    opinion: Opinion
    """Of the training text, as if that were new to the model."""
    entries: Ints
    """For each token, which of the opinion's words it is."""


def learn_model(
    gold: GoldText, is_list: bool, background: Background, guessed: Mapping[Pair, int]
) -> tuple[Model, HeldOut | None]:
    """`guessed` pairs teach spelling in general, but are not trusted for their own words."""
    pairs = gold.tally()
    # A list of changes hides how letters stay. The modern side, as pairs of its own, shows it.
    unchanged = {(form, form): 1 for _, form in word_pairs(pairs)} if is_list else {}
    aligned = list({**word_pairs(pairs), **guessed, **unchanged})
    log.info("Aligning characters")
    alignment = align_characters(aligned, "1:n")

    def learn(pairs: Mapping[Pair, int]) -> Sources:
        spellings = {**word_pairs(pairs), **guessed}
        spellings |= {(form, form): 1 for _, form in spellings if (form, form) in unchanged}
        wanted = alignment.select([pair in spellings for pair in aligned])
        return Sources.learn(background, pairs, spellings, wanted)

    weights = prior_weights(len(word_pairs(pairs)), len(guessed))
    model = Model(learn(pairs), weights, None, WITH_PAIRS, gold.glyphs)
    if len(gold.pairs) < _FEWEST_TO_HOLD_OUT:
        return model, None
    jackknife = Jackknife.of(gold, learn)
    model, opinion = (_fit_first_pass if is_list else _fit_both_passes)(model, gold, jackknife)
    return model, HeldOut(opinion, jackknife.words)


def _fit_first_pass(model: Model, gold: GoldText, held_out: Jackknife) -> tuple[Model, Opinion]:
    log.info("Weighing the sources")
    weights = fit_weights(held_out.table, held_out.times_right(gold), model.weights)
    table = shortlist(held_out.table, weights, keep_word=True)
    return replace(model, weights=weights), out_of_context(table, held_out.words)


def _fit_both_passes(model: Model, gold: GoldText, held_out: Jackknife) -> tuple[Model, Opinion]:
    log.info("Weighing the sources")
    # The root keeps a few common words from deciding how all the rare ones are judged.
    weights = fit_weights(held_out.table, np.sqrt(held_out.times_right(gold)), model.weights)
    table, words = shortlist(held_out.table, weights), held_out.words

    log.info("Learning from context")
    sentences = gold.text.sentences
    choices, right = Choices.of(table, words, sentences), gold.right_rows(table, words)
    known = Surroundings(traits_of(*zip(*gold.pairs, strict=True)), sentences)
    if gold.is_ample and not len(gold.editions):
        model = replace(model, passages=Passages.of(table, words))
    passages = model.describe_passages(table, words, gold.text)
    reranker, scores = Reranker.fit(table, choices, passages, known, right, held_out.folds)
    opinion = opinion_of(table, words, choices, scores)
    calibration = gold.calibrated(opinion, model.calibration)
    return replace(model, weights=weights, reranker=reranker, calibration=calibration), opinion
