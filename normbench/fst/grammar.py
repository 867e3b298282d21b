"""A user's own Pynini or Thrax grammar, read from an FST or FAR file."""

import math
from pathlib import Path
from typing import Any, Self

from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.paths import as_path
from normbench.fst.openfst import EPSILON, best_outputs, import_pynini
from normbench.lm.characters import SPACE

_FILE = "grammar.fst"
_FST_MAGIC = bytes.fromhex("d6fdb27e")
_FAR_MAGICS = (bytes.fromhex("5cf3b27e"), bytes.fromhex("5c515600"))
_MARGIN = 10.0
# From here on, labels stand for symbols that a grammar made up, such as [BOS].
_GENERATED = 0xE000
_CONTINUATION_BYTES, _CONTROL_CHARACTERS = range(0x80, 0xC0), range(0x80, 0xA0)
_FIRST_LEAD_BYTES = (0xC0, 0xE0, 0xF0)


class Grammar:
    """Rewrites one lower-case word at a time. Its labels are bytes or code points."""

    def __init__(self, machine: Any) -> None:
        self._machine = machine.arcsort("ilabel")
        self._token_type = _token_type(machine)

    @classmethod
    def open(cls, source: str) -> Self:
        """`source` is a path, with `:RULE` after it to choose from an archive of several."""
        pynini = import_pynini()
        path, rule = as_path(source), ""
        if not path.exists() and ":" in path.name:
            name, _, rule = source.rpartition(":")
            path = as_path(name)
        try:
            with path.open("rb") as stream:
                magic = stream.read(4)
            if magic != _FST_MAGIC and magic not in _FAR_MAGICS:
                raise OSError(0, "it is neither an FST nor a FAR file")
            machine = pynini.Fst.read(str(path)) if magic == _FST_MAGIC else _member(path, rule)
        except OSError as error:
            raise NormbenchError(
                f"Cannot read the grammar {path}: {error.strerror or 'it is damaged'}. "
                "Give a file written by Pynini, thraxcompiler or fstcompile."
            ) from error
        if machine.arc_type() != "standard":
            machine = pynini.arcmap(machine, map_type="to_std")
        return cls(_without_symbol_tables(machine, path))

    def rewrite(self, word: str, limit: int) -> dict[str, float]:
        """The cheapest outputs with their costs; none if the grammar does not accept the word."""
        outputs = best_outputs(self._machine, word, limit, _MARGIN, self._token_type)
        return {form: cost for cost, form in outputs}

    def save(self, folder: Path) -> None:
        self._machine.write(str(folder / _FILE))

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(import_pynini().Fst.read(str(folder / _FILE)))


def _member(path: Path, rule: str) -> Any:
    machines = dict(import_pynini().Far(str(path)))
    if not rule and len(machines) == 1:
        (rule,) = machines
    if not rule:
        raise NormbenchError(
            f"The archive {path} holds these rules: {', '.join(machines) or 'none'}. "
            f"Name one, as in {path}:RULE."
        )
    if rule not in machines:
        raise unknown_name(f"rule of {path}", rule, machines)
    return machines[rule]


def _arcs(machine: Any) -> list[Any]:
    return [arc for state in machine.states() for arc in machine.arcs(state)]


def _labels(machine: Any) -> tuple[set[int], set[int]]:
    arcs = _arcs(machine)
    return {arc.ilabel for arc in arcs} - {EPSILON}, {arc.olabel for arc in arcs} - {EPSILON}


def _token_type(machine: Any) -> str:
    """Files do not record it, and labels below 256 may be bytes or letters such as ä and º."""
    labels = {label for side in _labels(machine) for label in side}
    if labels.isdisjoint(_CONTINUATION_BYTES) or any(256 <= n < _GENERATED for n in labels):
        return "utf8"
    machine = machine.copy().connect()
    if _spells_utf8(machine, "ilabel") and _spells_utf8(machine, "olabel"):
        return "byte"
    # An alphabet of all bytes spells anything. As code points, it would hold control characters.
    has_any_byte = not labels.isdisjoint(_CONTROL_CHARACTERS)
    return "byte" if has_any_byte and not _changes_lone_labels(machine) else "utf8"


def _changes_lone_labels(machine: Any) -> bool:
    """Whether the rules change what cannot be whole letters in bytes, such as 0xE9 alone."""
    changes = [(arc.ilabel, arc.olabel) for arc in _arcs(machine) if arc.ilabel != arc.olabel]
    read, written = ({change[side] for change in changes} for side in (0, 1))
    if not (read | written).isdisjoint(range(_FIRST_LEAD_BYTES[0], 0x100)):
        return (read | written).isdisjoint(_CONTINUATION_BYTES)
    # ä and ö share their lead byte, so one continuation byte may become another.
    return read.isdisjoint(_CONTINUATION_BYTES) != written.isdisjoint(_CONTINUATION_BYTES)


def _spells_utf8(machine: Any, side: str) -> bool:
    """Whether on every path each lead byte has its continuation bytes, and no other byte has."""
    pending = [(machine.start(), 0)] if machine.num_states() else []
    seen = set(pending)
    while pending:
        state, owed = pending.pop()
        if owed and float(machine.final(state)) != math.inf:
            return False
        for arc in machine.arcs(state):
            if (still_owed := _continuations_owed(getattr(arc, side), owed)) is None:
                return False
            if (step := (arc.nextstate, still_owed)) not in seen:
                seen.add(step)
                pending.append(step)
    return True


def _continuations_owed(label: int, before: int) -> int | None:
    """None if the byte cannot stand there."""
    if label == EPSILON or label >= _GENERATED:
        return before
    if label in _CONTINUATION_BYTES:
        return before - 1 if before else None
    return None if before else sum(label >= first for first in _FIRST_LEAD_BYTES)


def _without_symbol_tables(machine: Any, path: Path) -> Any:
    """Labels that a table numbers in its own way become code points."""
    tables = (machine.input_symbols(), machine.output_symbols())
    for side, table, labels in zip(("ipairs", "opairs"), tables, _labels(machine), strict=True):
        # Pynini and Thrax mark their own tables, whose labels need no translating, with stars.
        if table is None or table.name().startswith("**") or not labels:
            continue
        names = {label: table.find(label).replace(SPACE, " ") for label in labels}
        if longer := sorted(name for name in names.values() if len(name) != 1):
            raise NormbenchError(
                f"The grammar {path} has the symbol '{longer[0]}'. Use single characters only."
            )
        machine.relabel_pairs(**{side: [(label, ord(name)) for label, name in names.items()]})
    return machine.set_input_symbols(None).set_output_symbols(None)
