"""Diseases and drugs that a terminology lacks, told by their form. They get no code."""

from collections.abc import Iterator, Sequence

from normbench.terms.coding.terminology import Terminology

_SHORTEST = 7
_SHORTEST_BRAND = 5


class Unlisted:
    def __init__(self, terminology: Terminology) -> None:
        self._aids, self._forms = terminology.aids, terminology.index.forms
        self._profile = profile = terminology.index.profile
        self._drug_endings = profile.clinical.drug_endings if profile.clinical else ()
        self._units = profile.clinical.units if profile.clinical else frozenset()
        self._ordinary = frozenset(profile.ordinary)

    def among(self, words: Sequence[str], taken: set[int]) -> Iterator[tuple[int, int, str]]:
        """Each as start, end and type. The words are in small letters."""
        for place, word in enumerate(words):
            if place in taken or len(word) < _SHORTEST_BRAND or not word.isalpha():
                continue
            if word in self._profile.disease_heads:
                if place and place - 1 not in taken and self._can_qualify(words[place - 1]):
                    yield place - 1, place + 1, "Disease"
            elif self._is_disease(word):
                taken.add(place)
                yield place, place + 1, "Disease"
            elif self._is_drug(word, words[place + 1 : place + 4]):
                taken.add(place)
                yield place, place + 1, "Medication"

    def _can_qualify(self, word: str) -> bool:
        """As in "renal dysfunction" and "Kümmell disease", but not in "serious disease"."""
        is_rare = word.replace("'", "").isalpha() and not self._aids.is_common(word)
        return is_rare or word in self._profile.sites

    def _is_disease(self, word: str) -> bool:
        has_ending = word.endswith(self._profile.disease_endings)
        return has_ending and len(word) >= _SHORTEST and word not in self._ordinary

    def _is_drug(self, word: str, following: Sequence[str]) -> bool:
        if word.endswith(self._drug_endings) and len(word) >= _SHORTEST:
            return not self._aids.is_common(word)
        amount, unit, per = [*following, "", "", ""][:3]
        is_dose = amount[:1].isdigit() and unit in self._units and per != "/"
        if not is_dose or self._aids.is_word(word):
            return False
        return not any(map(self._aids.is_common, self._aids.near(word)))
