"""An abbreviation is written out only on evidence: the cues of its place, or of the notes."""

import math
from collections.abc import Sequence

from normbench.clinical.abbreviations.cues import CueJudge, Ruling
from normbench.clinical.abbreviations.expander import Choice, Expander
from normbench.clinical.abbreviations.inventory import Sense, is_in_capitals
from normbench.clinical.abbreviations.spotting import Spot, Spotter
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.meaning import Meanings
from normbench.clinical.proposals import KEEP, Proposal, Proposals
from normbench.clinical.structure.parts import Slot

# How much likelier, as a natural logarithm, the notes must make the context with this sense.
_FOR_COUNTED, _FOR_COUNTED_IN_ONE_CASE, _FOR_MERELY_LISTED = 0.0, -1.5, 3.0
_AGAINST_A_WORD, _AGAINST_CUES = 2.0, 3.5
_COUNTED, _DOMINANT = 0.01, 0.9
_FEW_LETTERS, _NAME_LENGTH = 2, 4


class Chooser:
    """The short inventories and their cues come first, and the statistics of notes second."""

    def __init__(self, knowledge: Knowledge, expander: Expander) -> None:
        self._knowledge, self._expander = knowledge, expander
        self._spotter, self._cues = Spotter(knowledge), CueJudge(knowledge)
        self._meanings = Meanings(knowledge)

    def propose(self, line: Line) -> Proposals:
        spots = [
            spot
            for spot in self._spotter.spots(line)
            if spot.place not in line.names and line.slots.get(spot.place) != Slot.RELEASE_FORM
        ]
        rulings, choices = self._weigh(line, spots)
        proposals = {}
        for spot in spots:
            ruling, choice = rulings[spot.place], choices.get(spot.place)
            if proposal := self._settle(line, spot, ruling, choice):
                proposals[spot.place] = self._checked(line, spot, proposal, ruling)
        return proposals

    def senses_at(self, line: Line, places: list[int]) -> Proposals:
        """For words that are known to be abbreviations."""
        rulings, choices = self._weigh(line, self._spotter.spots_including(line, places))
        proposals = {place: choice.proposal for place, choice in choices.items()}
        for place, ruling in rulings.items():
            if not ruling or not any(text for text, _ in ruling.proposal.options):
                continue
            best, is_sure = ruling.proposal.options[0][0], not ruling.proposal.is_doubtful
            learned = choices[place].proposal.options[0][0] if place in choices else None
            is_cued = ruling.leanings.get(best, 0.0) > 0 and line.note_has_both_cases
            is_alone = best != KEEP and ruling.leanings.get(learned or KEEP, 0.0) <= 0
            if learned is None or (is_cued and (is_sure or is_alone)):
                proposals[place] = ruling.proposal
        return proposals

    def _weigh(
        self, line: Line, spots: list[Spot]
    ) -> tuple[dict[int, Ruling | None], dict[int, Choice]]:
        rulings = {spot.place: self._cues.rule(line, spot, self._senses(spot)) for spot in spots}
        if not self._knows_such_notes(line):
            spots = [spot for spot in spots if not rulings[spot.place]]
        leanings: dict[int, dict[str, float]] = {}
        for spot in spots:
            ruling = rulings[spot.place]
            if ruling is None:
                leanings[spot.place] = {}
            elif not ruling.is_settled and len(spot.key) > 1 and not self._has_one_sense(spot):
                leanings[spot.place] = ruling.leanings
        return rulings, self._expander.choices(line, spots, leanings) if leanings else {}

    def _has_one_sense(self, spot: Spot) -> bool:
        """But for those that a long inventory merely lists."""
        first, *others = self._senses(spot)
        is_usual = bool(first.listings) and not first.needs_cue and not spot.is_word
        return is_usual and not any(other.listings or other.counted >= _COUNTED for other in others)

    def _senses(self, spot: Spot) -> Sequence[Sense]:
        return self._spotter.senses(spot.key, spot.is_plural)

    def _knows_such_notes(self, line: Line) -> bool:
        return self._expander.has_notes and not self._knowledge.is_foreign(line.usage)

    def _settle(
        self, line: Line, spot: Spot, ruling: Ruling | None, choice: Choice | None
    ) -> Proposal | None:
        # Which drug is meant is too grave a question for statistics.
        if choice is None or (ruling and line.slots.get(spot.place) == Slot.DRUG):
            return ruling.proposal if ruling else None
        learned = self._cues.judged(choice.proposal)
        best = learned.options[0][0]
        if best != KEEP and not learned.is_doubtful:
            if choice.support >= self._support_needed(line, spot, best, ruling):
                return learned
            learned = learned._replace(is_doubtful=True)
        return ruling.proposal if ruling else learned

    def _support_needed(self, line: Line, spot: Spot, best: str, ruling: Ruling | None) -> float:
        senses = self._senses(spot)
        sense = next(sense for sense in senses if sense.text == best)
        usual = ruling.proposal.options[0][0] if ruling else KEEP
        if usual == best:
            return -math.inf
        # A long inventory's `obstetric/obstetrical` is a gloss, and no way to write it.
        if self._knowledge.is_foreign(line.usage) or ("/" in best and not sense.listings):
            return math.inf
        needed = _FOR_COUNTED if sense.listings or sense.counted >= _COUNTED else _FOR_MERELY_LISTED
        # Cues rest on capitals and layout, so they count for less in a note that has none.
        if ruling and line.note_has_both_cases:
            if max(ruling.leanings.values(), default=0.0) > 0 >= ruling.leanings.get(best, 0.0):
                return math.inf
            if usual != KEEP and not ruling.proposal.is_doubtful:
                return needed + _AGAINST_CUES
        if spot.is_word:
            return needed + _AGAINST_A_WORD
        if needed == _FOR_COUNTED and not line.note_has_both_cases:
            needed = _FOR_COUNTED_IN_ONE_CASE
        if line.note_has_both_cases and not sense.listings:
            # Another hospital's sense of a few letters, or of what is written like a name.
            is_like_name = len(spot.key) > _NAME_LENGTH and line.words[spot.place].text.istitle()
            if len(spot.key) == _FEW_LETTERS or is_like_name:
                return _FOR_MERELY_LISTED
            if len(spot.key) == _FEW_LETTERS + 1:
                return needed
        is_dominant = sense.counted >= _DOMINANT * max(sum(s.weight for s in senses), 1.0)
        return -math.inf if is_dominant else needed

    def _checked(
        self, line: Line, spot: Spot, proposal: Proposal, ruling: Ruling | None
    ) -> Proposal:
        """Before a dose stands a drug, whatever else the letters may mean elsewhere."""
        best = proposal.options[0][0]
        if best == KEEP:
            is_unexplained = ruling and not spot.is_word and len(spot.key) > 1
            return proposal._replace(is_doubtful=True) if is_unexplained else proposal
        if ruling and not ruling.is_settled and self._is_written_otherwise(line, spot, best):
            return proposal._replace(is_doubtful=True)
        if spot.place not in line.drugs or self._meanings.names_drug(best):
            return proposal
        if self._suits_order(line, spot, best):
            return proposal
        return proposal._replace(is_doubtful=True)

    def _is_written_otherwise(self, line: Line, spot: Spot, best: str) -> bool:
        """VES is initials, but ves may be a word cut short; st. is status, but ST is not."""
        forms = [form for s in self._senses(spot) if s.text == best for form, _ in s.listings]
        if not forms or spot.in_capitals is None or spot.place in line.slots:
            return False
        if spot.in_capitals:
            is_dotted = all("." in form and form.islower() for form in forms)
            is_bare = "." not in line.words[spot.place].text
            return is_dotted and is_bare and self._knowledge.profile.dots_abbreviations
        is_initials = all(map(str.isupper, forms)) and not best.startswith(spot.key)
        return is_initials and self._knowledge.begins_term(spot.key)

    def _suits_order(self, line: Line, spot: Spot, best: str) -> bool:
        """A class of drugs does, like PPI. A brand that merely looks like an acronym does not."""
        listed = [sense for sense in self._senses(spot) if sense.listings]
        if any(sense.text == best and "@drug" in sense.cues for sense in listed):
            return True
        text = line.words[spot.place].text
        forms = [written for sense in listed for written, _ in sense.listings]
        is_pronounceable = self._knowledge.profile.has_vowel(spot.key[1:-1])
        is_dosed = line.slots.get(spot.place) == Slot.DRUG
        if text.istitle() and all(map(is_in_capitals, forms)) and (is_dosed or is_pronounceable):
            return False
        return not is_dosed or [sense.text for sense in listed] == [best]
