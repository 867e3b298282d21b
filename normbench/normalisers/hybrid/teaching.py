"""Adding what some training data teaches to what is known already."""

import logging
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from normbench.core.pairs import Pair
from normbench.lm.kenlm_scorer import KenLMScorer
from normbench.normalisers.hybrid.capitals import Capitals
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.knowledge import Knowledge
from normbench.normalisers.hybrid.lesson import Kind, Lesson
from normbench.normalisers.hybrid.training import learn_model
from normbench.normalisers.hybrid.trust import for_its_own_words, weighed_lesson
from normbench.normalisers.hybrid.word_model import WordModel
from normbench.normalisers.training_data import TrainingData

log = logging.getLogger(__name__)


def taught(
    known: Knowledge, data: TrainingData, guessed: Mapping[Pair, int], users_lm: KenLMScorer | None
) -> Knowledge:
    """`guessed` pairs teach spelling in general, but are not trusted for their own words."""
    modern = list(data.modern)
    if data.pairs or guessed:
        gold = GoldText.of(data.train, data, data.editions)
        kind: Kind = "public" if data.editions else "list" if gold.is_list() else "text"
        lesson = _lesson(known, gold, kind, guessed)
        known = replace(known, lessons=(*known.lessons, lesson), calibration=lesson.calibration)
        if kind == "public":
            modern += gold.modern_side()
        elif data.pairs:
            known = replace(known, capitals=_capitals(gold, known, is_list=kind == "list"))
    if users_lm or modern:
        log.info("Estimating the word model")
        known = replace(
            known, words=WordModel(users_lm) if users_lm else WordModel.estimate(modern)
        )
    if data.dev_pairs:
        log.info("Calibrating confidences")
        dev = GoldText.of(data.dev, data)
        known = known.recalibrated(dev)
    return known


def _lesson(known: Knowledge, gold: GoldText, kind: Kind, guessed: Mapping[Pair, int]) -> Lesson:
    model, held_out = learn_model(gold, kind == "list", known.background, guessed)
    knows_anything = known.rulebook or known.lessons
    before = known.before_restraint(gold.text) if knows_anything and gold.pairs else None
    lesson = weighed_lesson(model, kind, gold, held_out, before)
    if known.background.language.rules:
        is_unproven = before is not None and held_out is None and not guessed
    else:
        # Here a lesson takes the place of the rules, and would silence the lessons before it.
        is_unproven = bool(known.lessons)
    return for_its_own_words(lesson) if is_unproven else lesson


def _capitals(gold: GoldText, known: Knowledge, is_list: bool) -> Capitals | None:
    forms = [form for _, form in gold.pairs]
    capital = np.where(gold.usable, gold.modern_capitals, gold.text.capitalised)
    return Capitals.learn(gold.text, forms, capital, known.background.vocabulary, is_list)
