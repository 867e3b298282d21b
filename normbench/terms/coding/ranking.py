"""Ranked approximate matching: how much of a phrase a name covers, and the phrase of the name."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from normbench.core.arrays import Floats, Ints, Packed
from normbench.terms.coding.aids import Aids
from normbench.terms.coding.likeness import Alike, WordLikeness, top
from normbench.terms.coding.plausibility import Plausibility
from normbench.terms.index.store import GENERAL, PREFERRED, Index
from normbench.terms.index.tables import gather

_ROWS_A_WORD = 3000
_ROWS_COMPARED = 250
_LONGEST_PHRASE = 24
_COVERED = 0.7
_RUNNER_UP, _WHOLE = 0.6, 0.8
_SHORTEST_PART = 4
# So a plain phrase must cover 0.82 of a name where another need cover 0.55.
_POWER_FOR_PLAIN = 3
# Tuned on the training and development sets of NCBI Disease, and on synonyms held out of HPO.
_NAME_COVERED, _PHRASE_COVERED, _BOTH_COVERED = 0.3, 0.25, 0.25
_PREFERRED, _OFTEN_CODED, _MANY_NAMES_FIT = 0.08, 0.022, 0.05
# A phrase that says no more than a name does means the code for "unspecified".
_UNSPECIFIED = 0.12


class Ranked(NamedTuple):
    concept: int
    score: float


class Ranker:
    def __init__(self, index: Index, aids: Aids) -> None:
        self._index, self._likeness = index, WordLikeness(index, aids.is_stem_of_word)
        self._plausibility = Plausibility(index)
        self._rarest = float(np.log(len(index) + 1))
        rarity = 1 + np.log((len(index) + 1) / (index.word_concepts + 0.5))
        omissible = index.word_omissions / (index.word_concepts + 2)
        self._weights = (rarity * (1 - omissible) ** 2).astype(np.float32)

    def rank(
        self, phrase: str, kinds: NDArray[np.bool_], count: int, strict: bool, least_fit: float
    ) -> list[Ranked]:
        """Nothing, unless some name fits well enough: it covers the phrase, and has little else.

        If `strict`, it must have something close to each word of the phrase.
        """
        index = self._index
        stems = self._stems(phrase)
        alike = list(map(self._likeness.alike, stems))
        weights = np.array(list(map(self._weight, alike)), np.float32)
        if not len(rows := self._shortlist(alike, weights, kinds)):
            return []
        weights /= weights.sum()
        table = _LikenessTable(alike, len(self._weights))
        names = gather(index.row_words, rows)
        likeness, own, starts = table.of(names), self._weights[names.codes], names.offsets[:-1]
        in_name = np.maximum.reduceat(likeness, starts, axis=1)
        name_covered = np.add.reduceat(likeness.max(axis=0) * own, starts)
        name_covered /= np.add.reduceat(own, starts)
        both_covered = name_covered * (weights @ in_name)
        # A word of the phrase that this name lacks may be in another name of the concept.
        concepts, owners = np.unique(index.row_concepts[rows], return_inverse=True)
        all_names = gather(index.concept_words, concepts)
        in_concept = np.maximum.reduceat(table.of(all_names), all_names.offsets[:-1], axis=1)
        scores = (
            _NAME_COVERED * name_covered
            + _PHRASE_COVERED * (weights @ in_concept)[owners]
            + _BOTH_COVERED * both_covered
        )
        priors = _OFTEN_CODED * np.log1p(index.concept_uses[concepts])
        priors += _MANY_NAMES_FIT * np.log1p(np.bincount(owners, both_covered**2))
        standings = index.row_standings[rows]
        scores += priors[owners] + _PREFERRED * (standings == PREFERRED)
        scores += _UNSPECIFIED * (standings == GENERAL)
        if strict:
            scores *= in_name.min(axis=0) >= _COVERED
        scores *= self._plausibility.allowed(phrase, names)
        fit = np.minimum(name_covered, np.sqrt(both_covered))
        head = self._plausibility.head(phrase)
        if self._plausibility.sounds_plain(phrase):
            fit = np.minimum(fit, name_covered**_POWER_FOR_PLAIN)
            if head in stems:
                # Oxygen saturation is no kind of oxygen.
                fit = np.where(in_name[stems.index(head)] > 0, fit, fit**_POWER_FOR_PLAIN)
        if not np.any(scores * (fit >= least_fit)):
            return []
        best = np.zeros(len(concepts))
        np.maximum.at(best, owners, scores * (fit >= _RUNNER_UP * least_fit))
        if not index.is_first_format:
            # A loose runner-up must be broader or narrower. Low mood is neither, for low sodium.
            has_head = in_name[stems.index(head)] > 0 if head in stems else True
            is_close = has_head & ((name_covered >= _WHOLE) | (fit >= least_fit))
            is_kin = is_close | (weights @ in_name >= _WHOLE) | (both_covered >= least_fit)
            has_kin = np.bincount(owners, is_kin * scores) > 0
            has_kin[best.argmax()] = True
            best *= has_kin
        places = [place for place in top(best, count).tolist() if best[place]]
        return [Ranked(int(concepts[place]), float(np.tanh(best[place]))) for place in places]

    def _stems(self, phrase: str) -> list[str]:
        """Two words count as one if the vocabulary writes them so, and never apart."""
        index = self._index
        words = index.forms.plain_words(phrase)[:_LONGEST_PHRASE]
        for place in range(len(words) - 2, -1, -1):
            pair = words[place : place + 2]
            joined = "".join(pair)
            if len(joined) > 5 and index.forms.stem(joined) in index.words:
                stems = index.forms.stems(" ".join(pair))
                if len(stems) == 2 and not len(index.normalised[" ".join(sorted(stems))]):
                    words[place : place + 2] = [joined]
        return index.forms.stems(" ".join(map(self._in_parts, words)))

    def _in_parts(self, word: str) -> str:
        """An unknown compound of two known words, such as "hepatotoxicity"."""
        known, stem = self._index.words, self._index.forms.stem
        if stem(word) not in known:
            for cut in range(_SHORTEST_PART, len(word) - _SHORTEST_PART):
                head, tail = word[:cut], word[cut:]
                if head[-1] == "o" and stem(tail) in known:
                    for form in (head[:-1], head):
                        if len(form) >= _SHORTEST_PART and stem(form) in known:
                            return f"{form} {tail}"
        return word

    def _weight(self, alike: Alike) -> float:
        if alike.number is not None:
            return float(self._weights[alike.number])
        return float(self._weights[alike.words[0]]) if len(alike.words) else self._rarest

    def _shortlist(self, alike: list[Alike], weights: Floats, kinds: NDArray[np.bool_]) -> Ints:
        """Rows by a rough score. A common word brings only its shortest names."""
        index = self._index
        offsets, postings = index.word_rows.offsets, index.word_rows.codes
        rows, gains, filtered = [], [], not kinds.all()
        for (words, likenesses, _), weight in zip(alike, weights, strict=True):
            for word, likeness in zip(words.tolist(), likenesses.tolist(), strict=True):
                own = postings[offsets[word] : offsets[word + 1]]
                if filtered:
                    own = own[kinds[index.concept_kinds[index.row_concepts[own]]]]
                rows.append(own[: int(_ROWS_A_WORD * likeness**2)])
                gains.append(weight * likeness**2)
        if not rows:
            return np.zeros(0, np.int64)
        found, places = np.unique(np.concatenate(rows), return_inverse=True)
        totals = np.bincount(places, np.repeat(gains, list(map(len, rows))))
        lengths = index.row_words.offsets[found + 1] - index.row_words.offsets[found]
        return found[top(totals / (lengths + len(alike)), _ROWS_COMPARED)]


class _LikenessTable:
    """How like each word of the phrase is to any word of the index."""

    def __init__(self, alike: list[Alike], size: int) -> None:
        words = np.concatenate([own.words for own in alike])
        self._columns = np.zeros(size, np.int16)
        self._columns[words] = np.arange(1, len(words) + 1)
        self._table = np.zeros((len(alike), len(words) + 1), np.float32)
        for row, own in zip(self._table, alike, strict=True):
            row[self._columns[own.words]] = own.likeness

    def of(self, lists: Packed) -> Floats:
        return self._table[:, self._columns[lists.codes]]
