"""Making one concept of those that several vocabularies have for the same thing."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from normbench.core.errors import NormbenchError
from normbench.terms.concepts import Concept, bare_id
from normbench.terms.words import WordForms

OWN_PREFIX = "NB:"


class Joiner:
    """The first vocabulary to have a concept gives it its id, and the later ones add to it."""

    def __init__(self, forms: WordForms) -> None:
        self._key = lru_cache(None)(forms.spelling_key)
        self.concepts: list[Concept] = []
        self._by_id: dict[str, int] = {}
        self._by_name: dict[str, int] = {}

    def add(self, concepts: Iterable[Concept], *, among_themselves: bool = False) -> None:
        """Two concepts of one vocabulary stay apart, unless it is said to repeat itself."""
        earlier = len(self.concepts)
        for concept in concepts:
            number = self._same_as(concept)
            if number is None or (number >= earlier and not among_themselves):
                self._append(concept)
            else:
                self._merge(number, concept)

    def overrule(self, own: Concept) -> Concept:
        """Give a concept of the sources our type and synonyms, or else add ours as a new one."""
        if own.id and bare_id(own.id) not in self._by_id:
            raise NormbenchError(f"No vocabulary has the id {own.id}, given for '{own.name}'.")
        number = self._by_id[bare_id(own.id)] if own.id else self._by_name.get(self._key(own.name))
        if number is None:
            slug = re.sub(r"\W+", "-", own.name.lower()).strip("-")
            number = self._append(replace(own, id=OWN_PREFIX + slug))
        known = self.concepts[number]
        self.concepts[number] = replace(
            known,
            name=own.name if own.id else known.name,
            synonyms=(own.name, *own.synonyms, known.name, *known.synonyms),
            types=own.types,
            group=own.group,
        )
        return self.concepts[number]

    def absorb(self, name: str, into: Concept, keep: set[str]) -> None:
        """The concept with this name becomes part of another, unless its id is one to keep."""
        number, target = self._by_name.get(self._key(name)), self._by_id[bare_id(into.ids[0])]
        if number is None or number == target or self.concepts[number].id in keep:
            return
        absorbed = self.concepts[number]
        if absorbed.name:
            self._merge(target, replace(absorbed, parents=()))
            self.concepts[number] = replace(absorbed, name="")

    def joined(self) -> list[Concept]:
        return [concept for concept in self.concepts if concept.name]

    def _same_as(self, concept: Concept) -> int | None:
        """A cross-reference may lead to a broader concept, so a name must agree too."""
        if (number := self._by_name.get(self._key(concept.name))) is not None:
            return number
        for reference in concept.cross_references:
            number = self._by_id.get(bare_id(reference))
            if number is not None and self._key(self.concepts[number].name) in self._keys(concept):
                return number
        return None

    def _keys(self, concept: Concept) -> set[str]:
        return set(map(self._key, concept.synonyms))

    def _append(self, concept: Concept) -> int:
        number = len(self.concepts)
        self.concepts.append(concept)
        self._by_name.setdefault(self._key(concept.name), number)
        for identifier in concept.ids:
            self._by_id.setdefault(bare_id(identifier), number)
        return number

    def _merge(self, number: int, new: Concept) -> None:
        old = self.concepts[number]
        self.concepts[number] = replace(
            old,
            synonyms=(*old.synonyms, new.name, *new.synonyms),
            other_ids=(*old.other_ids, *new.ids),
            parents=(*old.parents, *new.parents),
        )
        self._by_name.setdefault(self._key(new.name), number)
        self._by_id.update(dict.fromkeys(map(bare_id, new.ids), number))
