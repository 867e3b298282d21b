"""An index with the means to search it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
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


class Terminology:
    """Safe to share between threads."""

    def __init__(
        self, index: Index, shortcuts: Path | None = None, cache_size: int = CACHE_SIZE
    ) -> None:
        self.index, self._shortcuts = index, Shortcuts(shortcuts)
        self._ranker, self.aids = Ranker(index), Aids(index)
        self._links = self._shortcuts.links()
        self._stages = lru_cache(32)(self._new_stages)
        self._hits = lru_cache(cache_size)(self._search)

    @property
    def types(self) -> list[str]:
        """The semantic types that a search can be limited to."""
        return self.index.types

    def code(
        self,
        phrase: str,
        search: Search = _DEFAULT,
        *,
        context: str = "",
        cleaner: Normaliser | None = None,
    ) -> Coding:
        """`context` is the text that the phrase stands in, which may define its abbreviations."""
        return self.code_all([phrase], search, context=context, cleaner=cleaner)[0]

    def code_all(
        self,
        phrases: Sequence[str],
        search: Search = _DEFAULT,
        *,
        context: str = "",
        cleaner: Normaliser | None = None,
    ) -> list[Coding]:
        """The mentions of one document, where each helps to settle the others."""
        definitions = definitions_for(phrases, context) if search.method == "ranked" else {}
        if cleaner is None:
            return self.code_defined(phrases, search, definitions)
        # What the user or the document says of an abbreviation goes before the cleaner's guess.
        own = self.shortcut_phrases()
        results = cleaner.normalise_texts([written_out(it, definitions) for it in phrases])
        pairs = zip(phrases, results, strict=True)
        cleaned = [it if exact_key(it) in own else result.text for it, result in pairs]
        codings = self.code_defined(cleaned, search, {})
        return [Coding(it, found.candidates) for it, found in zip(phrases, codings, strict=True)]

    def code_defined(
        self, phrases: Sequence[str], search: Search, definitions: Mapping[str, str]
    ) -> list[Coding]:
        if (links := self._shortcuts.links()) is not self._links:
            self._links = links
            self._stages.cache_clear()
            self._hits.cache_clear()
        self._stages(search)
        tidy = [" ".join(phrase.split()) for phrase in phrases]
        found = {it: self._hits(it, written_out(it, definitions), search) for it in set(tidy)}
        if search.method == "ranked" and len(found) > 1:
            found = _settled_by_each_other(found)
        matches = {it: self._matches(hits, search.top) for it, hits in found.items()}
        return [Coding(phrase, matches[it]) for phrase, it in zip(phrases, tidy, strict=True)]

    def misspellings(self, phrase: str) -> dict[str, list[str]]:
        """The words that spelling correction would change, each with its suggestions."""
        return self.aids.doubts(phrase)

    def concept(self, identifier: str) -> Concept:
        return self.index.concept(self.index.number(identifier))

    def related(self, identifier: str, relation: str = "related") -> list[Concept]:
        """`relation` is broader, narrower or related."""
        linked = self.index.linked(self.index.number(identifier), relation)
        return [self.index.concept(number) for number in linked]

    def shortcuts(self) -> dict[str, list[Concept]]:
        """Those that lead to a concept of this index."""
        found = {
            phrase: [self.concept(it) for it in ids if self.index.find(it) is not None]
            for phrase, ids in self._shortcuts.links().items()
        }
        return {phrase: concepts for phrase, concepts in found.items() if concepts}

    def shortcut_phrases(self) -> frozenset[str]:
        return frozenset(self._shortcuts.links())

    def add_shortcut(self, phrase: str, ids: str | Iterable[str]) -> None:
        """From now on the phrase is coded to these concepts first. It is saved at once."""
        concepts = map(self.concept, [ids] if isinstance(ids, str) else ids)
        own = [concept.ids[0] for concept in concepts]
        self._shortcuts.set(phrase, [*own, *self._foreign_ids(phrase)] if own else [])

    def remove_shortcut(self, phrase: str) -> None:
        foreign = self._foreign_ids(phrase)
        if foreign and exact_key(phrase) in self.shortcuts():
            self._shortcuts.set(phrase, foreign)
        else:
            self._shortcuts.remove(phrase)

    def _foreign_ids(self, phrase: str) -> list[str]:
        """One file of shortcuts serves every index."""
        ids = self._shortcuts.links().get(exact_key(phrase), ())
        return [it for it in ids if self.index.find(it) is None]

    def _new_stages(self, search: Search) -> Stages:
        return Stages(self.index, self._ranker, self.aids, self._links, search)

    def _search(self, phrase: str, defined: str, search: Search) -> Sequence[Hit]:
        stages = self._stages(search)
        return (
            stages.thesis(phrase) if search.method == "thesis" else stages.ranked(phrase, defined)
        )

    def _matches(self, hits: Sequence[Hit], top: int) -> tuple[Match, ...]:
        return tuple(Match(self.index.concept(hit.concept), *hit[1:]) for hit in hits[:top])


def _settled_by_each_other(found: Mapping[str, Sequence[Hit]]) -> dict[str, Sequence[Hit]]:
    """Of close candidates, the one that the document names outright elsewhere goes first."""
    sure = {
        hits[0].concept
        for phrase, hits in found.items()
        if hits and hits[0].score >= _SURE and not _is_doubtful(hits)
    }

    def settled(hits: Sequence[Hit]) -> Sequence[Hit]:
        if not hits or not _is_doubtful(hits) or hits[0].concept in sure:
            return hits
        floor = hits[0].score - _NAMED_NEARBY
        chosen = next((it for it in hits if it.concept in sure and it.score >= floor), None)
        if chosen is None:
            return hits
        return [chosen._replace(score=hits[0].score), *(it for it in hits if it is not chosen)]

    return {phrase: settled(hits) for phrase, hits in found.items()}


def _is_doubtful(hits: Sequence[Hit]) -> bool:
    first = hits[0]
    if first.stage in ("shortcut", "composite"):
        return False
    shared_abbreviation = first.searched.isupper() and len(hits) > 1 and hits[1].score >= _SURE
    return shared_abbreviation or first.score < 0.9
