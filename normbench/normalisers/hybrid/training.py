"""Learning a lesson from pairs."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from normbench.core.arrays import Ints
from normbench.core.pairs import Pair
from normbench.fst.alignment import align_characters
from normbench.normalisers.hybrid import arbiter
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import (
    WITH_PAIRS,
    WITHOUT_PAIRS,
)
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.jackknife import Jackknife
from normbench.normalisers.hybrid.lesson import Kind, Lesson, places_hashed
from normbench.normalisers.hybrid.model import Model, opinion_of, out_of_context
from normbench.normalisers.hybrid.neighbours import Surroundings, traits_of
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.reranker import Choices, Reranker
from normbench.normalisers.hybrid.shortlist import fit_weights, prior_weights, shortlist
from normbench.normalisers.hybrid.sources import Sources
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.training_data import word_pairs

log = logging.getLogger(__name__)

_ARBITERS = {
    "list": arbiter.FROM_A_LIST,
    "text": arbiter.FROM_RUNNING_TEXT,
    "public": arbiter.FROM_OTHER_EDITIONS,
}
_FEWEST_TO_HOLD_OUT = 20
_VERY_MANY = 15_000
_NO_WORSE = 0.003


def learn_lesson(
    gold: GoldText,
    kind: Kind,
    background: Background,
    known: Callable[[Text], Opinion] | None,
    guessed: Mapping[Pair, int],
) -> Lesson:
    """`known` is the opinion so far. `guessed` pairs teach spelling, but not their own words."""
    pairs = gold.tally()
    # A list of changes hides how letters stay. The modern side, as pairs of its own, shows it.
    unchanged = {(form, form): 1 for _, form in word_pairs(pairs)} if kind == "list" else {}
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
    calibration = WITH_PAIRS if known is None else WITHOUT_PAIRS
    has_rules = known is not None and bool(background.language.rules)
    weights, abroad = _ARBITERS[kind], arbiter.FROM_OTHER_EDITIONS
    if not has_rules:
        weights = abroad = arbiter.in_place_of_rules(weights)
    lesson = Lesson(model, kind, weights, abroad, calibration, np.zeros(0, np.int64))
    held_out = Jackknife.of(gold, learn) if len(gold.pairs) >= _FEWEST_TO_HOLD_OUT else None
    if held_out is None:
        weights = (
            arbiter.only_for_seen_words(lesson.weights)
            if has_rules and not guessed
            else lesson.weights
        )
        return replace(lesson, weights=weights)

    fit = _fit_first_pass if kind == "list" else _fit_both_passes
    model, taught = fit(model, gold, held_out)
    lesson = replace(lesson, model=model, calibration=model.calibration)
    is_large = kind != "list" and gold.text.is_word.sum() >= _VERY_MANY
    if is_large:
        unseen = taught.total(taught.sign("pair seen"))[gold.text.is_word] == 0
        lesson = replace(lesson, usual_unseen=float(unseen.mean()), suffices=kind == "text")
    before = known(gold.text) if known else None
    if before is not None:
        log.info("Weighing the pairs against the language")
        lesson = _fit_arbiter(lesson, gold, before, taught, held_out.words, has_rules)
    if kind == "text":
        lesson = replace(lesson, remembered=_overruled(lesson, gold, before))
    return lesson


def _fit_first_pass(model: Model, gold: GoldText, held_out: Jackknife) -> tuple[Model, Opinion]:
    """Also the model's opinion of its own training words, as if they were new to it."""
    log.info("Weighing the sources")
    weights = fit_weights(held_out.table, held_out.times_right(gold), model.weights)
    table = shortlist(held_out.table, weights, keep_word=True)
    return replace(model, weights=weights), out_of_context(table, held_out.words)


def _fit_both_passes(model: Model, gold: GoldText, held_out: Jackknife) -> tuple[Model, Opinion]:
    """Also the model's opinion of its own training text, as if that were new to it."""
    log.info("Weighing the sources")
    # The root keeps a few common words from deciding how all the rare ones are judged.
    weights = fit_weights(held_out.table, np.sqrt(held_out.times_right(gold)), model.weights)
    table, words = shortlist(held_out.table, weights), held_out.words

    log.info("Learning from context")
    sentences = gold.text.sentences
    choices, right = Choices.of(table, words, sentences), gold.right_rows(table, words)
    known = Surroundings(traits_of(*zip(*gold.pairs, strict=True)), sentences)
    reranker, scores = Reranker.fit(table, choices, known, right, held_out.folds)
    opinion = opinion_of(table, words, choices, scores)
    calibration = gold.calibrated(opinion, model.calibration)
    return replace(model, weights=weights, reranker=reranker, calibration=calibration), opinion


def _fit_arbiter(
    lesson: Lesson, gold: GoldText, known: Opinion, taught: Opinion, entries: Ints, has_rules: bool
) -> Lesson:
    dispute = arbiter.Dispute(
        known.renumbered(gold.text.numbers, entries), taught, entries, gold.text
    )
    recipe = lesson.model.sources.background.language.recipe
    weights, right = lesson.weights, gold.right_places(dispute.opinion)
    if lesson.kind != "list":
        weights = dispute.fitted(right, weights)
    if lesson.kind != "public" and has_rules:
        weights = dispute.proven(right, weights)
    if lesson.kind == "list":
        return replace(lesson, weights=weights, calibration=WITHOUT_PAIRS)
    # Folds that were whole editions have shown how the pairs fare on another.
    abroad = weights if len(set(gold.editions.tolist())) > 1 else lesson.weights_abroad
    if lesson.kind == "public":
        weights, abroad = arbiter.cautious(weights), arbiter.cautious(abroad)
    if lesson.kind == "public" and not recipe.changes_modern_words:
        weights, abroad = arbiter.only_for_old_words(weights), arbiter.only_for_old_words(abroad)
    settled = dispute.settled(weights)
    alone = gold.right_places(taught)[taught.best].mean()
    return replace(
        lesson,
        weights=weights,
        weights_abroad=abroad,
        calibration=gold.calibrated(settled, WITHOUT_PAIRS),
        suffices=lesson.suffices and bool(alone >= right[settled.best].mean() - _NO_WORSE),
    )


def _overruled(lesson: Lesson, gold: GoldText, known: Opinion | None) -> Ints:
    """The places of the training text where a word with one form may not get it."""
    unsure = np.zeros(len(gold.text), bool)
    for opinion in (lesson.refine(gold.text, known), lesson.model.opinion(gold.text)):
        in_pairs = opinion.sign("pair seen")
        unsure |= (opinion.total(in_pairs) == 1) & (opinion.total(in_pairs * opinion.shares) < 0.9)
    return np.unique(places_hashed(gold.text, np.flatnonzero(unsure)))
