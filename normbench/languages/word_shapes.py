"""How much a lexicon knows of a form: as a whole, as a compound, or as a stem with an ending."""

import numpy as np

from normbench.core.arrays import Floats, Ints, Packed, find_child
from normbench.core.kernels import kernel, lean_kernel, python_when_small
from normbench.fst.trie import Trie
from normbench.languages.lexicon import Lexicon

SHAPES = ("frequency", "listed", "compound", "stem", "ending", "unlisted letters")
"""The Zipf frequency and whether a word list has it; the frequency of the rarer part of its best
split in two; that of its longest beginning that is a word, and how many letters follow that; how
many letters follow the longest beginning that it shares with any word."""

_SHORTEST_PART = 3
_SPACE, _HYPHEN = ord(" "), ord("-")


class WordShapes:
    def __init__(self, lexicon: Lexicon) -> None:
        # A trie may have room for words that are not this lexicon's, and must not give them away.
        self._lexicon, self._in_use = lexicon, _leading_to_words(lexicon.trie, lexicon.frequencies)

    def of(self, forms: Packed) -> Floats:
        """A row of `SHAPES` for each form. One of several words is as good as their rarest."""
        return _describe_all(self._lexicon, self._in_use, forms)


def _leading_to_words(trie: Trie, frequencies: Floats) -> Ints:
    is_word = (frequencies > 0).astype(np.int8)
    return is_word | trie.union_below(is_word)


@python_when_small("forms", seconds_each=1e-5)
@kernel
def _describe_all(lexicon: Lexicon, in_use: Ints, forms: Packed) -> Floats:
    rows, part = np.zeros((len(forms.offsets) - 1, len(SHAPES))), np.zeros(len(SHAPES))
    for number, row in enumerate(rows):
        start, end = forms.offsets[number], forms.offsets[number + 1]
        row[0] = np.inf
        for position in range(start, end + 1):
            if position == end or forms.codes[position] in (_SPACE, _HYPHEN):
                _describe(lexicon, in_use, forms.codes[start:position], part)
                start = position + 1
                if part[0] < row[0]:
                    for column in range(len(part)):
                        row[column] = part[column]
    return rows


@lean_kernel
def _describe(lexicon: Lexicon, in_use: Ints, word: Ints, row: Floats) -> None:
    trie, frequencies, listed = lexicon
    compound = stem = 0.0
    node = length = stem_length = 0
    while length < len(word):
        if length >= _SHORTEST_PART and frequencies[node] > 0:
            stem, stem_length = frequencies[node], length
            if len(word) - length >= _SHORTEST_PART:
                tail = 0
                for code in word[length:]:
                    tail = find_child(trie.labels, trie.first_child, tail, code)
                    if tail < 0:
                        break
                compound = max(compound, min(stem, frequencies[max(tail, 0)]))
        node = find_child(trie.labels, trie.first_child, node, word[length])
        if node < 0 or not in_use[node]:
            break
        length += 1
    row[0], row[1] = frequencies[max(node, 0)], listed[max(node, 0)]
    row[2], row[3], row[4], row[5] = compound, stem, len(word) - stem_length, len(word) - length
