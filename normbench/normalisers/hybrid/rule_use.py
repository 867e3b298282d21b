"""Which of a plug-in's rules a document follows, judged by its own words.

A printer who writes v between vowels in a hundred words did not mean v by the u in one more.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, offsets_of, owners_of, sums_by, sums_by_key
from normbench.fst.edit_table import EditTable

_STEEPNESS = 9.0
"""Before any evidence, a rule of cost c is used with the chance exp(-c times this)."""
_PRIOR_USES = 1.0


class RuleUse:
    def __init__(self, rules: EditTable) -> None:
        edits = rules.in_order
        self._expected = np.exp(-_STEEPNESS * np.array([edit.cost for edit in edits]))
        # Where a rule's reverse applies, the word has what the rule would write.
        self._reverse = EditTable(replace(edit, old=edit.new, new=edit.old) for edit in edits)
        group = {key: number for number, key in enumerate(self._reverse.places)}
        self._groups = np.array([group[e.new, e.left, e.right] for e in edits], np.int64)

    def modern_places(self, words: Sequence[str]) -> Packed:
        """For each word, the groups of rules whose result it has already."""
        found = self._reverse.groups_at(words)
        return Packed(found.codes, found.offsets[offsets_of([len(word) + 1 for word in words])])

    def gains(
        self, documents: Ints, modern: Packed, entries: Ints, rules: Ints, shares: Floats
    ) -> Floats:
        """For each form, the log of how much more its document uses its rules than was expected.

        An entry is a word of a document, with its `modern` places. Form `i` is of `entries[i]`,
        and is reached by `rules[i]`. A word is no evidence for itself.
        """
        rows, slots = np.nonzero(rules >= 0)
        if not len(rows):
            return np.zeros(len(rules))
        used, entry, size = rules[rows, slots], entries[rows], len(self._expected)
        uses = sums_by_key(documents[entry] * size + used, shares[rows])
        uses -= sums_by_key(entry * size + used, shares[rows])
        places = np.sort(documents[owners_of(modern.offsets)] * size + modern.codes)
        wanted = documents[entry] * size + self._groups[used]
        unused = np.searchsorted(places, wanted, "right") - np.searchsorted(places, wanted)
        expected = (uses + unused) * self._expected[used]
        gains = np.log((_PRIOR_USES + uses) / (_PRIOR_USES + expected))
        return sums_by(rows, gains, len(rules))
