"""The default ranking of expansions: words and phrases, by their letters and their company."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from normbench.clinical.abbreviations.definitions import find_definitions, is_subsequence
from normbench.clinical.abbreviations.inventory import key_of, words_of
from normbench.clinical.abbreviations.long_forms import stem
from normbench.clinical.discovery.letters import shortening_cost
from normbench.clinical.notes import Notes
from normbench.clinical.proposals import ABBREVIATION, Proposal
from normbench.core.arrays import Floats, Ints
from normbench.languages.clinical_profile import Profile

_LONGEST_PHRASE, _LONGEST_ABBREVIATION = 6, 10
_SHORTLIST = 250
_REACH, _MOST_OCCURRENCES = 6, 500


class Weights(NamedTuple):
    letters: float = 1.0
    frequency: float = 1.2
    neighbours: float = 9.0
    topic: float = 12.0
    same_notes: float = 1.0
    defined: float = 1.5
    cohesion: float = 1.0
    initials: float = 3.0
    stop_words: float = 3.0


class _Company(NamedTuple):
    """Two sparse vectors of unit length, end to end: the next words by side, and the wider ones."""

    features: Ints
    values: Floats
    notes: Ints


class PhraseRanker:
    weights = Weights()

    def __init__(self, notes: Notes, texts: Sequence[str], profile: Profile) -> None:
        self._notes, self._profile = notes, profile
        self._company = lru_cache(1 << 16)(self._find_company)
        self._defined: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for text in texts:
            for found in find_definitions(text):
                self._defined[key_of(found.abbreviation)][words_of(found.long_form)] += 1
        self._counts = dict(self._count_phrases())
        self._by_initials: defaultdict[str, list[tuple[str, ...]]] = defaultdict(list)
        for phrase in self._counts:
            initials = "".join(word[0] for word in phrase[1:] if word not in profile.stop_words)
            self._by_initials[phrase[0][0] + initials].append(phrase)

    def _count_phrases(self) -> Iterator[tuple[tuple[str, ...], int]]:
        """Every word, and every run of words that occurs twice."""
        notes = self._notes
        is_word = np.array([symbol.isalpha() for symbol in notes.symbols])[notes.ids]
        starts, names = np.flatnonzero(is_word), np.zeros(int(is_word.sum()), np.int64)
        for length in range(1, _LONGEST_PHRASE + 1):
            goes_on = is_word[starts + length - 1]
            starts = starts[goes_on]
            keys = names[goes_on] * len(notes.symbols) + notes.ids[starts + length - 1]
            _, firsts, names, counts = np.unique(
                keys, return_index=True, return_inverse=True, return_counts=True
            )
            wanted = counts >= min(length, 2)
            rows = notes.ids[starts[firsts[wanted], None] + np.arange(length)].tolist()
            for row, count in zip(rows, counts[wanted].tolist(), strict=True):
                yield tuple(notes.symbols[number] for number in row), count
            starts, names = starts[counts[names] > 1], names[counts[names] > 1]

    def expansions(self, key: str, limit: int) -> list[tuple[str, float]]:
        """Best first, with their probabilities."""
        weights, defined = self.weights, self._defined.get(key, Counter())
        scores = dict(sorted(self._by_letters(key), key=lambda option: -option[1])[:_SHORTLIST])
        if key in self._notes.numbers:
            own, size = self._company((key,)), len(self._notes.symbols)
            dense = np.zeros(3 * size)
            dense[own.features] = own.values * np.where(
                own.features < size, weights.topic, weights.neighbours
            )
            holds = np.zeros(len(self._notes.stream.offsets), bool)
            holds[own.notes] = True
            for phrase in scores:
                other = self._company(phrase)
                chance = len(own.notes) * len(other.notes) / len(holds)
                together = math.log((holds[other.notes].sum() + 1) / (chance + 1))
                scores[phrase] += (
                    float(dense[other.features] @ other.values) + weights.same_notes * together
                )
        undefined = max(scores.values(), default=0.0)
        scores.update(
            {phrase: undefined + weights.defined + math.log(n) for phrase, n in defined.items()}
        )
        named = {" ".join(phrase): scores[phrase] for phrase in self._distinct(scores)}
        return Proposal.of_scores(ABBREVIATION, named, 0).options[:limit] if named else []

    def _distinct(self, scores: dict[tuple[str, ...], float]) -> Iterator[tuple[str, ...]]:
        """The best of each family: `blood pressures` and `blood pressure is` say nothing new."""
        profile, seen = self._profile, set()
        for phrase in sorted(scores, key=lambda phrase: -scores[phrase]):
            family = tuple(stem(word, profile) for word in phrase)
            is_padded = phrase[:-1] in scores and scores[phrase[:-1]] > scores[phrase]
            if family not in seen and not is_padded:
                seen.add(family)
                yield phrase

    def _by_letters(self, key: str) -> Iterator[tuple[tuple[str, ...], float]]:
        letters, profile, weights = "".join(filter(str.isalpha, key)), self._profile, self.weights
        if not 0 < len(letters) <= _LONGEST_ABBREVIATION:
            return
        rests = (
            "".join(c) for size in range(_LONGEST_PHRASE) for c in combinations(letters[1:], size)
        )
        needed = "".join(letter for letter in letters if letter not in profile.wildcards)
        for rest in dict.fromkeys(rests):
            for phrase in self._by_initials.get(letters[0] + rest, ()):
                joined = "".join(phrase)
                if (
                    len(joined) <= len(letters) + 1
                    or key in phrase
                    or not is_subsequence(needed, joined)
                ):
                    continue
                if (cost := shortening_cost(letters, phrase, profile)) < math.inf:
                    count = self._counts[phrase]
                    score = weights.frequency * math.log(count) - weights.letters * cost
                    score -= weights.stop_words * sum(
                        w in profile.stop_words for w in (phrase[0], phrase[-1])
                    )
                    if len(phrase) > 1:
                        if cost == 0:
                            score += weights.initials
                        rarer = min(self._counts[phrase[1:]], self._counts[phrase[:-1]])
                        score += weights.cohesion * math.log(count / rarer) / 2
                    yield phrase, score

    def _find_company(self, phrase: tuple[str, ...]) -> _Company:
        """Weighted by positive pointwise mutual information."""
        notes, size = self._notes, len(self._notes.symbols)
        starts = notes.find(phrase)
        around = notes.around(starts[:: 1 + len(starts) // _MOST_OCCURRENCES], len(phrase), _REACH)
        sides = np.concatenate([around[:, _REACH - 1] + size, around[:, _REACH] + 2 * size])
        features, values = [], []
        for seen in (around.ravel(), sides):
            distinct, counts = np.unique(seen, return_counts=True)
            expected = notes.counts[distinct % size] * len(seen) / len(notes)
            information = np.maximum(np.log(counts / (expected + 0.1)), 0) * np.sqrt(counts)
            features.append(distinct)
            values.append(information / max(float(np.linalg.norm(information)), 1e-9))
        return _Company(
            np.concatenate(features), np.concatenate(values), np.unique(notes.note_of(starts))
        )
