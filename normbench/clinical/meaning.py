"""What a phrase says that bears on care: its drugs, routes, frequencies, sides, negation."""

from functools import lru_cache
from typing import TypeAlias

from normbench.clinical.abbreviations.inventory import key_of, words_of
from normbench.clinical.knowledge import Knowledge

Meaning: TypeAlias = frozenset[tuple[str, str]]
"""Facts, each with its kind. Most words have none."""

_DRUG = "drug"


class Meanings:
    def __init__(self, knowledge: Knowledge) -> None:
        self._knowledge, self._profile = knowledge, knowledge.profile
        self.of = lru_cache(1 << 14)(self._of)

    def _of(self, phrase: str) -> Meaning:
        profile, drugs = self._profile, self._knowledge.drugs
        facts: set[tuple[str, str]] = {*self._knowledge.structure.schedule(phrase)}
        for word in words_of(phrase):
            if word in drugs:
                facts.add((_DRUG, drugs[word]))
            elif word in profile.sides:
                facts.add(("side", word[:4]))  # bilateral and bilaterally are one
            elif word in profile.negations:
                facts.add(("negation", ""))
        return frozenset(facts)

    def readings(self, word: str) -> set[Meaning]:
        """All that a word may mean as it stands: itself, or each sense of an abbreviation."""
        knowledge, key = self._knowledge, key_of(word)
        senses = knowledge.inventory.senses(key)
        for pattern, long_form in self._profile.patterns:
            if found := pattern.fullmatch(key):
                senses = [found.expand(long_form)]
        readings = {self.of(sense) for sense in senses}
        if self.of(word) or not senses or key in knowledge.also_words:
            readings.add(self.of(word))
        return readings

    def names_drug(self, phrase: str) -> bool:
        return any(kind == _DRUG for kind, _ in self.of(phrase))
