"""Adding what some training data teaches to what is known already."""

import logging
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from normbench.core.pairs import Pair
from normbench.lm.kenlm_scorer import KenLMScorer
from normbench.normalisers.hybrid.arbiter import only_for_seen_words
from normbench.normalisers.hybrid.capitals import Capitals
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.knowledge import Knowledge
from normbench.normalisers.hybrid.lesson import Kind, Lesson
from normbench.normalisers.hybrid.training import learn_lesson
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
        before = known.before_restraint if known.rulebook or known.lessons else None
        lesson = learn_lesson(gold, kind, known.background, before, guessed)
        if known.lessons and not data.language.rules:
            lesson = _for_its_own_words(lesson)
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


def _for_its_own_words(lesson: Lesson) -> Lesson:
    """Where there are no rules a lesson takes their place, and would silence the ones before it."""
    weights, abroad = map(only_for_seen_words, (lesson.weights, lesson.weights_abroad))
    return replace(lesson, weights=weights, weights_abroad=abroad)


def _capitals(gold: GoldText, known: Knowledge, is_list: bool) -> Capitals | None:
    forms = [form for _, form in gold.pairs]
    capital = np.where(gold.usable, gold.modern_capitals, gold.text.capitalised)
    return Capitals.learn(gold.text, forms, capital, known.background.vocabulary, is_list)
