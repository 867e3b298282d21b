"""How far a lesson is trusted against what was known before it."""

import logging
from dataclasses import replace

import numpy as np

from normbench.normalisers.hybrid import arbiter
from normbench.normalisers.hybrid.calibration import WITHOUT_PAIRS
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.lesson import Kind, Lesson, places_hashed
from normbench.normalisers.hybrid.model import Model
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.training import HeldOut

log = logging.getLogger(__name__)

_USUAL_WEIGHTS = {
    "list": arbiter.FROM_A_LIST,
    "text": arbiter.FROM_RUNNING_TEXT,
    "public": arbiter.FROM_OTHER_EDITIONS,
}
_NO_WORSE = 0.003
_SAFELY_AHEAD = 0.9


def weighed_lesson(
    model: Model, kind: Kind, gold: GoldText, held_out: HeldOut | None, known: Opinion | None
) -> Lesson:
    """`known` is the opinion of the training text that was held before, if there was any."""
    has_rules = bool(model.sources.background.language.rules)
    weights, abroad = _USUAL_WEIGHTS[kind], arbiter.FROM_OTHER_EDITIONS
    if not has_rules:
        weights = abroad = arbiter.in_place_of_rules(weights)
    calibration = model.calibration if known is None and gold.pairs else WITHOUT_PAIRS
    lesson = Lesson(model, kind, weights, abroad, calibration, np.zeros(0, np.int64))
    if held_out is None:
        return lesson

    if kind != "list" and gold.is_ample:
        unseen = held_out.opinion.total(held_out.opinion.sign("pair seen"))[gold.text.is_word] == 0
        lesson = replace(lesson, usual_unseen=float(unseen.mean()), suffices=kind == "text")
    if known is not None:
        log.info("Weighing the pairs against the language")
        lesson = _fitted(lesson, gold, held_out, known, has_rules)
    return _remembering(lesson, gold, known) if kind == "text" else lesson


def for_its_own_words(lesson: Lesson) -> Lesson:
    """The same lesson, with no say on words that its pairs lack."""
    weights, abroad = map(arbiter.only_for_seen_words, (lesson.weights, lesson.weights_abroad))
    return replace(lesson, weights=weights, weights_abroad=abroad)


def _fitted(
    lesson: Lesson, gold: GoldText, held_out: HeldOut, known: Opinion, has_rules: bool
) -> Lesson:
    taught, entries = held_out
    renumbered = known.renumbered(gold.text.numbers, entries)
    dispute = arbiter.Dispute(renumbered, taught, entries, gold.text)
    weights, abroad = lesson.weights, lesson.weights_abroad
    right = gold.right_places(dispute.opinion)
    # A list shows whether its spelling carries over to new words, but not how often words change.
    if lesson.kind != "list":
        weights = dispute.fitted(right, weights)
    if lesson.kind != "public" and has_rules:
        weights = dispute.proven(right, weights)
    if lesson.kind == "list":
        return replace(lesson, weights=weights)

    if lesson.kind == "public":
        # Folds that were whole editions have shown how the pairs fare on another.
        abroad = weights if len(np.unique(gold.editions)) > 1 else abroad
        weights, abroad = map(arbiter.cautious, (weights, abroad))
        if not lesson.model.sources.background.language.recipe.changes_modern_words:
            weights, abroad = map(arbiter.only_for_old_words, (weights, abroad))
    settled = dispute.settled(weights)
    alone, together = gold.right_places(taught)[taught.best].mean(), right[settled.best].mean()
    return replace(
        lesson,
        weights=weights,
        weights_abroad=abroad,
        calibration=gold.calibrated(settled, WITHOUT_PAIRS),
        suffices=lesson.suffices and bool(alone >= together - _NO_WORSE),
    )


def _remembering(lesson: Lesson, gold: GoldText, known: Opinion | None) -> Lesson:
    """With the places of the training text where a word that has one form may not get it."""
    unsure = np.zeros(len(gold.text), bool)
    for opinion in (lesson.refine(gold.text, known), lesson.model.opinion(gold.text)):
        in_pairs = opinion.sign("pair seen")
        has_one_form = opinion.total(in_pairs) == 1
        unsure |= has_one_form & (opinion.total(in_pairs * opinion.shares) < _SAFELY_AHEAD)
    return replace(lesson, remembered=np.unique(places_hashed(gold.text, np.flatnonzero(unsure))))
