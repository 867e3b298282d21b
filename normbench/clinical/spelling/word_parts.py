"""Explaining an unlisted word as known words and affixes, which makes it likely to be right."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice, takewhile

import numpy as np
from rapidfuzz.distance import Prefix

from normbench.clinical.spelling.vocabulary import CLINICAL, Vocabulary
from normbench.languages.clinical_profile import Profile

_SHORTEST_STEM, _SHORTEST_PART = 3, 3
_LONGEST_AFFIX = 7
_CLIPPED, _CLIPPING_COST = 4, 6.0
_MOST_STEPS = 3
_COMPOUND_BONUS = 1.0
_RARE_PART = math.log(2e-7)
_PREFIX_COST, _PLURAL_COST = 5.0, 5.0


class WordParts:
    def __init__(self, profile: Profile, vocabulary: Vocabulary) -> None:
        self._profile, self._vocabulary = profile, vocabulary
        self._clinical = [vocabulary.words[n] for n in np.flatnonzero(vocabulary.marks & CLINICAL)]

    def clipping_score(self, word: str) -> float:
        """Its log probability as the start of a much longer clinical word, as vanco is."""
        first = bisect_left(self._clinical, word)
        longer = takewhile(
            lambda other: other.startswith(word), islice(self._clinical, first, None)
        )
        priors = (self._vocabulary.prior(w) for w in longer if len(w) >= len(word) + _CLIPPED)
        return max(priors, default=-math.inf) - _CLIPPING_COST

    def score(self, word: str, steps: int = _MOST_STEPS) -> float:
        """The log probability of the likeliest way to build the word; minus infinity for none."""
        best = -math.inf
        for base, cost in self._bases(word) if steps else ():
            if (known := self._known(base)) is None:
                known = (
                    self.score(base, steps - 1) if self._profile.language.compounds else -math.inf
                )
            best = max(best, known - cost)
        return best

    def is_inflection(self, word: str, other: str) -> bool:
        """Whether two words are one stem with different suffixes, or with and without one."""
        endings = {"", *self._profile.suffixes, *self._profile.endings}
        shared = Prefix.similarity(word, other)
        return any(
            word[at:] in endings and other[at:] in endings
            for at in range(max(shared - _LONGEST_AFFIX, _SHORTEST_STEM), shared + 1)
        )

    def _known(self, word: str) -> float | None:
        return self._vocabulary.prior(word) if self._vocabulary.mark(word) else None

    def _bases(self, word: str) -> Iterator[tuple[str, float]]:
        """What is left without one affix or one first part, and what that costs."""
        profile = self._profile
        if profile.plural_mark and not word.endswith(profile.plural_mark):
            yield word + profile.plural_mark, _PLURAL_COST
        for size in range(1, min(_LONGEST_AFFIX, len(word) - _SHORTEST_STEM) + 1):
            stem, suffix = word[:-size], word[-size:]
            if suffix in profile.suffixes:
                cost = _PLURAL_COST if suffix == profile.plural_mark else profile.affix_cost
                yield from ((base, cost) for base in self._free_forms(stem))
            if suffix in profile.assimilating_suffixes and stem[-1] == stem[-2]:
                yield stem[:-1], profile.affix_cost
            if word[:size] in profile.prefixes and len(word) - size > _SHORTEST_STEM:
                yield word[size:], _PREFIX_COST
        for size in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
            if profile.language.compounds:
                for head in {word[:size], *map(word[:size].removesuffix, profile.linkers)}:
                    prior = self._known(head) if len(head) >= _SHORTEST_PART else None
                    if prior is not None and prior > _RARE_PART:
                        yield word[size:], -prior - _COMPOUND_BONUS

    def _free_forms(self, stem: str) -> Iterator[str]:
        """A stem that changes before a suffix must have changed."""
        rules = self._profile.stems
        yield from (old.sub(new, stem) for old, new in rules if old.search(stem))
        if not any(stem.endswith(new) for _, new in rules):
            yield stem
