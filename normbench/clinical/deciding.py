"""A person's decisions: which may be recorded, and where the recorded ones count."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import TypeAlias

from rapidfuzz.distance import OSA

from normbench.clinical.abbreviations.definitions import is_subsequence
from normbench.clinical.abbreviations.inventory import key_of, words_of
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line, listed_runs
from normbench.clinical.meaning import Meanings
from normbench.clinical.proposals import ABBREVIATION, KEEP, SPELLING, Proposal, Proposals
from normbench.clinical.votes import votes
from normbench.review.decisions import WINDOW, Decision

Decided: TypeAlias = Mapping[str, Sequence[Decision]]
"""By the key of the word, oldest first."""

# A known word may well mean something else in an unlike context; a misspelling does not.
_KNOWN_WORD_ELSEWHERE = 0.4
_MISSPELLING_ELSEWHERE = 5.0
_LETTERS_PER_SLIP = 3
_LONGER_THAN_A_CORRECTION = 3


class Reach(Enum):
    """How far a replacement can be trusted."""

    NOWHERE = auto()
    """It changes a drug, route, frequency, side, negation or number."""
    ITS_PLACE = auto()
    """It settles one, where the word could have meant something else."""
    ANYWHERE = auto()


class Decider:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._meanings = knowledge, Meanings(knowledge)

    def allows(self, line: Line, places: range, form: str) -> bool:
        original = _written(line, places)
        is_free = form == original or line.locked.isdisjoint(places)
        return is_free and self.reach(original, form) != Reach.NOWHERE

    def decision(self, line: Line, places: range, form: str | None) -> Decision:
        """That some words become `form`, or stay."""
        original, context = _written(line, places), tuple(line.context(places[0], WINDOW))
        if form is None or form == original:
            return Decision(original, original, context)
        casing = self._knowledge.profile.language.casing
        if form == casing.restore(original, casing.fold(form)):
            form = casing.fold(form)  # its capitals were those of this one place
        return Decision(original, form, context)

    def reach(self, original: str, form: str) -> Reach:
        """Judged by what the word means: ASA is aspirin, so it cannot become morphine."""
        knowledge, key = self._knowledge, key_of(original)
        if key_of(form) == key:
            return Reach.ANYWHERE
        if not knowledge.guard.allows(original, form):
            return Reach.NOWHERE
        is_word = bool(knowledge.vocabulary.mark(key)) and not knowledge.is_mere_abbreviation(key)
        if knowledge.guard.reverses(key, form.lower()) and key not in knowledge.inventory:
            return Reach.NOWHERE if is_word else Reach.ITS_PLACE
        readings, meaning = self._meanings.readings(original), self._meanings.of(form)
        if meaning in readings:
            return Reach.ANYWHERE if len(readings) == 1 or not meaning else Reach.ITS_PLACE
        own_kinds = {kind for reading in readings for kind, _ in reading}
        if all(readings) or any(kind in own_kinds for kind, _ in meaning):
            return Reach.NOWHERE
        # The word said nothing grave that we know of, so the person may know better.
        return Reach.ITS_PLACE if _may_stand_for(key, form) else Reach.NOWHERE

    def bearing_on(self, line: Line, place: int, decisions: Sequence[Decision]) -> list[Decision]:
        """Those that may count at this place."""
        context = line.context(place, WINDOW)
        is_settled = place in line.slots or place in line.drugs or place in line.names
        bearing = []
        for decision in decisions:
            reach = self.reach(decision.original, decision.replacement)
            if reach == Reach.NOWHERE or not self._is_written_alike(line, place, decision):
                continue
            stays = decision.replacement == decision.original
            travels = stays or (reach == Reach.ANYWHERE and not is_settled)
            if travels or not decision.words or list(decision.words) == context:
                bearing.append(decision)
        return bearing

    def _is_written_alike(self, line: Line, place: int, decision: Decision) -> bool:
        """A decision on PT says nothing of Pt. One typed in small letters for everywhere does."""
        word = line.words[place]
        if word.key not in self._knowledge.inventory:
            return True
        if decision.original.isupper():
            return word.text.isupper()
        return not (word.text.isupper() and line.is_mixed_case and decision.words)

    def heed(
        self, line: Line, proposals: Proposals, decided: Decided, kinds: Sequence[str]
    ) -> None:
        """Let earlier decisions outvote the method, for changes of the given kinds."""
        for place, proposal in list(proposals.items()):
            if proposal.is_fixed and self._was_refused(line, place, decided):
                del proposals[place]
        for place, last, stored in listed_runs(line, decided):
            if not (decisions := self.bearing_on(line, place, stored)):
                continue
            key, old = line.key(place), proposals.get(place)
            is_longer = len(decisions[-1].replacement) > len(key) + _LONGER_THAN_A_CORRECTION
            is_short = last == place and (key in self._knowledge.inventory or is_longer)
            if (ABBREVIATION if is_short else SPELLING) not in kinds:
                continue
            weights = dict(old.options) if old else {KEEP: 1.0}
            spelled = {form.lower(): form for form in weights}
            cast = self._votes(line, place, last, decisions)
            for form, weight in cast.items():
                form = spelled.setdefault(form.lower(), form)
                weights[form] = weights.get(form, 0.0) + weight
            kind = old.kind if old else SPELLING
            new = Proposal.of(ABBREVIATION if is_short else kind, weights, last)
            best = new.options[0][0]
            if best == KEEP or best.lower() in {form.lower() for form in cast}:
                proposals[place] = new._replace(is_ordered=True)

    def _was_refused(self, line: Line, place: int, decided: Decided) -> bool:
        decisions = decided.get(key_of(line.words[place].text), ())
        context = line.context(place, WINDOW)
        here = [d for d in decisions if not d.words or list(d.words) == context]
        return bool(here) and here[-1].replacement == here[-1].original

    def _votes(
        self, line: Line, place: int, last: int, decisions: Sequence[Decision]
    ) -> dict[str, float]:
        knowledge, key = self._knowledge, line.key(place)
        is_known = last == place and (key in knowledge.inventory or knowledge.vocabulary.mark(key))
        elsewhere = _KNOWN_WORD_ELSEWHERE if is_known else _MISSPELLING_ELSEWHERE
        cast = votes(
            decisions, line.context(place, WINDOW), elsewhere, knowledge.profile.stop_words
        )
        merged: dict[str, float] = {}
        for form, weight in cast.items():
            form = KEEP if key_of(form) == key_of(decisions[0].original) else form
            merged[form] = merged.get(form, 0.0) + weight
        return merged


def _written(line: Line, places: range) -> str:
    return line.text[line.words[places[0]].start : line.words[places[-1]].end]


def _may_stand_for(key: str, form: str) -> bool:
    """As a misspelling of it, or as some of its letters in their order."""
    letters, long_form = "".join(words_of(key)), "".join(words_of(form))
    if OSA.distance(letters, long_form) <= max(len(letters) // _LETTERS_PER_SLIP, 1):
        return True
    return letters[:1] == long_form[:1] and is_subsequence(letters, long_form)
