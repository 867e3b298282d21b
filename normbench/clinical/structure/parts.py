"""What the structure of a note is made of. Offsets count code points of the whole note."""

from bisect import bisect_right
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple


class Slot(StrEnum):
    HEADING = "heading"
    DRUG = "drug"
    RELEASE_FORM = "release_form"
    DOSE = "dose"
    ROUTE = "route"
    FREQUENCY = "frequency"
    LAB = "lab"
    VITAL = "vital"
    PERSON = "person"


class Ground(StrEnum):
    """Why a word is taken for a drug, the surest reason first."""

    KNOWN = "known"
    DOSE = "dose"
    LIST = "list"
    VERB = "verb"
    """It follows a verb such as `start`, or a dose."""
    SCHEDULE = "schedule"
    """Only a route, frequency, preparation or remark follows, as it may follow `vomiting`."""


class Part(NamedTuple):
    start: int
    end: int
    text: str
    meaning: str = ""
    """Of a route or a frequency, in the plug-in's words: `twice a day` for BD and for b.i.d."""


class Section(NamedTuple):
    kind: str
    """A key of the plug-in's `[headings]`, or `other`."""
    heading: Part
    start: int
    """Where the text under the heading starts."""
    end: int


class Order(NamedTuple):
    drug: Part
    ground: Ground
    release_form: Part | None = None
    dose: Part | None = None
    route: Part | None = None
    frequencies: tuple[Part, ...] = ()
    """There are two in `q6h prn`."""


class Measurement(NamedTuple):
    kind: Slot
    """LAB or VITAL."""
    name: Part
    value: Part


@dataclass(frozen=True)
class NoteStructure:
    """Each list is in the order of the note."""

    headings: list[Part]
    """With those that open no section of their own, like `Chest:` in an examination."""
    sections: list[Section]
    orders: list[Order]
    measurements: list[Measurement]
    people: list[Part] = field(default_factory=list)
    """The words that stand where a person or a team does."""

    def section_at(self, offset: int) -> Section | None:
        """The section whose text holds this offset."""
        number = bisect_right(self.sections, offset, key=lambda section: section.start) - 1
        return self.sections[number] if number >= 0 and offset < self.sections[number].end else None

    def order_at(self, offset: int) -> Order | None:
        """The order whose drug's name holds this offset."""
        number = bisect_right(self.orders, offset, key=lambda order: order.drug.start) - 1
        return (
            self.orders[number] if number >= 0 and offset < self.orders[number].drug.end else None
        )

    @cached_property
    def slots(self) -> list[tuple[Part, Slot]]:
        """Where two share a place, the later in this list is the surer."""
        slots = [(person, Slot.PERSON) for person in self.people]
        for order in self.orders:
            slots.append((order.drug, Slot.DRUG))
            if order.ground != Ground.SCHEDULE:
                details = [
                    (order.release_form, Slot.RELEASE_FORM),
                    (order.dose, Slot.DOSE),
                    (order.route, Slot.ROUTE),
                    *((frequency, Slot.FREQUENCY) for frequency in order.frequencies),
                ]
                slots += [(part, slot) for part, slot in details if part]
        slots += [(measurement.name, measurement.kind) for measurement in self.measurements]
        return slots + [(heading, Slot.HEADING) for heading in self.headings]
