"""What a misspelling may stand for: the words a few edits away, and those that sound alike."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import marisa_trie
import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from normbench.clinical.spelling.channel import sounds_of, typing_edits
from normbench.clinical.spelling.vocabulary import CLINICAL, LISTED, Vocabulary
from normbench.core.arrays import Packed, offsets_of, owners_of
from normbench.fst.edit_search import EditSearch
from normbench.fst.edit_table import EditTable
from normbench.languages.clinical_profile import Profile

_SEARCHED, _SOUND_ALIKES = 20, 10
_RAREST_TARGET = 1e-8
_MOST_LETTERS_WRONG = 0.5
_FAR, _FAR_LETTERS_WRONG = 5, 0.4


def sound_index(vocabulary: Vocabulary, profile: Profile) -> marisa_trie.Trie:
    wanted = (vocabulary.marks > 0) | (vocabulary.counts > 1) | (vocabulary.general > 1e-7)
    words = [vocabulary.words[number] for number in np.flatnonzero(wanted)]
    pairs = zip(sounds_of(words, profile), words, strict=True)
    return marisa_trie.Trie([f"{sound} {word}" for sound, word in pairs] if profile.sounds else [])


class Finder:
    def __init__(self, vocabulary: Vocabulary, profile: Profile) -> None:
        self._profile, self._edits = profile, EditTable(typing_edits(profile))
        is_target = (vocabulary.marks | vocabulary.counts > 0) | (
            vocabulary.general > _RAREST_TARGET
        )
        self._vocabulary = vocabulary
        frequencies = vocabulary.by_node(np.exp(vocabulary.priors) * is_target)
        self._search = EditSearch(vocabulary.trie, frequencies, self._edits)

    def near(
        self, words: Sequence[str], radii: Sequence[float], margin: float | None = None
    ) -> list[dict[str, float]]:
        """For each word, the others within its radius and `margin` of the nearest, with costs."""
        by_reach: defaultdict[tuple[float, float], list[int]] = defaultdict(list)
        for number, (word, radius) in enumerate(zip(words, radii, strict=True)):
            # A word that the vocabulary holds is its own nearest, so no margin can apply.
            reach = radius if margin is None or word in self._vocabulary.numbers else margin
            by_reach[radius, reach].append(number)
        found: list[dict[str, float]] = [{} for _ in words]
        for (radius, reach), numbers in by_reach.items():
            asked = [words[number] for number in numbers]
            matches = self._search.nearest(asked, radius, _SEARCHED + 1, reach)
            for number, some in zip(numbers, matches, strict=True):
                found[number] = {form: cost for form, cost in some if form != words[number]}
        return found

    def alike(self, words: Sequence[str], sounds: marisa_trie.Trie) -> list[dict[str, float]]:
        """For each word, the others that sound like it, and their distances."""
        lists = []
        for word, sound in zip(words, sounds_of(words, self._profile), strict=True):
            forms = sorted(key[len(sound) + 1 :] for key in sounds.keys(f"{sound} "))
            reach = int(len(word) * _MOST_LETTERS_WRONG)
            nearest = process.extract(
                word, forms, scorer=OSA.distance, score_cutoff=reach, limit=_SOUND_ALIKES
            )
            lists.append([form for form, *_ in nearest if form != word])
        return self.measured(words, lists)

    def far(self, words: Sequence[str]) -> list[dict[str, float]]:
        """For each word, the clinical words that it resembles most, even many edits away."""
        lists = []
        for word in words:
            reach = int(len(word) * _FAR_LETTERS_WRONG)
            forms = self._clinical.get(word[0], ())
            nearest = process.extract(
                word, forms, scorer=OSA.distance, score_cutoff=reach, limit=_FAR
            )
            lists.append([form for form, *_ in nearest if form != word])
        return self.measured(words, lists)

    @cached_property
    def _clinical(self) -> dict[str, list[str]]:
        """The words of the notes and the lists, by their first letter."""
        vocabulary, by_letter = self._vocabulary, defaultdict(list)
        is_used = (vocabulary.marks > 0) & (vocabulary.counts > 0)
        for number in np.flatnonzero(is_used | (vocabulary.marks & (CLINICAL | LISTED) > 0)):
            by_letter[vocabulary.words[number][0]].append(vocabulary.words[number])
        return by_letter

    def measured(self, words: Sequence[str], lists: list[list[str]]) -> list[dict[str, float]]:
        owners = owners_of(offsets_of([len(forms) for forms in lists]))
        flat = Packed.of([form for forms in lists for form in forms])
        distances = iter(self._edits.distances(words, flat, owners).tolist())
        return [{form: next(distances) for form in forms} for forms in lists]
