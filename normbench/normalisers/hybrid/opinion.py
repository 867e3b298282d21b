"""How likely each candidate of each token is held to be."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints, Packed, offsets_of, owners_of, sums_by
from normbench.normalisers.hybrid.table import COLUMN, Table

SIGNS = (
    "pair seen",
    "times seen",
    "in lexicon",
    "in training",
    "unchanged",
    "edit distance",
    "standard",
    "frequency",
    "letter forms",
    "in doubt",
)
"""What every source of an opinion tells of a form, for those that build on it."""


@dataclass(frozen=True)
class Opinion:
    """A word has the same forms wherever it stands. A *place* is one form of one token."""

    forms: Sequence[str]
    offsets: Ints
    """The forms of word `i` are `forms[offsets[i]:offsets[i + 1]]`."""
    signs: Floats
    """A row for each form."""
    rows: Ints
    """For each place, its form."""
    starts: Ints
    """The places of token `i` are `starts[i]:starts[i + 1]`."""
    shares: Floats
    """For each place. Those of a token add up to 1."""

    @classmethod
    def of(
        cls, table: Table, words: Ints, shares: Floats, columns: Mapping[str, int] = COLUMN
    ) -> Self:
        """Token `i` is word `words[i]` of the table."""
        signs = np.zeros((len(table.forms), len(SIGNS)), np.float32)
        for name in columns.keys() & SIGNS:
            signs[:, SIGNS.index(name)] = table.features[:, columns[name]]
        return cls(table.forms, table.offsets, signs, *places_of(table.offsets, words), shares)

    @cached_property
    def tokens(self) -> Ints:
        """For each place, its token."""
        return owners_of(self.starts)

    @cached_property
    def best(self) -> Ints:
        """For each token, its likeliest place."""
        highest = np.maximum.reduceat(self.shares, self.starts[:-1])
        tops = np.flatnonzero(self.shares == highest[self.tokens])
        return tops[np.searchsorted(tops, self.starts[:-1])]

    @cached_property
    def is_right(self) -> Bools:
        """Whether each token is a modern word as it stands."""
        return self.total(self.sign("unchanged") * self.sign("standard")) > 0

    @cached_property
    def is_in_doubt(self) -> Bools:
        """Whether the plug-in has context rules for each token."""
        return self.total(self.sign("in doubt")) > 0

    def sign(self, name: str) -> Floats:
        """For each place."""
        return self.signs[:, SIGNS.index(name)].take(self.rows)

    def total(self, values: Floats | Bools) -> Floats:
        """For each token, the sum of the values of its places."""
        return sums_by(self.tokens, values, len(self.starts) - 1)

    def with_shares(self, odds: Floats) -> Self:
        return replace(self, shares=odds / self.total(odds)[self.tokens])

    def without_pairs(self) -> Self:
        """As a later lesson sees it, to which only its own pairs are seen ones."""
        signs = self.signs.copy()
        signs[:, [SIGNS.index("pair seen"), SIGNS.index("times seen")]] = 0
        return replace(self, signs=signs)

    def renumbered(self, words: Ints, entries: Ints) -> Self:
        """The same, where token `i` is no longer word `words[i]` but `entries[i]`."""
        word_of_entry = np.zeros(entries.max() + 1, np.int64)
        word_of_entry[entries] = words
        rows, offsets = places_of(self.offsets, word_of_entry)
        forms = [self.forms[row] for row in rows.tolist()]
        return type(self)(
            forms, offsets, self.signs[rows], *places_of(offsets, entries), self.shares
        )

    def best_forms(self) -> list[str]:
        return [self.forms[row] for row in self.rows[self.best].tolist()]

    def beside(self, other: "Opinion", words: Ints) -> tuple[Self, Floats]:
        """This opinion with room for the other's forms, and the other's shares in those places."""
        forms: list[str] = []
        theirs, lengths = [], []
        bounds = zip(pairwise(self.offsets.tolist()), pairwise(other.offsets.tolist()), strict=True)
        for (start, end), (other_start, other_end) in bounds:
            joined = list(self.forms[start:end])
            for form in other.forms[other_start:other_end]:
                if form not in joined:
                    joined.append(form)
                theirs.append(len(forms) + joined.index(form))
            forms += joined
            lengths.append(len(joined))
        offsets = offsets_of(lengths)
        mine = np.arange(len(self.forms)) + (offsets - self.offsets)[owners_of(self.offsets)]
        rows, starts = places_of(offsets, words)
        signs = np.zeros((len(forms), len(SIGNS)), np.float32)

        def moved(opinion: Opinion, new_rows: Ints) -> Floats:
            signs[new_rows] = np.maximum(signs[new_rows], opinion.signs)
            shares = np.zeros(len(rows))
            shift = (starts[:-1] - offsets[words])[opinion.tokens]
            shares[new_rows[opinion.rows] + shift] = opinion.shares
            return shares

        own_shares, other_shares = moved(self, mine), moved(other, np.array(theirs, np.int64))
        return type(self)(forms, offsets, signs, rows, starts, own_shares), other_shares


def places_of(offsets: Ints, words: Ints) -> Packed:
    """The rows of each token's word."""
    return Packed(np.arange(offsets[-1]), offsets).take(words)
