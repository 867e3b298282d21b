"""Reading a note: its words, which of them are locked, and what their places say of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.names import Names
from normbench.clinical.spelling.vocabulary import DICTIONARY
from normbench.clinical.structure.parts import Ground, NoteStructure, Part, Slot

_WITHIN_NAMES = frozenset("/+(")


class NoteReader:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._names = knowledge, Names(knowledge)

    def read(self, text: str, usage: str | None = None) -> list[Line]:
        """Without a `usage`, the note's own words tell it."""
        knowledge = self._knowledge
        lines = list(knowledge.reader.lines(text))
        for line in lines:
            knowledge.guard.lock(line)
        if knowledge.needs_evidence:
            keys = (word.key for line in lines for word in line.words)
            usage = usage or knowledge.usages.of(keys)
            has_both_cases = not (text.isupper() or text.islower())
            for line in lines:
                line.usage, line.note_has_both_cases = usage, has_both_cases
                line.names = self._names.in_line(line)
            _mark_structure(lines, knowledge.structure.read(text))
            for line in lines:
                for place in sorted(line.drugs):
                    if self._may_name_drug(line, place):
                        line.drugs.update(self._rest_of_name(line, place))
        return lines

    def _may_name_drug(self, line: Line, place: int) -> bool:
        """The artery of `femoral artery as necessary` only stands where one might."""
        is_plain_word = self._knowledge.vocabulary.mark(line.key(place)) & DICTIONARY
        return line.slots.get(place) == Slot.DRUG or not is_plain_word

    def _rest_of_name(self, line: Line, place: int) -> Iterator[int]:
        """The unknown words before a drug: the first half of its name, or its brand."""
        while True:
            place -= 2 if line.key(place - 1) in _WITHIN_NAMES else 1
            key = line.key(place)
            if not key.isalpha() or self._knowledge.vocabulary.mark(key) or place in line.slots:
                return
            yield place


def _mark_structure(lines: Sequence[Line], structure: NoteStructure) -> None:
    line_starts = [line.start for line in lines]

    def places(part: Part) -> tuple[Line, range]:
        line = lines[bisect_right(line_starts, part.start) - 1]
        first = bisect_right(line.words, part.start, key=lambda word: word.end)
        end = part.start + len(part.text.removesuffix("."))
        return line, range(first, bisect_left(line.words, end, key=lambda word: word.start))

    for line in lines:
        line.structure = structure
    for order in structure.orders:
        line, name = places(order.drug)
        line.drugs.update(name)
        if order.ground == Ground.SCHEDULE:
            line.unsure_drugs.update(name)
        if order.dose or order.ground == Ground.KNOWN:
            line.slots.update(dict.fromkeys(name, Slot.DRUG))
        if order.frequencies and order.route:
            line.run_on.add(places(order.route)[1][-1])
        if order.frequencies[1:]:
            line.run_on.add(places(order.frequencies[0])[1][-1])
    for part, slot in structure.slots:
        if slot == Slot.PERSON:
            line, words = places(part)
            line.slots.update((place, slot) for place in words if place not in line.drugs)
        elif slot not in (Slot.DRUG, Slot.DOSE):
            line, words = places(part)
            line.slots.update(dict.fromkeys(words, slot))
            line.drugs.difference_update(words)
