"""All that a model knows, in the order in which it learned it: rules, then lesson after lesson."""

import json
import logging
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Bools, Floats
from normbench.core.model_folder import read_json, write_json
from normbench.fst.grammar import Grammar
from normbench.languages.hunspell import Judge
from normbench.languages.plugin import from_definition
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.calibration import WITHOUT_PAIRS
from normbench.normalisers.hybrid.capitals import Capitals
from normbench.normalisers.hybrid.gold_text import GoldText
from normbench.normalisers.hybrid.habits import Habits
from normbench.normalisers.hybrid.lesson import Lesson
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.restraint import restrained
from normbench.normalisers.hybrid.rulebook import Rulebook
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.hybrid.word_model import WordModel
from normbench.normalisers.training_data import TrainingData, modern_counts

log = logging.getLogger(__name__)

_FILE = "knowledge.json"


@dataclass(frozen=True)
class Knowledge:
    background: Background
    rulebook: Rulebook | None
    """None where there is no lexicon."""
    lessons: tuple[Lesson, ...] = ()
    words: WordModel | None = None
    capitals: Capitals | None = None
    calibration: Floats = field(default_factory=WITHOUT_PAIRS.copy)

    @classmethod
    def of(cls, background: Background) -> Self:
        has_words = background.lexicon.frequencies.any()
        return cls(background, Rulebook(background) if has_words else None)

    @classmethod
    def for_data(cls, data: TrainingData, grammar: Grammar | None, base: Self | None) -> Self:
        """What is known before the pairs of `data` are learned."""
        log.info("Building the lexicon")
        if base or data.language.dictionary:
            known = base.background if base else _of_plugin(json.dumps(data.language.definition))
            lists = data.word_lists
        else:
            known, lists = Background.of(data.language, data.word_lists), ()
        judge = Judge(data.hunspell) or known.vocabulary.judge
        vocabulary = known.vocabulary.extended(lists, list(modern_counts(data.pairs)), judge)
        fresh = cls.of(Background(vocabulary, known.letters, grammar))
        if base is None:
            return fresh
        lessons = tuple(lesson.against(fresh.background) for lesson in base.lessons)
        return replace(base, background=fresh.background, rulebook=fresh.rulebook, lessons=lessons)

    @property
    def habits(self) -> Habits | None:
        return self.lessons[-1].model.sources.habits if self.lessons else None

    def opinion(self, text: Text) -> tuple[Opinion, Floats]:
        """With the calibration that suits it."""
        at_home = self._is_at_home(text)
        if at_home:
            model = self.lessons[-1].model
            opinion, calibration = model.opinion(text), model.calibration
        else:
            (opinion, settled), calibration = self._after_lessons(text), self.calibration
            if self.lessons and self.lessons[-1].is_untried_on(text):
                calibration = WITHOUT_PAIRS
        if self.words:
            opinion = self.words.refine(text, opinion)
        if self.rulebook and not at_home:
            opinion = restrained(text, opinion, self.background.language, settled)
        if self.lessons:
            opinion = self.lessons[-1].true_to_pairs(text, opinion)
        return opinion, calibration

    def _is_at_home(self, text: Text) -> bool:
        return bool(self.lessons) and self.lessons[-1].is_at_home(text)

    def before_restraint(self, text: Text) -> Opinion:
        return self._after_lessons(text)[0]

    def _after_lessons(self, text: Text) -> tuple[Opinion, Bools]:
        """Also the tokens on which the user has spoken."""
        opinion = self.rulebook.opinion(text) if self.rulebook else None
        settled = np.zeros(len(text), bool)
        for lesson in self.lessons:
            opinion = lesson.refine(text, opinion)
            settled |= lesson.settles(opinion)
        assert opinion is not None
        return opinion, settled

    def recalibrated(self, dev: GoldText) -> Self:
        calibration = dev.calibrated(*self.opinion(dev.text))
        if not self._is_at_home(dev.text):
            return replace(self, calibration=calibration)
        *earlier, last = self.lessons
        last = replace(last, model=replace(last.model, calibration=calibration))
        return replace(self, lessons=(*earlier, last))

    def changed_capitals(self, text: Text, opinion: Opinion) -> Bools:
        """Whether each token is to gain or lose its capital."""
        wanted, always = text.capitalised, self.background.language.capitalised
        if self.capitals:
            wanted = self.capitals.wanted(text, opinion.best_forms(), self.background.vocabulary)
        if always:
            is_listed = np.array([form in always for form in opinion.forms])[opinion.rows]
            wanted = wanted | (is_listed & (opinion.sign("unchanged") == 0))[opinion.best]
        return np.not_equal(wanted, text.capitalised) & text.is_word

    def testimony(self, word: str) -> dict[str, dict[str, float]]:
        said = self.rulebook.tables.testimony(word) if self.rulebook else {}
        for lesson in self.lessons:
            for form, more in lesson.model.testimony(word).items():
                said[form] = said.get(form, {}) | more
        return said

    def save(self, folder: Path) -> None:
        for number, lesson in enumerate(self.lessons):
            lesson.save(folder / f"lesson{number}")
        for part in (self.words, self.capitals):
            if part:
                part.save(folder)
        stored = {"lessons": len(self.lessons), "calibration": self.calibration.tolist()}
        write_json(folder / _FILE, stored)

    @classmethod
    def load(cls, folder: Path, background: Background) -> Self:
        stored = read_json(folder / _FILE)
        lessons = (Lesson.load(folder / f"lesson{n}", background) for n in range(stored["lessons"]))
        return replace(
            cls.of(background),
            lessons=tuple(lessons),
            words=WordModel.load(folder),
            capitals=Capitals.load(folder),
            calibration=np.array(stored["calibration"]),
        )


@lru_cache(maxsize=2)
def _of_plugin(definition: str) -> Background:
    """A dictionary takes seconds to read, and a comparison trains many times."""
    return Background.of(from_definition(json.loads(definition)))
