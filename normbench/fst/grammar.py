"""A user's own Pynini or Thrax grammar, read from an FST or FAR file."""

from pathlib import Path
from typing import Any, Self

from normbench.core.errors import NormbenchError, unknown_name
from normbench.fst.openfst import EPSILON, best_outputs, import_pynini
from normbench.lm.characters import SPACE

_FILE = "grammar.fst"
_FST_MAGIC = bytes.fromhex("d6fdb27e")
_FAR_MAGICS = (bytes.fromhex("5cf3b27e"), bytes.fromhex("5c515600"))
_MARGIN = 10.0
_FIRST_GENERATED_LABEL = 0xE000
_CONTINUATION_BYTES, _LEAD_BYTES = range(0x80, 0xC0), range(0xC2, 0xF5)


class Grammar:
    """Rewrites one lower-case word at a time. Its labels are bytes or code points."""

    def __init__(self, machine: Any) -> None:
        self._machine = machine.arcsort("ilabel")
        self._token_type = _token_type(machine)

    @classmethod
    def open(cls, source: str) -> Self:
        """`source` is a path, with `:RULE` after it to choose from an archive of several."""
        pynini = import_pynini()
        path, rule = Path(source), ""
        if not path.exists() and ":" in path.name:
            name, _, rule = source.rpartition(":")
            path = Path(name)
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


def _labels(machine: Any) -> tuple[set[int], set[int]]:
    arcs = [arc for state in machine.states() for arc in machine.arcs(state)]
    return {arc.ilabel for arc in arcs} - {EPSILON}, {arc.olabel for arc in arcs} - {EPSILON}


def _token_type(machine: Any) -> str:
    """Files do not record it, but only UTF-8 bytes come as leads with continuations."""
    labels = {label for side in _labels(machine) for label in side}
    are_bytes = (
        labels.isdisjoint(range(256, _FIRST_GENERATED_LABEL))
        and not labels.isdisjoint(_CONTINUATION_BYTES)
        and not labels.isdisjoint(_LEAD_BYTES)
    )
    return "byte" if are_bytes else "utf8"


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
