"""An index with the means to search it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import filterfalse
from pathlib import Path

from normbench.normalisers.base import Normaliser
from normbench.terms.coding.aids import Aids
from normbench.terms.coding.definitions import definitions_for, written_out
from normbench.terms.coding.ranking import Ranker
from normbench.terms.coding.results import Coding, Hit, Match, Search
from normbench.terms.coding.shortcuts import Shortcuts
from normbench.terms.coding.stages import Stages
from normbench.terms.concepts import Concept
from normbench.terms.index.store import Index
from normbench.terms.words import exact_key

CACHE_SIZE = 10_000

_DEFAULT = Search()
_SURE = 0.95
_NAMED_NEARBY = 0.05
_MOST_HINTS = 5


class Terminology:
    """Safe to share between threads."""

    def __init__(
        self, index: Index, shortcuts: Path | None = None, cache_size: int = CACHE_SIZE
    ) -> None:
        self.index, self._shortcuts = index, Shortcuts(shortcuts)
        self.aids = Aids(index)
        self._ranker = Ranker(index, self.aids)
        self._links = self._shortcuts.links()
        self._stages = lru_cache(32)(self._new_stages)
        self._hits = lru_cache(cache_size)(self._search)

    @property
    def types(self) -> list[str]:
        """The semantic types that a search can be limited to."""
        return self.index.types

    @property
    def has_hierarchy(self) -> bool:
        """Whether any concept has a broader one."""
        return self.index.has_hierarchy

    def code(
        self,
        phrase: str,
        search: Search = _DEFAULT,
        *,
        context: str = "",
        cleaner: Normaliser | None = None,
    ) -> Coding:
        """The concepts that a phrase may mean, best first.

        Args:
            phrase: A mention, or the id of a concept.
            search: The method, and how many candidates of which types to give.
            context: The text that the phrase stands in, which may define its abbreviations.
            cleaner: Corrects and expands the phrase first.
        """
        return self.code_all([phrase], search, context=context, cleaner=cleaner)[0]

    def code_all(
        self,
        phrases: Sequence[str],
        search: Search = _DEFAULT,
        *,
        context: str = "",
        cleaner: Normaliser | None = None,
    ) -> list[Coding]:
        """Like `code`, for the mentions of one document, where each helps to settle the others.

        Args:
            phrases: The mentions.
            search: The method, and how many candidates of which types to give.
            context: The document.
            cleaner: Corrects and expands the phrases first.
        """
        definitions = {}
        if search.method == "ranked":
            definitions = definitions_for(phrases, context, self.index.profile)
        if cleaner is None:
            return self.code_defined(phrases, search, definitions)
        # What the user or the document says of an abbreviation goes before the cleaner's guess.
        linked = self.shortcut_phrases()
        results = cleaner.normalise_texts([written_out(phrase, definitions) for phrase in phrases])
        cleaned = [
            phrase if exact_key(phrase) in linked else result.text
            for phrase, result in zip(phrases, results, strict=True)
        ]
        codings = zip(phrases, self.code_defined(cleaned, search, {}), strict=True)
        return [Coding(phrase, coding.candidates) for phrase, coding in codings]

    def code_defined(
        self, phrases: Sequence[str], search: Search, definitions: Mapping[str, str]
    ) -> list[Coding]:
        """Like `code_all`, once the long forms of the document's abbreviations are known."""
        if (links := self._shortcuts.links()) is not self._links:
            self._links = links
            self._stages.cache_clear()
            self._hits.cache_clear()
        self._stages(search)
        tidy = {phrase: " ".join(phrase.split()) for phrase in phrases}
        found = {
            phrase: self._hits(phrase, written_out(phrase, definitions), search)
            for phrase in set(tidy.values())
        }
        if search.method == "ranked" and len(found) > 1:
            sure = _named_outright(found.values())
            for phrase, hits in found.items():
                found[phrase] = _settled(hits, sure) or self._hinted(
                    phrase, definitions, search, sure
                )
        matches = {phrase: self._matches(hits, search.top) for phrase, hits in found.items()}
        return [Coding(phrase, matches[tidy[phrase]]) for phrase in phrases]

    def suggest(self, phrase: str, type: str, context: str = "") -> Match | None:
        """The best concept of a span's own type, if the index has that type and one fits.

        Args:
            phrase: The words of the span.
            type: Its type, in any case. An allergy is to a medication.
            context: The note that it stands in.
        """
        known = {name.casefold(): name for name in self.types}
        wanted = known.get(type.casefold())
        if wanted is None and type.casefold() == "allergy":
            wanted = known.get("medication")
        if wanted is None:
            return None
        found = self.code(phrase, Search(types=(wanted,), top=1), context=context).candidates
        return found[0] if found else None

    def misspellings(self, phrase: str) -> dict[str, list[str]]:
        """The words of `phrase` that spelling correction would change, with their suggestions."""
        return self.aids.doubts(phrase)

    def concept(self, identifier: str) -> Concept:
        """The concept that has `identifier` among its ids."""
        return self.index.concept(self.index.number(identifier))

    def related(self, identifier: str, relation: str = "related") -> list[Concept]:
        """The concepts that one is linked to.

        Args:
            identifier: Its id.
            relation: broader, narrower or related.
        """
        linked = self.index.linked(self.index.number(identifier), relation)
        return [self.index.concept(number) for number in linked]

    def shortcuts(self) -> dict[str, list[Concept]]:
        """Those that lead to a concept of this index."""
        found = {
            phrase: list(map(self.concept, filter(self._holds, ids)))
            for phrase, ids in self._shortcuts.links().items()
        }
        return {phrase: concepts for phrase, concepts in found.items() if concepts}

    def shortcut_phrases(self) -> frozenset[str]:
        return frozenset(self._shortcuts.links())

    def add_shortcut(self, phrase: str, ids: str | Iterable[str]) -> None:
        """Link a phrase to concepts, and save the link at once.

        Args:
            phrase: What is to be coded to them first, in any case.
            ids: Their ids.
        """
        concepts = map(self.concept, [ids] if isinstance(ids, str) else ids)
        own = [concept.ids[0] for concept in concepts]
        self._shortcuts.set(phrase, [*own, *self._foreign_ids(phrase)] if own else [])

    def remove_shortcut(self, phrase: str) -> None:
        """Forget what `phrase` is linked to in this index."""
        foreign = self._foreign_ids(phrase)
        if foreign and exact_key(phrase) in self.shortcuts():
            self._shortcuts.set(phrase, foreign)
        else:
            self._shortcuts.remove(phrase)

    def _holds(self, identifier: str) -> bool:
        return self.index.find(identifier) is not None

    def _foreign_ids(self, phrase: str) -> list[str]:
        """One file of shortcuts serves every index."""
        return list(filterfalse(self._holds, self._shortcuts.links().get(exact_key(phrase), ())))

    def _new_stages(self, search: Search) -> Stages:
        return Stages(self.index, self._ranker, self.aids, self._links, search)

    def _search(self, phrase: str, defined: str, search: Search) -> Sequence[Hit]:
        stages = self._stages(search)
        if by_id := stages.identified(phrase):
            return by_id
        if search.method == "thesis":
            return stages.thesis(phrase)
        return stages.ranked(phrase, defined)

    def _hinted(
        self, phrase: str, definitions: Mapping[str, str], search: Search, sure: set[int]
    ) -> Sequence[Hit]:
        """A poor fit will do for what the document names outright, as Duchenne does for DMD."""
        if self.index.is_first_format or search.min_fit > _DEFAULT.min_fit or not sure:
            return ()
        lenient = replace(search, min_fit=0, top=_MOST_HINTS)
        hits = self._hits(phrase, written_out(phrase, definitions), lenient)
        return [hit for hit in hits if hit.concept in sure]

    def _matches(self, hits: Sequence[Hit], top: int) -> tuple[Match, ...]:
        return tuple(Match(self.index.concept(hit.concept), *hit[1:]) for hit in hits[:top])


def _named_outright(found: Iterable[Sequence[Hit]]) -> set[int]:
    return {
        hits[0].concept
        for hits in found
        if hits and hits[0].score >= _SURE and not _is_doubtful(hits)
    }


def _settled(hits: Sequence[Hit], sure: set[int]) -> Sequence[Hit]:
    """Of close candidates, the one that the document names outright elsewhere goes first."""
    if not hits or not _is_doubtful(hits) or hits[0].concept in sure:
        return hits
    floor = hits[0].score - _NAMED_NEARBY
    chosen = next((hit for hit in hits if hit.concept in sure and hit.score >= floor), None)
    if chosen is None:
        return hits
    return [chosen._replace(score=hits[0].score), *(hit for hit in hits if hit is not chosen)]


def _is_doubtful(hits: Sequence[Hit]) -> bool:
    first = hits[0]
    if first.stage in ("shortcut", "composite"):
        return False
    shared_abbreviation = first.searched.isupper() and len(hits) > 1 and hits[1].score >= _SURE
    return shared_abbreviation or first.score < 0.9
