"""Arrays, lists of arrays, strings and keys in files that are mapped rather than read."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import marisa_trie
import numpy as np

from normbench.core.arrays import Ints, Packed, offsets_of


def packed(lists: Sequence[Sequence[int]]) -> Packed:
    offsets = offsets_of(np.fromiter(map(len, lists), np.int64, len(lists)))
    return Packed(np.fromiter(chain.from_iterable(lists), np.int32, offsets[-1]), offsets)


def grouped(keys: Ints, values: Ints, size: int) -> Packed:
    """For each key below `size`, its values in their given order."""
    order = np.argsort(keys, kind="stable")
    return Packed(values[order].astype(np.int32), offsets_of(np.bincount(keys, minlength=size)))


def part(lists: Packed, number: int) -> Ints:
    return lists.codes[lists.offsets[number] : lists.offsets[number + 1]]


def gather(lists: Packed, numbers: Ints) -> Packed:
    """Like `Packed.take`, in a time that does not grow with the lists left behind."""
    starts = lists.offsets[numbers]
    lengths = lists.offsets[numbers + 1] - starts
    offsets = offsets_of(lengths)
    places = np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)
    return Packed(lists.codes[places], offsets)


class Strings:
    def __init__(self, content: Packed) -> None:
        self._content = content

    def __getitem__(self, number: int) -> str:
        return part(self._content, number).tobytes().decode()

    def __len__(self) -> int:
        return len(self._content.offsets) - 1


class Keyed:
    """From a string to a list of numbers."""

    def __init__(self, trie: Any, lists: Packed) -> None:
        self._trie, self._lists = trie, lists

    def __getitem__(self, key: str) -> Ints:
        number = self._trie.get(key)
        return self._lists.codes[:0] if number is None else part(self._lists, number)

    def __contains__(self, key: str) -> bool:
        return key in self._trie


class Shelf:
    """A folder of named tables."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def put_array(self, name: str, array: Any) -> None:
        np.save(self._folder / f"{name}.npy", array)

    def array(self, name: str) -> Any:
        return np.asarray(np.load(self._folder / f"{name}.npy", mmap_mode="r", allow_pickle=False))

    def put_lists(self, name: str, lists: Packed) -> None:
        narrow = lists.offsets[-1] <= np.iinfo(np.int32).max
        self.put_array(name, lists.codes)
        self.put_array(f"{name}.offsets", lists.offsets.astype(np.int32 if narrow else np.int64))

    def lists(self, name: str) -> Packed:
        return Packed(self.array(name), self.array(f"{name}.offsets"))

    def put_strings(self, name: str, strings: Iterable[str]) -> None:
        encoded = [string.encode() for string in strings]
        offsets = offsets_of(np.fromiter(map(len, encoded), np.int64, len(encoded)))
        self.put_lists(name, Packed(np.frombuffer(b"".join(encoded), np.uint8), offsets))

    def strings(self, name: str) -> Strings:
        return Strings(self.lists(name))

    def put_trie(self, name: str, keys: Iterable[str]) -> Any:
        """The trie numbers its keys from 0."""
        trie = marisa_trie.Trie(keys)
        (self._folder / f"{name}.marisa").write_bytes(trie.tobytes())
        return trie

    def trie(self, name: str) -> Any:
        return marisa_trie.Trie().frombytes((self._folder / f"{name}.marisa").read_bytes())

    def put_keyed(self, name: str, keys: Sequence[str], values: Ints) -> None:
        trie = self.put_trie(name, keys)
        numbers = np.fromiter(map(trie.__getitem__, keys), np.int64, len(keys))
        self.put_lists(name, grouped(numbers, values, len(trie)))

    def keyed(self, name: str) -> Keyed:
        return Keyed(self.trie(name), self.lists(name))
