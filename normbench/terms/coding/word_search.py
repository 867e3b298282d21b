"""The normalised-word search of Shu 2005, section 2.3."""

import numpy as np
from numpy.typing import NDArray

from normbench.terms.coding.ranking import Ranked
from normbench.terms.index.store import Index
from normbench.terms.index.tables import part

_LONGEST_PHRASE = 48


def search_words(index: Index, phrase: str, kinds: NDArray[np.bool_], strict: bool) -> list[Ranked]:
    """Names that between them cover most words of the phrase, with the fewest words to spare.

    If `strict`, each name must hold them all. A score is the share of words in common.
    """
    stems = index.forms.stems(phrase)
    known = [number for number in map(index.words.get, stems) if number is not None]
    if not known or (strict and len(known) < len(stems)):
        return []
    postings = [part(index.word_rows, word) for word in known[:_LONGEST_PHRASE]]
    if strict:
        rows, *others = sorted(postings, key=len)
        for other in others:
            rows = rows[other[np.searchsorted(other, rows) % len(other)] == rows]
        masks = np.full(len(rows), (1 << len(postings)) - 1)
    else:
        rows, places = np.unique(np.concatenate(postings), return_inverse=True)
        bits = np.repeat(2.0 ** np.arange(len(postings)), list(map(len, postings)))
        masks = np.bincount(places, bits).astype(np.int64)
    allowed = kinds[index.concept_kinds[index.row_concepts[rows]]]
    rows, masks = rows[allowed], masks[allowed]
    matches = np.bitwise_count(masks)
    lengths = index.row_words.offsets[rows + 1] - index.row_words.offsets[rows]
    unmatched, found = (1 << len(postings)) - 1, dict[int, float]()
    for count in np.unique(matches)[::-1].tolist():
        # Rows of one length do not outdo each other: only a shorter row takes a word away.
        while (useful := np.flatnonzero((matches == count) & (masks & unmatched != 0))).size:
            kept = useful[lengths[useful] == lengths[useful[0]]]
            score = 2 * count / (len(stems) + int(lengths[kept[0]]))
            for concept in index.row_concepts[rows[kept]].tolist():
                found.setdefault(concept, score)
            unmatched &= ~int(np.bitwise_or.reduce(masks[kept]))
    return [Ranked(*item) for item in found.items()]
