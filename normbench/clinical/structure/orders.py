"""Orders: a drug with its release form, dose, route and frequency. The drug need not be known."""

from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field

from normbench.clinical.structure.parts import Ground, Order, Part, Section
from normbench.clinical.structure.phrases import NUMBER, Found, Phrases, Row
from normbench.languages.clinical_profile import Profile

_DRUG_SECTIONS = frozenset({"medications", "allergies"})
_ITEM_OPENERS = frozenset([*",;:.-–•*·)/+&", ""])
_INNER_SIGNS = frozenset(",-–():@")
_MOST_LINKS = 2


@dataclass
class _Details:
    stop: int
    release_form: Part | None = None
    dose: Part | None = None
    route: Part | None = None
    frequencies: list[Part] = field(default_factory=list)
    has_preparation: bool = False


class OrderReader:
    def __init__(self, profile: Profile, drugs: Container[str]) -> None:
        cues = profile.structure
        self.routes, self.frequencies = Phrases.named(cues.routes), Phrases.named(cues.frequencies)
        self._drugs, self._numbers, self._periods = drugs, profile.numbers, profile.periods
        self._units = Phrases.of(cues.dose_units or profile.units)
        self._volumes, self._links = frozenset(cues.volumes), frozenset(cues.order_links)
        self._verbs = Phrases.of(cues.order_verbs)
        self._remarks = Phrases.of(cues.after_drugs)
        self._release_forms = Phrases.of(cues.release_forms)
        self._preparations = Phrases.of(cues.preparations)
        self._no_names = (
            profile.stop_words | profile.negations | profile.sides | profile.numbers | profile.units
        ).union(cues.not_drugs, cues.order_links)
        self._details = Phrases.of(
            [
                *(NUMBER, *profile.numbers, *cues.release_forms, *cues.preparations),
                *(phrase for name, some in cues.routes.items() for phrase in (name, *some)),
                *(phrase for name, some in cues.frequencies.items() for phrase in (name, *some)),
            ]
        )

    def read(self, row: Row, section_at: Callable[[int], Section | None]) -> Iterator[Order]:
        in_verbs, after_verbs = set[int](), set[int]()
        for at in self._verbs.starts(row):
            if verb := self._verbs.at(row, at):
                in_verbs.update(range(at, verb.stop))
                after_verbs.add(self._name_after(row, verb.stop))
        after_doses = {
            self._name_after(row, at): at
            for at, key in enumerate(row.keys)
            if key == NUMBER and self._dose(row, at)
        }
        before_details = {at - back for at in self._details.starts(row) for back in (1, 2, 3)}
        remarked = {at - 1 for at in self._remarks.starts(row) if self._remarks.at(row, at)}
        free = 0
        for at, key in enumerate(row.keys):
            if at < free or key in self._no_names or not key[0].isalpha() or at in in_verbs:
                continue
            ground = None
            if key in self._drugs:
                ground = Ground.KNOWN
            elif self._is_list_item(row, at, section_at):
                ground = Ground.LIST
            elif at in after_verbs or after_doses.get(at, -1) >= free:
                ground = Ground.VERB
            elif at in remarked:
                ground = Ground.SCHEDULE
            elif at not in before_details:
                continue
            if found := self._order_at(row, at, ground):
                order, stop = found
                if after_doses.get(at, -1) >= free and not order.dose:
                    before = self._read_details(row, after_doses[at], is_order=True)
                    order = order._replace(dose=before.dose, route=order.route or before.route)
                free = stop
                if at in after_verbs and self._goes_on(row, free):
                    after_verbs.add(self._name_after(row, free + 1))
                yield order

    def _goes_on(self, row: Row, at: int) -> bool:
        """`Start A, B and C`"""
        return row.key(at) in (",", "+", "&", "/") or row.key(at) in self._links

    def _name_after(self, row: Row, at: int) -> int:
        """Where the drug stands in `start`, `started on`, `start 5 mg of` or `start oral`."""
        if row.key(at) == ":" or row.key(at) in self._links:
            at += 1
        if dose := self._dose(row, at):
            at = dose + 1 if row.key(dose) in self._links else dose
        before_name = self.routes.at(row, at) or self._preparations.at(row, at)
        return before_name.stop if before_name else at

    def _is_list_item(self, row: Row, at: int, section_at: Callable[[int], Section | None]) -> bool:
        section = section_at(row.pieces[at].start)
        if not section or section.kind not in _DRUG_SECTIONS:
            return False
        is_first = at > 0 and row.pieces[at - 1].end <= section.start
        return is_first or row.key(at - 1) in _ITEM_OPENERS or row.key(at - 1) in self._links

    def _order_at(self, row: Row, at: int, ground: Ground | None) -> tuple[Order, int] | None:
        if ground != Ground.KNOWN and self._is_cue(row, at):
            return None
        stop = self._end_of_name(row, at)
        details = self._read_details(row, stop, is_order=ground is not None)
        if details.stop == stop and self._is_second_name(row, at, stop):
            longer = self._end_of_name(row, stop)
            more = self._read_details(row, longer, is_order=ground is not None)
            if more.dose:
                stop, details = longer, more
        if details.dose and ground != Ground.KNOWN:
            ground = Ground.DOSE
        elif not ground and (details.route or details.frequencies or details.has_preparation):
            ground = Ground.SCHEDULE
        if not ground:
            return None
        parts = (details.release_form, details.dose, details.route, tuple(details.frequencies))
        return Order(row.part(at, stop), ground, *parts), details.stop

    def _is_cue(self, row: Row, at: int) -> bool:
        lists = (self._verbs, self.routes, self.frequencies, self._preparations)
        is_unit = row.key(at - 1) == NUMBER and self._units.at(row, at)
        return bool(is_unit) or any(phrases.at(row, at) for phrases in lists)

    def _end_of_name(self, row: Row, at: int) -> int:
        """B12 is one name, but amoxicillin500mg is a name and a dose."""
        stop = at + 1
        if row.key(stop) == NUMBER and row.touches(stop) and not self._dose(row, stop):
            stop += 1
        return stop

    def _is_second_name(self, row: Row, first: int, at: int) -> bool:
        """`Trelegy Ellipta` and `metoprolol tartrate`, but not `tried Lopid`."""
        if not row.is_word(at) or row.key(at) in self._no_names or self._is_cue(row, at):
            return False
        if row.key(first) in self._drugs:
            return True
        is_capitalised = all(row.part(n, n + 1).text[0].isupper() for n in (first, at))
        return is_capitalised and row.key(at) not in self._drugs

    def _read_details(self, row: Row, at: int, is_order: bool) -> _Details:
        """What follows a name. Unless it `is_order` on other grounds, nothing may come between."""
        details, links = _Details(stop=at), 0
        if self._release_forms.at(row, at) and not row.part(at, at + 1).text.istitle():
            # A bare number will do for a dose in `Sinemet CR 50/200`.
            is_order = is_order or row.part(at - 1, at).text.istitle()
        while at < len(row) and links <= _MOST_LINKS:
            if stop := self._take_detail(row, at, details, is_order, is_adjacent=not links):
                at = details.stop = stop
                links = 0
            elif self._is_link(row, at, is_order or bool(details.dose)):
                at, links = at + 1, links + 1
            else:
                break
        return details

    def _take_detail(
        self, row: Row, at: int, details: _Details, is_order: bool, is_adjacent: bool
    ) -> int:
        """Add the detail that starts here, and say where it stops; 0 if there is none."""
        if is_adjacent and not details.release_form and (found := self._release_forms.at(row, at)):
            details.release_form = row.part(at, found.stop)
        elif found := self.frequencies.at(row, at):
            details.frequencies.append(_with_meaning(row, at, found))
        elif stop := self._dose(row, at):
            details.dose = details.dose or row.part(at, stop)
            return stop
        elif not details.route and (found := self._route(row, at)):
            details.route = _with_meaning(row, at, found)
        elif found := self._preparations.at(row, at):
            details.has_preparation = True
        elif row.key(at) == NUMBER and is_adjacent and not details.dose:
            is_period = row.key(at + 1) in self._periods
            is_strength = self._is_timed(row, at + 1) or self._dose(row, at + 1)
            if is_strength or (is_order and not is_period):
                details.dose = row.part(at, at + 1)
                return at + 1
        return found.stop if found else 0

    def _is_link(self, row: Row, at: int, is_order: bool) -> bool:
        key = row.key(at)
        if not is_order:
            return key in "(:" and bool(self._dose(row, at + 1))
        has_dose = bool(self._dose(row, at + 1))
        if has_dose and row.key(self._name_after(row, at + 1)) in self._drugs:
            return False  # in `A and 5 mg of B` the dose is B's
        if key == ",":
            return bool(has_dose or self.routes.at(row, at + 1) or self._is_timed(row, at + 1))
        return key in _INNER_SIGNS or key in self._links

    def _is_timed(self, row: Row, at: int) -> bool:
        return self.frequencies.at(row, at) is not None

    def _route(self, row: Row, at: int) -> Found | None:
        """`PR 72` is a pulse."""
        found = self.routes.at(row, at)
        if found and row.key(found.stop) == NUMBER:
            return found if self._dose(row, found.stop) or self._is_timed(row, found.stop) else None
        return found

    def _dose(self, row: Row, at: int) -> int:
        """Where a dose that starts here stops; 0 if there is none."""
        is_number = row.key(at) == NUMBER or row.key(at) in self._numbers
        if not is_number or not (unit := self._units.at(row, at + 1)):
            return 0
        stop = unit.stop
        while row.key(stop) == "/":
            if row.key(stop + 1) in self._volumes:
                return 0
            if self._is_timed(row, stop):
                break
            per = stop + 2 if row.key(stop + 1) == NUMBER else stop + 1
            if not row.is_word(per):
                break
            stop = per + 1
        return stop


def _with_meaning(row: Row, first: int, found: Found) -> Part:
    """`every # hours` gets its number."""
    meaning = found.meaning
    for at in range(first, found.stop):
        if row.key(at) == NUMBER:
            meaning = meaning.replace(NUMBER, row.part(at, at + 1).text, 1)
    return row.part(first, found.stop, meaning)
