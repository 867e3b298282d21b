"""Reading a note's structure by the cues of its language."""

from collections.abc import Container, Iterator

from normbench.clinical.structure.measurements import MeasurementReader
from normbench.clinical.structure.orders import OrderReader
from normbench.clinical.structure.parts import Ground, NoteStructure, Part, Slot
from normbench.clinical.structure.phrases import Phrases, Row
from normbench.clinical.structure.sections import SectionReader
from normbench.languages.clinical_profile import Profile


class StructureReader:
    def __init__(self, profile: Profile, drugs: Container[str] = ()) -> None:
        """`drugs` are known names in small letters. Others are found by where they stand."""
        self._sections = SectionReader(profile.structure, drugs)
        self._orders, self._measurements = OrderReader(profile, drugs), MeasurementReader(profile)
        self._before_people = Phrases.of(profile.structure.before_people)
        self._after_people = Phrases.of(profile.structure.after_people)

    def read(self, text: str) -> NoteStructure:
        rows = list(_rows(text))
        note = NoteStructure(*self._sections.read(rows), orders=[], measurements=[])
        for row in rows:
            orders = list(self._orders.read(row, note.section_at))
            # CR is a release form after a drug, while Cr is creatinine anywhere.
            forms = [order.release_form for order in orders if order.release_form]
            taken = {form.start for form in forms if form.text.isupper()}
            measurements = [m for m in self._measurements.read(row) if m.name.start not in taken]
            measured = {measurement.name.start for measurement in measurements}
            note.measurements.extend(measurements)
            note.orders.extend(
                order
                for order in orders
                if order.drug.start not in measured or order.ground == Ground.KNOWN
            )
            note.people.extend(self._people(row))
        return note

    def _people(self, row: Row) -> list[Part]:
        before, after = self._before_people, self._after_people
        places = {cue.stop for at in before.starts(row) if (cue := before.at(row, at))}
        places.update(at - 1 for at in after.starts(row) if after.at(row, at))
        return [row.part(at, at + 1) for at in sorted(places) if row.is_word(at)]

    def schedule(self, phrase: str) -> set[tuple[Slot, str]]:
        """The routes and frequencies that a phrase names, by meaning and without their numbers."""
        row, named, at = Row(phrase), set(), 0
        lists = ((Slot.FREQUENCY, self._orders.frequencies), (Slot.ROUTE, self._orders.routes))
        while at < len(row):
            stop = at + 1
            for slot, phrases in lists:
                if found := phrases.at(row, at):
                    named.add((slot, found.meaning))
                    stop = found.stop
                    break
            at = stop
        return named


def _rows(text: str) -> Iterator[Row]:
    start = 0
    for line in text.split("\n"):
        yield Row(text, start, start + len(line))
        start += len(line) + 1
