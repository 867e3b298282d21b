"""Abbreviations and their senses, merged from several tables."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Self

from normbench.core.model_folder import read_json, write_json

ITSELF = ""
"""The sense of an abbreviation that is really an ordinary word."""

_STARTER_WEIGHT, _LEAST_SEEN, _NEVER_SEEN = 0.5, 0.02, 1e-4
_SHORT_IF_COUNTED, _SHORT_IF_LISTED = 500, 1500
"""Tables of up to so many rows are taken for local usage."""
_LEAST_USUAL = 1e-3
_WORD = re.compile(r"[^\W_]+")


class Entry(NamedTuple):
    """One row of a table."""

    abbreviation: str
    sense: str
    frequency: float | None = None
    cues: tuple[str, ...] = ()
    """Words that speak for this sense when they stand nearby."""


class Sense(NamedTuple):
    text: str
    weight: float
    """Its share in each table, summed over the tables by how far each is trusted."""
    cues: tuple[str, ...] = ()
    listings: tuple[tuple[str, float], ...] = ()
    """How the starter inventory and the short ones write the abbreviation, with each one's weight.

    These were made for the notes at hand, while a long inventory lists whatever was ever seen.
    """
    counted: float = 0.0
    """The part of its weight that comes from tables with frequencies."""

    @property
    def listed_weight(self) -> float:
        return sum(weight for _, weight in self.listings)

    @property
    def needs_cue(self) -> bool:
        """Whether it is listed with the frequency 0."""
        return bool(self.listings) and self.listed_weight < _LEAST_USUAL


def key_of(abbreviation: str) -> str:
    """Case, dots and the spaces after dots do not count: `O. s.`, `o.s.` and `os` are one."""
    folded = unicodedata.normalize("NFKC", abbreviation).lower()
    return " ".join(folded.replace(". ", "").replace(".", "").split())


def is_in_capitals(abbreviation: str) -> bool:
    """As are PT, LFTs and PMHx, but not Pt or eGFR."""
    return abbreviation.isupper() or (abbreviation[:2].isalpha() and abbreviation[:2].isupper())


def words_of(sense: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(unicodedata.normalize("NFC", sense.lower())))


class Inventory(Mapping[str, Sequence[Sense]]):
    """From `key_of` an abbreviation to its senses, the likeliest first."""

    def __init__(self, senses: Mapping[str, Sequence[Sense]]) -> None:
        self._senses = dict(senses)

    @classmethod
    def merge(cls, tables: Sequence[Sequence[Entry]], starter: Sequence[Entry] = ()) -> Self:
        trusts = [_trust(table) for table in tables if table]
        scale = 1 / min(max(trusts, default=1.0), 1.0)
        weighted = zip(filter(None, tables), (trust * scale for trust in trusts), strict=True)
        merged: defaultdict[str, dict[tuple[str, ...], Sense]] = defaultdict(dict)
        for table, trust in [(starter, _STARTER_WEIGHT), *weighted]:
            is_counted = _is_counted(table)
            longest = _SHORT_IF_COUNTED if is_counted else _SHORT_IF_LISTED
            is_local = table is starter or len(table) <= longest
            for key, entry, share in _shares(table):
                is_itself = entry.sense == ITSELF or key_of(entry.sense) == key
                words = words_of(entry.sense)
                # `ST segment` explains ST, but cannot stand in its place.
                words = () if is_itself or key in words else words
                old = merged[key].get(words) or Sense(entry.sense if words else ITSELF, 0.0)
                weight = trust * share
                written = entry.sense if is_itself and entry.sense else entry.abbreviation
                merged[key][words] = Sense(
                    old.text,
                    old.weight + weight,
                    old.cues + entry.cues,
                    (*old.listings, (written, weight)) if is_local else old.listings,
                    old.counted + weight if is_counted else old.counted,
                )
        return cls(
            {
                key: sorted(senses.values(), key=lambda sense: -sense.weight)
                for key, senses in merged.items()
                if any(senses)
            }
        )

    def senses(self, abbreviation: str) -> list[str]:
        """The long forms of an abbreviation, however it is written."""
        return [sense.text for sense in self.get(key_of(abbreviation), ()) if sense.text]

    def wholes(self) -> set[str]:
        """The keys to read as one word. `DVT/PE` in a long inventory must not hide DVT and PE."""
        listed = {key for key, senses in self.items() if any(sense.listings for sense in senses)}
        parts = {key for key in listed if len(key) > 1}
        return listed | {key for key in self if parts.isdisjoint(_WORD.findall(key))}

    def __getitem__(self, key: str) -> Sequence[Sense]:
        return self._senses[key]

    def __contains__(self, key: object) -> bool:
        return key in self._senses

    def __iter__(self) -> Iterator[str]:
        return iter(self._senses)

    def __len__(self) -> int:
        return len(self._senses)

    def save(self, path: Path) -> None:
        write_json(path, self._senses)

    @classmethod
    def load(cls, path: Path) -> Self:
        stored = read_json(path).items()
        return cls({key: [_stored_sense(*sense) for sense in senses] for key, senses in stored})


def _stored_sense(
    text: str,
    weight: float,
    cues: list[str],
    listings: Iterable[tuple[str, float]] = (),
    counted: float = 0.0,
) -> Sense:
    """Version 1 stored only the first three."""
    pairs = tuple((written, share) for written, share in listings)
    return Sense(text, weight, tuple(cues), pairs, counted)


def _is_counted(table: Sequence[Entry]) -> bool:
    return any(entry.frequency is not None for entry in table)


def _trust(table: Sequence[Entry]) -> float:
    """Counted senses were seen in notes; a short list is local usage; a long one lists anything."""
    if _is_counted(table):
        return 1.0
    return float(4 * min(1.0, 100 / len(table)) ** 1.5)


def _floored(frequency: float) -> float:
    """A sense that was seen at all outweighs those that are merely listed."""
    return max(frequency, _LEAST_SEEN) if frequency else _NEVER_SEEN


def _shares(table: Iterable[Entry]) -> Iterator[tuple[str, Entry, float]]:
    rows: defaultdict[str, list[Entry]] = defaultdict(list)
    for entry in dict.fromkeys(table):
        rows[key_of(entry.abbreviation)].append(entry)
    rows.pop("", None)
    for key, entries in rows.items():
        counts = [1.0 if e.frequency is None else _floored(e.frequency) for e in entries]
        # Shares that leave a remainder were meant as shares, and are not scaled up.
        total = max(sum(counts), 1.0)
        yield from ((key, e, count / total) for e, count in zip(entries, counts, strict=True))
