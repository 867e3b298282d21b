"""What the place of an abbreviation says for each sense that a short inventory gives it."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from normbench.clinical.abbreviations.inventory import ITSELF, Sense, is_in_capitals
from normbench.clinical.abbreviations.spotting import Spot
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.meaning import Meanings
from normbench.clinical.proposals import ABBREVIATION, KEEP, Proposal
from normbench.clinical.structure.parts import Slot

# Natural logarithms of how much likelier a cue makes its sense.
_SLOT, _NEIGHBOUR, _SAME_CLAUSE, _SECTION, _OTHER_CLAUSE = 6.0, 4.0, 2.5, 2.0, 1.0
_MOST_FROM_NEARBY = 5.0
_VETO = -9.0
_OTHER_USAGE, _OTHER_CASE = 0.03, 0.02
_CUED_SHARE = 0.15
"""Of a sense that needs a cue, before the cue counts."""
_UNLISTED_SHARE, _UNLISTED_BESIDE_CUED = 0.02, 0.3
_SURE, _SURE_IF_GRAVE = 0.75, 0.9
_SOLE = 1 - _UNLISTED_SHARE
_WORTH_A_DOUBT = 0.03
_SHARED_STEM = 5
_REACH = 6
_CLAUSE_ENDS = frozenset(",.;")
_JOINING_SIGNS = frozenset("/&+")
_DRUG, _PERSON = "$drug", f"@{Slot.PERSON}"


class Ruling(NamedTuple):
    proposal: Proposal
    leanings: dict[str, float]
    """For each sense, the log of the factor by which its place and writing favour it."""
    is_settled: bool
    """Whether a slot or neighbour speaks for the best option. Statistics may not overrule that."""


class _Place(NamedTuple):
    neighbours: set[str]
    """As cues write them: `<on`, `>$body`."""
    nearby: dict[str, float]
    slot: str
    section: str


class CueJudge:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._profile = knowledge, knowledge.profile
        self._meanings = Meanings(knowledge)
        self._usage_cues = {f"@{name}" for name in self._profile.usages}
        self._names_of = lru_cache(1 << 16)(self._find_names)

    def rule(self, line: Line, spot: Spot, senses: Sequence[Sense]) -> Ruling | None:
        """None if no short inventory lists the abbreviation."""
        if not (senses := [sense for sense in senses if sense.listings]):
            return None
        if len(senses) == 1 and self._is_plainly(senses[0], spot, line):
            proposal = Proposal(ABBREVIATION, [(senses[0].text, _SOLE)], _SOLE, spot.place)
            return Ruling(proposal, {}, is_settled=False)
        place = self._place(line, spot.place)
        support = {sense.text: self._support(sense, place) for sense in senses}
        if _stands_for_person(line, spot):
            support |= {s.text: _VETO for s in senses if s.text and _PERSON not in s.cues}
        factors = self._factors(line, spot, senses)
        if support.get(ITSELF, 0) >= _NEIGHBOUR and factors[ITSELF] > _OTHER_CASE:
            staying = Proposal(ABBREVIATION, [(KEEP, 1.0)], 1.0, spot.place)
            return Ruling(staying, {}, is_settled=True)
        total = sum(sense.listed_weight for sense in senses if not sense.needs_cue)
        weights = {KEEP: self._weight_of_staying(spot, senses, factors)}
        leanings = {}
        for sense in senses:
            factor = factors[sense.text] * math.exp(support[sense.text])
            if not sense.needs_cue:
                share = sense.listed_weight / total
            elif support[sense.text] > 0:
                share = _CUED_SHARE
            else:
                share = _CUED_SHARE * _UNLISTED_SHARE
            weights[sense.text] = weights.get(sense.text, 0.0) + share * factor
            leanings[sense.text] = math.log(factor)
        proposal = self.judged(Proposal.of(ABBREVIATION, weights, spot.place))
        best = support.get(proposal.options[0][0], 0.0)
        is_sure = not proposal.is_doubtful
        return Ruling(proposal, leanings, is_sure and best >= _NEIGHBOUR)

    def _is_plainly(self, sense: Sense, spot: Spot, line: Line) -> bool:
        """Whether a sole sense needs no look at its place, as most do not."""
        is_usual = bool(sense.text) and not sense.needs_cue
        has_veto = any(cue[0] == "!" for cue in sense.cues) or _stands_for_person(line, spot)
        return is_usual and not (spot.is_word or has_veto or sense.text in self._profile.sides)

    def judged(self, proposal: Proposal) -> Proposal:
        """With the confidence of the best sense and its kin, and doubtful if that is too little."""
        best = proposal.options[0][0]
        if best == KEEP:
            return proposal
        confidence, needed = 0.0, _SURE
        for text, share in proposal.options:
            if _are_kin(text, best):
                confidence += share
            elif text and share > _WORTH_A_DOUBT and self._differ_gravely(text, best):
                needed = _SURE_IF_GRAVE
        return proposal._replace(confidence=confidence, is_doubtful=confidence < needed)

    def _differ_gravely(self, one: str, other: str) -> bool:
        return self._meanings.of(one) != self._meanings.of(other)

    def _weight_of_staying(
        self, spot: Spot, senses: Sequence[Sense], factors: dict[str, float]
    ) -> float:
        """That it has a sense which no list gives, or is a word which none declares."""
        usual = [sense.text for sense in senses if not sense.needs_cue]
        if spot.is_word and not spot.in_capitals and ITSELF not in usual:
            return 1.0
        if not usual:
            return _UNLISTED_BESIDE_CUED
        if spot.is_word or len(spot.key) == 1 or not self._profile.sides.isdisjoint(usual):
            return _UNLISTED_SHARE
        # A sole sense is no less likely for being written in another case or country.
        return _UNLISTED_SHARE * max(factors[text] for text in usual)

    def _factors(self, line: Line, spot: Spot, senses: Sequence[Sense]) -> dict[str, float]:
        """How well each sense suits the abbreviation's capitals and the note's usage."""
        factors = {}
        for sense in senses:
            factor = 1.0
            if spot.in_capitals is not None:
                suiting = sum(
                    weight
                    for written, weight in sense.listings
                    if is_in_capitals(written) == spot.in_capitals
                )
                factor = max(suiting / sense.listed_weight, _OTHER_CASE)
            usages = self._usage_cues.intersection(sense.cues)
            if usages and line.usage and f"@{line.usage}" not in usages:
                factor *= _OTHER_USAGE
            factors[sense.text] = factor
        return factors

    def _support(self, sense: Sense, place: _Place) -> float:
        vetoes = {cue[1:] for cue in sense.cues if cue[0] == "!"}
        if vetoes and not vetoes.isdisjoint({*place.nearby, *place.neighbours}):
            return _VETO
        nearby = sum(place.nearby.get(cue, 0.0) for cue in set(sense.cues))
        return (
            min(nearby, _MOST_FROM_NEARBY)
            + _SLOT * (place.slot in sense.cues)
            + _SECTION * (place.section in sense.cues)
            + _NEIGHBOUR * (not place.neighbours.isdisjoint(sense.cues))
        )

    def _place(self, line: Line, place: int) -> _Place:
        neighbours, nearby = set[str](), dict[str, float]()
        for mark, step in (("<", -1), (">", 1)):
            # In PT/INR the neighbour that counts stands behind the slash.
            reach = 2 if line.key(place + step) in _JOINING_SIGNS else 1
            first = place + 2 if step > 0 and self._has_own_dot(line, place) else place + step
            for at in range(first, first + step * reach, step):
                neighbours.update(mark + name for name in self._names(line, at))
            strength = _SAME_CLAUSE
            for at in range(first, first + step * _REACH, step):
                if line.key(at) in _CLAUSE_ENDS:
                    strength = _OTHER_CLAUSE
                for name in self._names(line, at):
                    nearby[name] = max(nearby.get(name, 0.0), strength)
        slot = line.slots.get(place)
        section = line.structure.section_at(line.words[place].start) if line.structure else None
        return _Place(
            neighbours, nearby, f"@{slot}" if slot else "", f"@{section.kind}" if section else ""
        )

    def _has_own_dot(self, line: Line, place: int) -> bool:
        """As in `p.o. intake`, where the neighbour stands behind it."""
        if line.key(place + 1) != "." or place + 2 >= len(line.words):
            return False
        is_dotted = self._profile.dots_abbreviations or "." in line.words[place].text
        return is_dotted and line.words[place + 2].text.islower()

    def _names(self, line: Line, place: int) -> tuple[str, ...]:
        """All by which a cue may call a word."""
        if not 0 <= place < len(line.words):
            return (line.key(place),)
        names = self._names_of(line.words[place].symbol)
        is_drug = line.slots.get(place) == Slot.DRUG or (
            place in line.drugs and not self._knowledge.vocabulary.mark(line.key(place))
        )
        return (*names, _DRUG) if is_drug else names

    def _find_names(self, symbol: str) -> tuple[str, ...]:
        singular, groups = self._profile.singular(symbol), self._profile.cue_groups
        ways = {symbol, singular, *(f"-{symbol[at:]}" for at in range(1, len(symbol)))}
        names = [f"${name}" for name, words in groups.items() if ways & words]
        if symbol[0].isdigit():
            names.append("0")
        return symbol, singular, *names


def _stands_for_person(line: Line, spot: Spot) -> bool:
    """Two letters in a person's place are a team or initials, whatever they usually mean."""
    return len(spot.key) == 2 and line.slots.get(spot.place) == Slot.PERSON


def _are_kin(one: str, other: str) -> bool:
    """Abdomen and abdominal, or short of breath and shortness of breath."""
    words, others = one.lower().split(), other.lower().split()
    return len(words) == len(others) and all(
        Prefix.similarity(word, rival) >= min(_SHARED_STEM, max(len(word), len(rival)))
        for word, rival in zip(words, others, strict=True)
    )
