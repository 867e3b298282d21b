"""The transducer as an OpenFst machine: export, and decoding by composition."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from normbench.core.arrays import offsets_of, owners_of
from normbench.core.errors import NormbenchError
from normbench.fst.beam import Outputs
from normbench.fst.transducer import Transducer
from normbench.lm.characters import symbol_name
from normbench.lm.ngram import BEGIN, END, ROOT, START, UNKNOWN

log = logging.getLogger(__name__)

EPSILON = 0
UNKNOWN_LABEL = 0xFFFD
"""Labels are code points; the replacement character stands for any that training lacked."""

_START_STATE, _FINAL_STATE = 0, 1


class _Arc(NamedTuple):
    source: int
    target: int
    input: int
    output: int
    cost: float


def import_pynini() -> ModuleType:
    try:
        import pynini
    except ImportError as error:
        raise NormbenchError(
            "This needs Pynini, which pip installs on Linux x86-64 only. "
            "Elsewhere, run: conda install -c conda-forge pynini"
        ) from error
    module: ModuleType = pynini
    return module


def _arcs(transducer: Transducer) -> Iterator[_Arc]:
    """A state for each history, back-off as epsilon arcs, and chains for longer outputs."""
    model = transducer.ngrams
    is_history = np.diff(model.first_child) > 0
    states = np.cumsum(is_history) + _FINAL_STATE
    next_state = int(states[-1]) + 1
    resting = np.arange(len(is_history))
    while not is_history[resting].all():
        resting = np.where(is_history[resting], resting, model.shorter[resting])
    state_of = states[resting].tolist()

    yield _Arc(_START_STATE, state_of[START], EPSILON, EPSILON, 0.0)
    for node in np.flatnonzero(is_history).tolist():
        if node != ROOT:
            cost = float(model.backoff_costs[node])
            yield _Arc(state_of[node], state_of[model.shorter[node]], EPSILON, EPSILON, cost)
    inputs = transducer.inputs.tolist()
    outputs = [[ord(char) for char in text] or [EPSILON] for text in transducer.outputs.strings()]
    inputs[UNKNOWN], outputs[UNKNOWN] = UNKNOWN_LABEL, [UNKNOWN_LABEL]
    symbols, costs = model.symbols.tolist(), model.costs.tolist()
    for node, history in enumerate(owners_of(model.first_child).tolist(), 1):
        source, symbol, cost = state_of[history], symbols[node], costs[node]
        if symbol == END:
            yield _Arc(source, _FINAL_STATE, EPSILON, EPSILON, cost)
        elif symbol != BEGIN:
            label = inputs[symbol]
            for output in outputs[symbol][:-1]:
                yield _Arc(source, next_state, label, output, cost)
                source, label, cost, next_state = next_state, EPSILON, 0.0, next_state + 1
            yield _Arc(source, state_of[node], label, outputs[symbol][-1], cost)


def _label_names(transducer: Transducer) -> dict[int, str]:
    codes = np.union1d(transducer.inputs[transducer.inputs > 0], transducer.outputs.codes)
    names = {code: symbol_name(chr(code)) for code in codes.tolist()}
    return {EPSILON: "<eps>", **names, UNKNOWN_LABEL: "<unk>"}


def build_machine(transducer: Transducer) -> Any:
    pynini = import_pynini()
    arcs = list(_arcs(transducer))
    machine = pynini.Fst()
    machine.add_states(1 + max(max(arc.source, arc.target) for arc in arcs))
    machine.set_start(_START_STATE)
    machine.set_final(_FINAL_STATE)
    for arc in arcs:
        machine.add_arc(arc.source, pynini.Arc(arc.input, arc.output, arc.cost, arc.target))
    return machine.arcsort("ilabel")


def export_machine(transducer: Transducer, folder: Path) -> None:
    """Write the text that `fstcompile` reads and, where Pynini is installed, the binary too."""
    names = _label_names(transducer)
    with (folder / "transducer.syms").open("w", encoding="utf-8", newline="\n") as symbols:
        symbols.writelines(f"{name}\t{label}\n" for label, name in names.items())
    with (folder / "transducer.att").open("w", encoding="utf-8", newline="\n") as text:
        text.writelines(
            f"{arc.source}\t{arc.target}\t{names[arc.input]}\t{names[arc.output]}\t{arc.cost:.6g}\n"
            for arc in _arcs(transducer)
        )
        text.write(f"{_FINAL_STATE}\n")
    try:
        table = import_pynini().SymbolTable.read_text(str(folder / "transducer.syms"))
    except NormbenchError as error:
        log.warning("Wrote the machine as text only, not as transducer.fst. %s", error)
        return
    table.set_name("characters")
    machine = build_machine(transducer).set_input_symbols(table).set_output_symbols(table)
    machine.write(str(folder / "transducer.fst"))


def best_outputs(
    machine: Any, word: str, limit: int, margin: float, token_type: str = "utf8"
) -> list[tuple[float, str]]:
    """The cheapest distinct outputs of any machine whose labels are code points, or bytes."""
    pynini = import_pynini()
    lattice = pynini.compose(pynini.accep(pynini.escape(word), token_type=token_type), machine)
    if lattice.num_states() == 0:
        return []
    lattice = pynini.prune(lattice, weight=margin).project("output").rmepsilon()
    best = pynini.shortestpath(lattice, nshortest=limit, unique=True, weight=margin)
    paths = best.paths(input_token_type=token_type, output_token_type=token_type)
    outputs = []
    while not paths.done():
        # A grammar of bytes may cut a letter in two.
        with suppress(UnicodeDecodeError):
            outputs.append((float(paths.weight()), paths.ostring()))
        paths.next()
    return sorted(outputs)


class OpenFstDecoder:
    """Finds the machine's true shortest paths, which the beam search approximates."""

    def __init__(self, transducer: Transducer, margin: float = 9.0) -> None:
        self._machine, self._margin = build_machine(transducer), margin
        self._known = {chr(code) for code in transducer.inputs.tolist() if code > 0}
        self._known.discard(chr(UNKNOWN_LABEL))

    def decode(self, words: Sequence[str], limit: int) -> Outputs:
        outputs = [self._decode_word(word, limit) for word in words]
        return Outputs(
            [form for found in outputs for _, form in found],
            np.array([cost for found in outputs for cost, _ in found]),
            offsets_of([len(found) for found in outputs]),
        )

    def _decode_word(self, word: str, limit: int) -> list[tuple[float, str]]:
        unknown = [char for char in word if char not in self._known]
        masked = "".join(char if char in self._known else chr(UNKNOWN_LABEL) for char in word)
        outputs = best_outputs(self._machine, masked, limit, self._margin)
        return [(cost, _unmask(form, unknown)) for cost, form in outputs]


def _unmask(form: str, unknown: list[str]) -> str:
    pieces = form.split(chr(UNKNOWN_LABEL), len(unknown))
    return "".join(piece + char for piece, char in zip(pieces, [*unknown, ""], strict=True))
