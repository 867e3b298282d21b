"""What a misspelling may stand for: the words a few edits away, and those that sound alike."""

from collections import defaultdict
from collections.abc import Sequence

import marisa_trie
import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from normbench.clinical.profile import Profile
from normbench.clinical.spelling.channel import sounds_of, typing_edits
from normbench.clinical.spelling.vocabulary import Vocabulary
from normbench.core.arrays import Packed, offsets_of, owners_of
from normbench.fst.edit_search import EditSearch
from normbench.fst.edit_table import EditTable

_SEARCHED, _SOUND_ALIKES = 20, 10
_RAREST_TARGET = 2e-8
_MOST_LETTERS_WRONG = 0.5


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
        frequencies = vocabulary.by_node(np.exp(vocabulary.priors) * is_target)
        self._search = EditSearch(vocabulary.trie, frequencies, self._edits)

    def near(self, words: Sequence[str], radii: Sequence[float]) -> list[dict[str, float]]:
        """For each word, the others within its radius, and their distances."""
        by_radius: defaultdict[float, list[int]] = defaultdict(list)
        for number, radius in enumerate(radii):
            by_radius[radius].append(number)
        found: list[dict[str, float]] = [{} for _ in words]
        for radius, numbers in by_radius.items():
            matches = self._search.nearest([words[n] for n in numbers], radius, _SEARCHED + 1)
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
        owners = owners_of(offsets_of([len(forms) for forms in lists]))
        flat = Packed.of([form for forms in lists for form in forms])
        distances = iter(self._edits.distances(words, flat, owners).tolist())
        return [{form: next(distances) for form in forms} for forms in lists]
