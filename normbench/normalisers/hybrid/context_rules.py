"""Applying a plug-in's rules on the neighbours of a word, or of an ending."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from normbench.core.arrays import Bools, Floats
from normbench.languages.contexts import REACH, EndingRule, WordRule
from normbench.languages.language import Language
from normbench.normalisers.hybrid.opinion import Opinion
from normbench.normalisers.hybrid.text import Text

_Rule = TypeVar("_Rule", WordRule, EndingRule)

_WEIGHT_OF_WRITTEN = 3
_WEIGHT_OF_FREQUENCY = 1.4
_LEAST_RIVAL = 0.001


class ContextRules:
    def __init__(self, language: Language) -> None:
        self._glyphs = language.glyphs
        self._of_words: dict[str, list[WordRule]] = {}
        for word_rule in language.contexts:
            self._of_words.setdefault(word_rule.old, []).append(word_rule)
        self._of_endings: dict[str, list[EndingRule]] = {}
        for ending_rule in language.endings:
            self._of_endings.setdefault(ending_rule.ending, []).append(ending_rule)

    def applied(self, text: Text, opinion: Opinion) -> Opinion:
        """Only the shares change, so the forms get their straight apostrophes once."""
        forms = list(map(_straight, opinion.forms))
        for ending, rules in self._of_endings.items():
            opinion = _with_ending_weighed(text, opinion, forms, ending, rules)
        return self._with_words_settled(text, opinion, forms)

    def _with_words_settled(self, text: Text, opinion: Opinion, forms: list[str]) -> Opinion:
        rules = [self._of_words.get(_straight(self._glyphs.spelt_out(w)), []) for w in text.words]
        has_rules = np.array([bool(its_rules) for its_rules in rules])[text.numbers]
        if not has_rules.any():
            return opinion
        named, chances = np.full(len(text), "", object), np.zeros(len(text))
        for token, rule in _first_that_hold(text, opinion, forms, has_rules, rules):
            named[token], chances[token] = rule.new, rule.chance
        # The rule's form gets its chance, and the others share out the rest.
        chance = chances[opinion.tokens]
        is_named = (np.array(forms, object)[opinion.rows] == named[opinion.tokens]) & (chance > 0)
        others = np.where(is_named, 0, opinion.shares + 1e-12)
        rest = (1 - chance) * others / np.maximum(opinion.total(others), 1e-12)[opinion.tokens]
        return opinion.with_shares(np.where(is_named, chance, rest))


def _with_ending_weighed(
    text: Text, opinion: Opinion, forms: list[str], ending: str, rules: list[EndingRule]
) -> Opinion:
    is_written = np.array([_straight(word).endswith(ending) for word in text.words])[text.numbers]
    has_ending = np.array([form.endswith(ending) for form in forms])
    adds_it = has_ending[opinion.rows] & ~is_written[opinion.tokens]
    if not adds_it.any():
        return opinion
    odds, concerned = np.ones(len(text)), is_written | (opinion.total(adds_it) > 0)
    for token, rule in _first_that_hold(text, opinion, forms, concerned, [rules] * len(text.words)):
        odds[token] = rule.odds

    readiness = _readiness(opinion, adds_it)

    def weighed(odds: Floats) -> Opinion:
        factors = np.where(adds_it, readiness * odds[opinion.tokens], 1)
        return opinion.with_shares(opinion.shares * factors)

    # Whoever writes the ending where it belongs did not mean it elsewhere.
    first = weighed(odds)
    omitted = text.in_document(first.total(first.shares * adds_it))
    written = text.in_document(is_written & (odds > 1))
    return weighed(odds * ((1 + omitted) / (1 + omitted + _WEIGHT_OF_WRITTEN * written)) ** 2)


def _readiness(opinion: Opinion, adds_it: Bools) -> Floats:
    """A father often owns something, and a camel seldom does."""
    frequency = opinion.sign("frequency")
    rivals = frequency * (~adds_it & (opinion.shares > _LEAST_RIVAL))
    gap = frequency - np.maximum.reduceat(rivals, opinion.starts[:-1])[opinion.tokens]
    readiness: Floats = np.exp(_WEIGHT_OF_FREQUENCY * np.minimum(gap, 1))
    return readiness


def _first_that_hold(
    text: Text, opinion: Opinion, forms: list[str], wanted: Bools, rules: Sequence[Sequence[_Rule]]
) -> Iterator[tuple[int, _Rule]]:
    """Each wanted token with the first of its word's rules that applies, if any does."""
    tokens = np.flatnonzero(wanted)
    best = [forms[row] for row in opinion.rows[opinion.best].tolist()]
    firsts, ends = (bounds[tokens].tolist() for bounds in text.window(REACH))
    for token, first, end in zip(tokens.tolist(), firsts, ends, strict=True):
        preceding, following = best[first:token], best[token + 1 : end]
        for rule in rules[text.numbers[token]]:
            if rule.setting.holds(preceding, following):
                yield token, rule
                break


def _straight(form: str) -> str:
    return form.replace("’", "'")
