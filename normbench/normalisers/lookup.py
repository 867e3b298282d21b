"""The modern forms that each word had in training."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Self

from marisa_trie import BytesTrie

from normbench.core.pairs import Pair
from normbench.normalisers.base import Candidate
from normbench.normalisers.training_data import modern_counts

_FILE = "lookup.marisa"


class Lookup:
    """A word's value in the trie is its forms and their counts, best first, joined by tabs."""

    def __init__(self, trie: BytesTrie) -> None:
        self._trie = trie

    @classmethod
    def of(cls, pairs: Mapping[Pair, int]) -> Self:
        """Equal counts go to the form that is commoner over all, then by code point."""
        overall = modern_counts(pairs)
        cells: defaultdict[str, list[str]] = defaultdict(list)
        for word, form in sorted(pairs, key=lambda pair: (-pairs[pair], -overall[pair[1]], pair)):
            cells[word] += [form, str(pairs[word, form])]
        return cls(BytesTrie((word, "\t".join(row).encode()) for word, row in cells.items()))

    def counts(self, word: str) -> dict[str, int]:
        values = self._trie.get(word)
        cells = values[0].decode().split("\t") if values else []
        return dict(zip(cells[::2], map(int, cells[1::2]), strict=True))

    def pairs(self) -> dict[Pair, int]:
        words = self._trie.keys()
        return {(word, form): n for word in words for form, n in self.counts(word).items()}

    def candidates(self, word: str) -> list[Candidate]:
        counts = self.counts(word)
        # Half a count is kept back for forms not seen, so that one sighting is not certainty.
        total = sum(counts.values()) + 0.5
        return [Candidate(form, count / total) for form, count in counts.items()]

    def save(self, folder: Path) -> None:
        (folder / _FILE).write_bytes(self._trie.tobytes())

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(BytesTrie().frombytes((folder / _FILE).read_bytes()))
