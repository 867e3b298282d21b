"""A cache of what was used last, bounded by the sizes of its values."""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


class Recent(Generic[_Key, _Value]):
    def __init__(self, capacity: int) -> None:
        self._entries = OrderedDict[_Key, tuple[_Value, int]]()
        self._room = capacity

    def get(self, key: _Key) -> _Value | None:
        if key not in self._entries:
            return None
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def put(self, key: _Key, value: _Value, size: int) -> None:
        self.discard(key)
        while self._entries and self._room < size:
            self.discard(next(iter(self._entries)))
        self._entries[key] = value, size
        self._room -= size

    def discard(self, key: _Key) -> None:
        if key in self._entries:
            self._room += self._entries.pop(key)[1]

    def items(self) -> list[tuple[_Key, _Value]]:
        """The latest first."""
        return [(key, value) for key, (value, _) in reversed(self._entries.items())]
