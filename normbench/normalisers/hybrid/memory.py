"""The shortlists of recent words, since most of any text repeats them."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from normbench.normalisers.hybrid.table import Table

_CAPACITY = 20_000


class ShortlistMemory:
    """Bounded, so that a text of any length takes the same memory."""

    def __init__(self, compute: Callable[[Sequence[str]], Table]) -> None:
        self._compute, self._lock = compute, threading.Lock()
        self._table: Table | None = None
        self._numbers: dict[str, int] = {}
        self._uses = np.zeros(0)

    def shortlists(self, words: Sequence[str]) -> Table:
        """The table of these distinct words."""
        with self._lock:
            new = [word for word in words if word not in self._numbers]
            if self._table is None:
                self._table = self._compute(new)
            elif new:
                self._table = Table.stack([self._table, self._compute(new)])
            self._numbers.update({word: number for number, word in enumerate(new, len(self._uses))})
            self._uses = np.append(self._uses, np.zeros(len(new)))
            numbers = np.array([self._numbers[word] for word in words], np.int64)
            self._uses[numbers] += 1
            wanted = self._table.select(numbers)
            if len(self._uses) > _CAPACITY:
                self._forget_the_rare(self._table)
            return wanted

    def _forget_the_rare(self, table: Table) -> None:
        kept = np.argsort(self._uses, kind="stable")[-_CAPACITY * 3 // 4 :]
        # Old uses fade, or the words of an earlier document would stay for good.
        self._table, self._uses = table.select(kept), self._uses[kept] / 2
        self._numbers = {word: number for number, word in enumerate(self._table.words)}
