"""The shortlists of recent words, since most of any text repeats them."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from normbench.core.arrays import offsets_of
from normbench.normalisers.hybrid.table import Table

_CAPACITY = 20_000


class ShortlistMemory:
    """Bounded, so that a text of any length takes the same memory."""

    def __init__(self, compute: Callable[[Sequence[str]], Table]) -> None:
        self._compute, self._lock = compute, threading.Lock()
        self._width = 0
        # Features are kept as bytes, which are smaller than arrays and quicker to join.
        self._recent = OrderedDict[str, tuple[Sequence[str], bytes]]()

    def shortlists(self, words: Sequence[str]) -> Table:
        """The table of these distinct words, of which there is at least one."""
        with self._lock:
            if new := [word for word in words if word not in self._recent]:
                self._remember(self._compute(new))
            entries = [self._recent[word] for word in words]
            for word in words:
                self._recent.move_to_end(word)
            while len(self._recent) > _CAPACITY:
                self._recent.popitem(last=False)
        features = np.frombuffer(bytearray().join([rows for _, rows in entries]), np.float32)
        return Table(
            words,
            [form for forms, _ in entries for form in forms],
            offsets_of([len(forms) for forms, _ in entries]),
            features.reshape(-1, self._width),
        )

    def _remember(self, table: Table) -> None:
        self._width = table.features.shape[1]
        for word, (start, end) in zip(table.words, pairwise(table.offsets.tolist()), strict=True):
            self._recent[word] = table.forms[start:end], table.features[start:end].tobytes()
