"""What beam searches share: a short list of partial outputs, cheapest first."""

import numpy as np

from normbench.core.arrays import Records
from normbench.core.kernels import inlined

HYPOTHESIS = np.dtype(
    [("cost", "f8"), ("output_hash", "i8"), ("node", "i4"), ("symbol", "i4"), ("previous", "i8")]
)


@inlined
def hash_after(output_hash: int, code: int) -> int:
    return output_hash * 1000003 + code


@inlined
def admit(
    beam: Records, size: int, cost: float, output_hash: int, node: int, symbol: int, previous: int
) -> int:
    """Insert in order of cost, in place of a dearer twin or, when full, of the dearest."""
    slot = 0
    while slot < size and (beam[slot]["output_hash"] != output_hash or beam[slot]["node"] != node):
        slot += 1
    if slot == size and size < len(beam):
        size += 1
    else:
        slot = min(slot, size - 1)
        if beam[slot]["cost"] <= cost:
            return size
    while slot > 0 and beam[slot - 1]["cost"] > cost:
        beam[slot] = beam[slot - 1]
        slot -= 1
    entry = beam[slot]
    entry["cost"], entry["output_hash"], entry["node"] = cost, output_hash, node
    entry["symbol"], entry["previous"] = symbol, previous
    return size
