"""Training a model on the decisions, and telling what that gained or lost."""

import logging
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair
from normbench.normalisers.base import Normaliser
from normbench.review.cleaners import Cleaner
from normbench.review.decisions import Decision, standing
from normbench.review.draft import Draft

log = logging.getLogger(__name__)

Trainer: TypeAlias = Callable[[Sequence[Decision]], Normaliser]

LEAST_SPELLINGS = 10
"""With fewer decided spellings, none is held out."""

_ONE_IN = 4
_HEADING = {"heading": True}
_EXPANSION_GROWTH = 3
"""A form that is longer than its word by more letters than this expands it."""


class Outcome(NamedTuple):
    """What two models make of a decided word."""

    original: str
    decided: str
    before: str
    after: str


class Difference(NamedTuple):
    original: str
    before: str
    after: str
    occurrences: int


@dataclass(frozen=True)
class Retrained:
    """A model that was trained on all the decisions, and what that is worth."""

    model: Normaliser
    decided: list[Outcome]
    """For each spelling, with `after` from `model`. One decided in two ways is left out."""
    held_out: list[Outcome]
    """For a quarter of those, with `after` from a model that was trained without them."""

    @property
    def gained(self) -> list[Outcome]:
        """The held-out decisions that only the retrained model gets right."""
        return [case for case in self.held_out if _is_gain(case.decided, case.before, case.after)]

    @property
    def lost(self) -> list[Outcome]:
        """The held-out decisions that only the model before it gets right."""
        return [case for case in self.held_out if _is_gain(case.decided, case.after, case.before)]

    @property
    def forgotten(self) -> list[Outcome]:
        """The decisions that `model` does not reproduce by itself."""
        return [case for case in self.decided if not agrees(case.decided, case.after)]


def retrain(model: Normaliser, decisions: Iterable[Decision], train: Trainer) -> Retrained:
    """`model` is the one to compare with. It must not have seen the decisions."""
    decisions = learnable(model, decisions)
    fold = model.language.casing.fold
    pairs = _undisputed(decisions, fold)
    unseen = _held_out(pairs, fold)
    held_out = []
    if unseen:
        log.info("Training without some decisions, to test on them (1 of 2)", extra=_HEADING)
        hidden = {fold(original) for original, _ in unseen}
        trial = train([made for made in decisions if fold(made.original) not in hidden])
        held_out = _outcomes(unseen, model, trial)
    log.info("Training on all the decisions%s", " (2 of 2)" if unseen else "", extra=_HEADING)
    retrained = train(decisions)
    return Retrained(retrained, _outcomes(pairs, model, retrained), held_out)


def differences(
    before: Normaliser, after: Normaliser, text: str, decisions: Iterable[Decision]
) -> list[Difference]:
    """What retraining does to the words of a text that nobody has decided. Commonest first."""
    fold, mended = before.language.casing.fold, Draft(text).text
    decided = {fold(made.original) for made in decisions}
    old, new = (
        {
            (change.start, change.original): change.replacement
            for change in model.normalise(mended).changes
        }
        for model in (before, after)
    )
    counts = Counter(
        (word, old.get((start, word), word), new.get((start, word), word))
        for start, word in sorted(old.keys() | new.keys())
        if fold(word) not in decided
    )
    found = (Difference(*forms, count) for forms, count in counts.most_common())
    return [difference for difference in found if difference.before != difference.after]


def learnable(model: Normaliser, decisions: Iterable[Decision]) -> list[Decision]:
    """Those in force, but for a cleaner none that may hold only at its own place."""
    in_force = standing(decisions)
    if isinstance(model, Cleaner):
        in_force = list(filter(model.travels, in_force))
    if not in_force:
        raise NormbenchError("There are no decisions to learn from. Review some words first.")
    return in_force


def glossary(decisions: Iterable[Decision]) -> list[list[Pair]]:
    """Each pair once, since how often people decided a word says nothing of how often it changes.

    Of a spelling that was decided in several ways, the commonest form comes twice.
    """
    forms = defaultdict[str, Counter[str]](Counter)
    for original, form, *_ in decisions:
        forms[original][form] += 1
    pairs = []
    for original, counts in forms.items():
        pairs += [(original, form) for form in counts]
        (commonest, most), *others = counts.most_common()
        if others and most > others[0][1]:
            pairs.append((original, commonest))
    return [[pair] for pair in pairs]


def senses_and_words(decisions: Iterable[Decision]) -> tuple[dict[str, list[str]], set[str]]:
    """For a cleaner: expansions join its abbreviations, and all chosen words its vocabulary."""
    senses, words = defaultdict[str, list[str]](list), set[str]()
    for original, form, *_ in decisions:
        words.update(word for word in form.split() if word.isalpha())
        if len(form) > len(original) + _EXPANSION_GROWTH and form not in senses[original]:
            senses[original].append(form)
    return dict(senses), words


def agrees(decided: str, result: str) -> bool:
    """Capitals do not count, since a word is tried out of its sentence."""
    return decided.lower() == result.lower()


def _is_gain(decided: str, before: str, after: str) -> bool:
    return agrees(decided, after) and not agrees(decided, before)


def _undisputed(decisions: Sequence[Decision], fold: Callable[[str], str]) -> list[Pair]:
    """A pair for each spelling that was always decided in one way."""
    forms = defaultdict[str, dict[str, Pair]](dict)
    for original, form, *_ in decisions:
        forms[fold(original)][fold(form)] = original, form
    return [pair for own in forms.values() if len(own) == 1 for pair in own.values()]


def _held_out(pairs: Sequence[Pair], fold: Callable[[str], str]) -> list[Pair]:
    """By checksum, so that much the same ones are held out as more are decided."""
    if len(pairs) < LEAST_SPELLINGS:
        return []
    shuffled = sorted(pairs, key=lambda pair: zlib.crc32(fold(pair[0]).encode()))
    return shuffled[: len(pairs) // _ONE_IN]


def _outcomes(pairs: Sequence[Pair], before: Normaliser, after: Normaliser) -> list[Outcome]:
    originals = [original for original, _ in pairs]
    results = zip(before.normalise_texts(originals), after.normalise_texts(originals), strict=True)
    return [
        Outcome(*pair, old.text, new.text) for pair, (old, new) in zip(pairs, results, strict=True)
    ]
