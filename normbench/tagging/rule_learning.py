"""Transformation-based learning, with scores that are updated instead of counted again.

A rule's score is a sum over tokens, and a token's part in it depends on tags within `REACH`. So
after a rule is applied, only the tokens near its changes are taken out and counted anew.
"""

import heapq
import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, repeat
from typing import TypeAlias

import numpy as np

from normbench.core.arrays import Ints, offsets_of
from normbench.core.pairs import Sentences, originals
from normbench.tagging.features import fold
from normbench.tagging.generation import BOUNDARY, Generation
from normbench.tagging.rules import ABSENT, RuleList, Text
from normbench.tagging.templates import GENERATION, REACH, TEMPLATES, Rule

log = logging.getLogger(__name__)

LEAST_GAIN = 3

_Condition: TypeAlias = tuple[int, ...]
"""The numbers of a template, the old tag and the values; for `GENERATION` the new tag too."""

_HELD_OUT_PARTS = 5


def learn_rules(gold: Sentences, base: Sequence[Sequence[str]]) -> RuleList:
    """The rules that, one after another, best turn the base tags into the gold ones."""
    log.info("Learning rules")
    text, right, generation = training_text(gold, base)
    scores, rules = _Scores(text, right), []
    while rule := scores.best():
        scores.apply(rule)
        rules.append(rule)
    return RuleList(rules, generation)


def training_text(gold: Sentences, base: Sequence[Sequence[str]]) -> tuple[Text, Ints, Generation]:
    """The text with its base tags, the right tag at each place, and the probabilities to keep."""
    gold_tags = [tag for sentence in gold for _, tag in sentence]
    tags = [BOUNDARY, *sorted({*gold_tags, *(tag for sentence in base for tag in sentence)})]
    generation = Generation.estimate(gold, tags)
    text = Text(originals(gold), base, generation)
    right = text.tags.copy()
    right[text.places] = text.number("tag", gold_tags)
    # Probabilities that had seen a token's own tag would make the generation rule look infallible.
    starts = offsets_of([len(sentence) for sentence in gold])
    cuts = sorted({part * len(gold) // _HELD_OUT_PARTS for part in range(_HELD_OUT_PARTS + 1)})
    for start, end in pairwise(cuts):
        others = Generation.estimate([*gold[:start], *gold[end:]], tags)
        places = text.places[starts[start] : starts[end]]
        words = [fold(word) for sentence in gold[start:end] for word, _ in sentence]
        text.emissions[places], text.columns["seen"][places] = others.emissions(words)
    return text, right, generation


class _Scores:
    def __init__(self, text: Text, right: Ints) -> None:
        self._text, self._right = text, right
        self._names = {name: list(numbers) for name, numbers in text.numbers.items()}
        self._spoiled = Counter[_Condition]()
        self._mended: dict[_Condition, Counter[int]] = defaultdict(Counter)
        # Holds every rule worth taking at its present score, among entries that are out of date.
        self._queue: list[tuple[int, _Condition, int]] = []
        self._enqueue(self._count([text.places] * len(TEMPLATES), 1))

    def best(self) -> Rule | None:
        while self._queue:
            loss, condition, new = heapq.heappop(self._queue)
            if -loss == self._mended[condition][new] - self._spoiled[condition]:
                template, tags = TEMPLATES[condition[0]], self._names["tag"]
                slots = zip(template.slots, condition[2:], strict=False)
                values = tuple(self._names[name][number] for (name, _), number in slots)
                return Rule(tags[condition[1]], tags[new], template, values, -loss)
        return None

    def apply(self, rule: Rule) -> None:
        text = self._text
        changed = text.matches(rule)
        near = np.unique(changed[:, None] + np.arange(-REACH, REACH + 1))
        near = near[text.tags[near] != text.numbers["tag"][BOUNDARY]]
        affected = [
            near if template == GENERATION or template.slots[0][0] == "tag" else changed
            for template in TEMPLATES
        ]
        touched = self._count(affected, -1)
        text.tags[changed] = text.numbers["tag"][rule.new]
        self._enqueue(touched | self._count(affected, 1))

    def _count(self, places_by_template: Sequence[Ints], sign: int) -> set[_Condition]:
        """Add or remove these tokens' votes, and say which scores may have changed."""
        touched = set()
        for number, places in enumerate(places_by_template):
            for condition, right in self._conditions(number, places):
                if condition[1] == right:
                    self._spoiled[condition] += sign
                else:
                    self._mended[condition][right] += sign
                if condition in self._mended:
                    touched.add(condition)
        return touched

    def _conditions(self, number: int, places: Ints) -> Iterator[tuple[_Condition, int]]:
        """Each condition of a template that holds at a place, with the right tag there."""
        text, template = self._text, TEMPLATES[number]
        old, right = text.tags[places], self._right[places]
        columns = [old, *(text.columns[name][places + at] for name, at in template.slots)]
        if template == GENERATION:
            rows, new = np.nonzero(text.generation_gains(places) > 0)
            # One wrong tag for another is neither gain nor loss.
            counts = (old[rows] == right[rows]) | (new == right[rows])
            rows, further = rows[counts], [new[counts].tolist()]
        else:
            rows, further = np.flatnonzero(columns[1] != ABSENT), []
        conditions = zip(repeat(number), *(column[rows].tolist() for column in columns), *further)
        return zip(conditions, right[rows].tolist(), strict=True)

    def _enqueue(self, conditions: set[_Condition]) -> None:
        for condition in conditions:
            for new, mended in self._mended[condition].items():
                if (gain := mended - self._spoiled[condition]) >= LEAST_GAIN:
                    heapq.heappush(self._queue, (-gain, condition, new))
