"""Lab values and vital signs: a listed name with a value after it."""

from collections.abc import Iterator

from normbench.clinical.structure.parts import Measurement, Slot
from normbench.clinical.structure.phrases import NUMBER, Phrases, Row
from normbench.languages.clinical_profile import Profile

_SIGNS = frozenset(":=-–<>≤≥~")
_MOST_LINKS = 2


class MeasurementReader:
    def __init__(self, profile: Profile) -> None:
        cues = profile.structure
        self._names = Phrases({Slot.LAB: cues.labs, Slot.VITAL: cues.vitals})
        self._results, self._links = Phrases.of(cues.results), _SIGNS.union(cues.value_links)
        self._volumes = frozenset(cues.volumes)
        self._units = profile.units | profile.units_after_numbers
        # `Ca 500 mg` is an order and `Ca 3 dagar` a time.
        self._other_units = Phrases.of([*cues.dose_units, *profile.periods])

    def read(self, row: Row) -> list[Measurement]:
        found = list(self._all(row))
        # Alone, `T 12` may be a vertebra.
        if len(found) == 1 and len(found[0].name.text) == 1 and found[0].kind == Slot.VITAL:
            return []
        return found

    def _all(self, row: Row) -> Iterator[Measurement]:
        free = 0
        for first in self._names.starts(row):
            name = self._names.at(row, first)
            if first < free or not name or self._is_unit(row, first):
                continue
            at = name.stop
            while row.key(at) in self._links and at < name.stop + _MOST_LINKS:
                at += 1
            if stop := self._value(row, at, Slot(name.meaning)):
                if at == first + 1 and row.touches(at) and len(row.key(first)) == 1:
                    continue  # a code: T4, P2
                free = stop
                yield Measurement(
                    Slot(name.meaning), row.part(first, name.stop), row.part(at, stop)
                )

    def _is_unit(self, row: Row, at: int) -> bool:
        """The `mg` of `5 mg 2 times`, which in `K 4.1 Mg 2.0` is magnesium."""
        is_placed = row.key(at - 1) in (NUMBER, "/") and row.key(at) in self._units
        return is_placed and row.part(at, at + 1).text.islower()

    def _value(self, row: Row, at: int, kind: Slot) -> int:
        """Where a value that starts here stops; 0 if there is none."""
        if row.key(at) != NUMBER:
            result = self._results.at(row, at)
            return result.stop if result else 0
        stop = at + 1
        if row.is_word(stop) and row.key(stop + 1) == "/" and row.key(stop + 2) in self._volumes:
            return stop + 3
        if row.key(stop) == "%":
            return stop + 1
        if (
            self._names.at(row, stop)
            and row.key(stop + 1) == NUMBER
            and not self._is_unit(row, stop)
        ):
            return stop
        if self._other_units.at(row, stop):
            return 0
        return stop + 1 if kind == Slot.VITAL and row.key(stop) in self._units else stop
