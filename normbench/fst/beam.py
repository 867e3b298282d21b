"""Decoding the transducer by compiled beam search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, Records, as_index, lower_bound
from normbench.core.kernels import kernel, lean_kernel, python_when_small
from normbench.fst.hypotheses import HYPOTHESIS, admit, hash_after
from normbench.fst.transducer import Transducer
from normbench.lm.ngram import END, ROOT, START, UNKNOWN, advance


class Outputs(NamedTuple):
    """The outputs for word `i`, cheapest first, are `forms[offsets[i]:offsets[i + 1]]`."""

    forms: list[str]
    costs: Floats
    offsets: Ints


class BeamDecoder:
    def __init__(self, transducer: Transducer, width: int = 18, margin: float = 9.0) -> None:
        """Keep `width` hypotheses at most, none of them `margin` dearer than the best."""
        self._transducer, self._width, self._margin = transducer, width, margin

    def decode(self, words: Sequence[str], limit: int) -> Outputs:
        packed = Packed.of(words)
        beams = np.zeros((packed.lengths.max(initial=0) + 2, self._width), HYPOTHESIS)
        longest_output = int(self._transducer.outputs.lengths.max(initial=1))
        codes = np.empty(len(packed.codes) * limit * longest_output, np.int32)
        form_offsets, costs, offsets = _decode(
            self._transducer, packed, limit, self._margin, beams, codes
        )
        return Outputs(Packed(codes[: form_offsets[-1]], form_offsets).strings(), costs, offsets)


@python_when_small("words", seconds_each=1e-3)
@kernel
def _decode(
    transducer: Transducer, words: Packed, limit: int, margin: float, beams: Records, codes: Ints
) -> tuple[Ints, Floats, Ints]:
    word_count = len(words.offsets) - 1
    offsets = np.zeros(word_count + 1, np.int64)
    form_offsets, costs = np.zeros(word_count * limit + 1, np.int64), np.zeros(word_count * limit)
    offered = np.full(len(transducer.inputs), -1, np.int64)
    found = 0
    for index in range(word_count):
        word = words.codes[words.offsets[index] : words.offsets[index + 1]]
        beams[0, 0]["node"], size = START, as_index(1)
        for step in range(len(word)):
            size = _extend(
                transducer, word[step], beams[step, :size], beams[step + 1], margin, offered
            )
        size = _finish(transducer, beams[len(word), :size], beams[len(word) + 1])
        for rank in range(min(size, limit)):
            final = beams[len(word) + 1, rank]
            if final["cost"] > beams[len(word) + 1, 0]["cost"] + margin:
                break
            end = _spell(
                transducer.outputs, word, beams, final["previous"], codes, form_offsets[found]
            )
            costs[found], form_offsets[found + 1] = final["cost"], end
            found += 1
        offsets[index + 1] = found
    return form_offsets[: found + 1], costs[:found], offsets


@lean_kernel
def _extend(
    transducer: Transducer,
    char: int,
    beam: Records,
    extended: Records,
    margin: float,
    offered: Ints,
) -> int:
    """Fill `extended` with the best ways to read `char` after `beam`, and count them."""
    inputs, outputs, model = transducer
    first = lower_bound(inputs, 0, len(inputs), char)
    last = lower_bound(inputs, first, len(inputs), char + 1)
    if first == last:
        first, last = UNKNOWN, UNKNOWN + 1
    for symbol in range(first, last):
        offered[symbol] = -1
    size, ceiling = 0, np.inf
    for previous in range(len(beam)):
        node, base = beam[previous]["node"], beam[previous]["cost"]
        while base < ceiling:
            end = as_index(model.first_child[node + 1])
            child = lower_bound(model.symbols, as_index(model.first_child[node]), end, first)
            while child < end and model.symbols[child] < last:
                symbol, cost = model.symbols[child], base + model.costs[child]
                # Backing off is only for symbols that the longer history has not seen.
                if offered[symbol] != previous and cost < ceiling:
                    output_hash = beam[previous]["output_hash"]
                    for position in range(outputs.offsets[symbol], outputs.offsets[symbol + 1]):
                        output_hash = hash_after(output_hash, outputs.codes[position])
                    if symbol == UNKNOWN:
                        output_hash = hash_after(output_hash, char)
                    size = admit(extended, size, cost, output_hash, child, symbol, previous)
                    ceiling = extended[0]["cost"] + margin
                    if size == len(extended):
                        ceiling = min(ceiling, extended[size - 1]["cost"])
                offered[symbol] = previous
                child += 1
            if node == ROOT:
                break
            base += model.backoff_costs[node]
            node = model.shorter[node]
    while extended[size - 1]["cost"] > ceiling:
        size -= 1
    return size


@lean_kernel
def _finish(transducer: Transducer, beam: Records, finished: Records) -> int:
    size = 0
    for previous in range(len(beam)):
        hypothesis = beam[previous]
        _, cost = advance(transducer.ngrams, as_index(hypothesis["node"]), END)
        total = hypothesis["cost"] + cost
        size = admit(finished, size, total, hypothesis["output_hash"], ROOT, END, previous)
    return size


@lean_kernel
def _spell(outputs: Packed, word: Ints, beams: Records, rank: int, codes: Ints, start: int) -> int:
    """Write the output of a complete hypothesis into `codes` from `start`; return its end."""
    end = start
    for step in range(len(word), 0, -1):
        symbol, rank = beams[step, rank]["symbol"], beams[step, rank]["previous"]
        if symbol == UNKNOWN:
            codes[end] = word[step - 1]
            end += 1
        for position in range(outputs.offsets[symbol + 1] - 1, outputs.offsets[symbol] - 1, -1):
            codes[end] = outputs.codes[position]
            end += 1
    for step in range((end - start) // 2):
        codes[start + step], codes[end - 1 - step] = codes[end - 1 - step], codes[start + step]
    return end
