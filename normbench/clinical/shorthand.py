"""What can be written out in one way only: `2/52`, `3 wks`, `-ve`, `doesnt`, a ligature."""

import re

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.proposals import ABBREVIATION, SPELLING, Proposal, Proposals

_DURATION = re.compile(r"([\d.]+)/(\d+)")
_REACH = 4
_LONGEST_DURATION = 21


class Shorthand:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._profile = knowledge, knowledge.profile
        self._contractions = {word.replace("'", ""): word for word in self._profile.contractions}

    def expansions(self, line: Line) -> Proposals:
        proposals = {}
        for place, word in enumerate(line.words):
            is_period = word.key in self._profile.periods and line.gap(place) == " "
            if is_period and place in line.locked and (senses := self._usual_senses(word.key)):
                proposals[place] = _fixed(ABBREVIATION, senses[0], place)
            if word.key[0].isalpha() or len(word.key) == 1:
                continue
            if duration := _DURATION.fullmatch(word.key):
                if proposal := self._duration(line, place, *duration.groups()):
                    proposals[place] = proposal
            elif word.key[0] in "+-" and (senses := self._knowledge.inventory.senses(word.key)):
                proposals[place] = _fixed(ABBREVIATION, senses[0], place)
            else:
                for pattern, long_form in self._profile.patterns:
                    if found := pattern.fullmatch(word.key):
                        proposals[place] = _fixed(ABBREVIATION, found.expand(long_form), place)
        return proposals

    def spellings(self, line: Line) -> Proposals:
        proposals = {}
        for place, word in enumerate(line.words):
            if word.key in self._contractions:
                proposals[place] = _fixed(SPELLING, self._contractions[word.key], place)
            elif not word.text.isascii() and self._is_disguised(line, place):
                proposals[place] = _fixed(SPELLING, word.key, place)
        return proposals

    def _usual_senses(self, key: str) -> list[str]:
        return [sense.text for sense in self._knowledge.inventory.get(key, ()) if sense.listings]

    def _is_disguised(self, line: Line, place: int) -> bool:
        word = line.words[place]
        return (
            place not in line.locked
            and self._profile.fold(word.text) != word.key
            and word.key not in self._knowledge.inventory
            and self._knowledge.is_licensed(word.key)
        )

    def _duration(self, line: Line, place: int, count: str, period: str) -> Proposal | None:
        """The same figures may be a date, a score or a visual acuity."""
        durations = self._profile.durations
        before, after = line.key(place - 1), line.key(place + 1)
        if before[0].isdigit() and line.gap(place) == "-":
            before = line.key(place - 2)
        if float(count) > _LONGEST_DURATION or before in durations.never_after:
            return None
        if after in self._profile.periods or durations.never_near & {*line.context(place, _REACH)}:
            return None
        one, several = durations.periods[period]
        is_singular = count == "1" or after in durations.qualified  # a 3 day history
        proposal = _fixed(ABBREVIATION, f"{count} {one if is_singular else several}", place)
        is_usual = line.usage == durations.usage
        if period in durations.unmistakable or after in durations.before:
            return proposal
        if before in durations.after and line.usage in (None, durations.usage):
            return proposal
        if is_usual and (period in durations.usual or before in durations.usual):
            return proposal
        return proposal._replace(is_doubtful=True) if is_usual else None


def _fixed(kind: str, form: str, place: int) -> Proposal:
    return Proposal(kind, [(form, 1.0)], 1.0, place, is_fixed=True)
