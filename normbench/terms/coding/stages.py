"""The stages of a search, and the two orders in which they are tried."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, pairwise, product
from math import log1p
from statistics import fmean
from typing import TypeGuard

from normbench.core.arrays import Ints
from normbench.terms.coding.aids import Aids
from normbench.terms.coding.composites import Composites
from normbench.terms.coding.definitions import is_short_form
from normbench.terms.coding.ranking import Ranker
from normbench.terms.coding.results import Hit, Search
from normbench.terms.coding.word_search import search_words
from normbench.terms.index.store import EXAMPLE, GENERAL, PREFERRED, SHORTENED, SYNONYM, Index
from normbench.terms.words import STAGE, exact_key

_NAME_AND_AMOUNT = re.compile(r"(?P<name>.+?) \d[\d.,/]* ?(?P<unit>[^\W\d]+)")
_MOST_EXPANSIONS = 64
_MOST_READINGS = 12
_SHORTEST_STEMMED = 4
# What the vocabulary's own word weighs against that of a document among the examples.
_VOTES_OF_STANDING = {EXAMPLE: 0, SHORTENED: 0.5, GENERAL: 1.0, SYNONYM: 1.2, PREFERRED: 1.5}


class Stages:
    """One way of searching one index."""

    def __init__(
        self,
        index: Index,
        ranker: Ranker,
        aids: Aids,
        shortcuts: Mapping[str, Sequence[str]],
        search: Search,
    ) -> None:
        self._index, self._ranker, self._aids = index, ranker, aids
        self._shortcuts, self._search = shortcuts, search
        self._kinds, self._composites = index.kinds_with(search.types), Composites(index.profile)

    def identified(self, phrase: str) -> list[Hit]:
        """The concept whose id the phrase is, unless it is a name too, as B12 may be."""
        if not any(map(str.isdigit, phrase)) and ":" not in phrase:
            return []
        concept = self._index.find(phrase)
        if concept is None and "." in phrase:
            concept = self._index.find(phrase.replace(".", ""))
        if not self._is_wanted(concept) or self._shortcut(phrase) or self._exact(phrase):
            return []
        return [Hit(concept, 1.0, "id", phrase)]

    def thesis(self, phrase: str) -> list[Hit]:
        """Shu 2005, figure 2-1: the first stage that finds anything ends the search."""
        if self._is_too_slight(phrase):
            return self._shortcut(phrase)
        typed = phrase
        if self._search.spelling and not self._shortcut(phrase):
            phrase = self._aids.corrected(phrase)
        found = self._shortcut(phrase) + self._exact(phrase)
        if not found:
            expansions = self._aids.senses(phrase)
            if not expansions and len(words := phrase.split()) == 2:
                senses = [self._aids.senses(word) or [word] for word in words]
                expansions = list(map(" ".join, product(*senses)))
            hits = (hit for long in expansions for hit in self._shortcut(long) + self._exact(long))
            found = _as("abbreviation", hits, 0.97)
        if not found:
            ranked = search_words(self._index, phrase, self._kinds, self._search.strict)
            found = [Hit(concept, 0.95 * score, "normalised", phrase) for concept, score in ranked]
        return _distinct(found if phrase == typed else _as("spelling", found, 0.9))

    def ranked(self, phrase: str, defined: str) -> list[Hit]:
        """`defined` is the phrase with the abbreviations of its document written out."""
        found = self._shortcut(phrase)
        if self._is_too_slight(defined):
            return found
        if defined != phrase:
            own = {hit.concept for hit in self._exact(phrase)}
            hits = _as("definition", self._ranked(defined), 1.0)
            # The short form is evidence too, where the long one leaves doubt.
            agreed = (
                hit._replace(score=(1 + hit.score) / 2) if hit.concept in own else hit
                for hit in hits
            )
            found += sorted(agreed, key=lambda hit: -hit.score)
            if not hits or hits[0].score < 0.9:
                ceiling = found[-1].score if found else 0.6
                found += [hit._replace(score=ceiling) for hit in self._exact(phrase)]
        else:
            found += self._ranked(phrase)
        return _distinct(found)

    def _ranked(self, phrase: str) -> list[Hit]:
        found, searched = self._exact(phrase), phrase
        # Expansions come before normalised words, which would match "pt" with "PTS".
        expansions = list(islice(self._aids.expansions(phrase), _MOST_EXPANSIONS))
        found += _as("abbreviation", chain.from_iterable(map(self._whole, expansions)), 0.97)
        found += self._normalised(phrase)
        if not found and self._search.spelling:
            searched = self._aids.corrected(phrase)
            slips = chain.from_iterable(map(self._whole, self._aids.one_slip_away(phrase)))
            found = _as("spelling", self._whole(searched) or islice(slips, 1), 0.93)
        found = found or self._without_stage(searched)
        found = _distinct(found or self._composite(searched) or self._before_dose(searched))
        if len(found) >= self._search.top:
            return found
        near = self._approximate(found[0].searched if found else phrase)
        if not found:
            others = {searched: "spelling"} | dict.fromkeys(expansions[:1], "abbreviation")
            for other, stage in others.items():
                if other != phrase:
                    near += _as(stage, self._approximate(other), 0.98)
        ceiling = found[-1].score if found else 1.0
        near.sort(key=lambda hit: -hit.score)
        if found and not self._index.is_first_format:
            # Calcium is no alternative to hypercalcaemia.
            near = [hit for hit in near if self._is_drug(hit) == self._is_drug(found[0])]
        return found + [hit._replace(score=min(hit.score, ceiling)) for hit in near]

    def _is_drug(self, hit: Hit) -> bool:
        return self._index.concept(hit.concept).group == "Medication"

    def _is_too_slight(self, phrase: str) -> bool:
        """Small words and sites may share a stem with a name: dem with demens."""
        words = phrase.lower().split()
        if self._index.is_first_format or phrase.isupper():
            return False
        if self._index.forms.function_words.issuperset(words):
            return True
        wants_loose_matches = self._search.min_fit < Search.min_fit
        if phrase.lower() in self._index.profile.sites and not wants_loose_matches:
            return not self._exact(phrase)
        is_short = len(phrase) < _SHORTEST_STEMMED and phrase.isalpha()
        return is_short and not (self._exact(phrase) or self._aids.senses(phrase))

    def _shortcut(self, phrase: str) -> list[Hit]:
        concepts = map(self._index.find, self._shortcuts.get(exact_key(phrase), ()))
        return [
            Hit(concept, 1.0, "shortcut", phrase) for concept in filter(self._is_wanted, concepts)
        ]

    def _exact(self, phrase: str) -> list[Hit]:
        return [
            Hit(concept, 1.0 if place == 0 else 0.99, "exact" if listed else "example", phrase)
            for place, (concept, listed) in enumerate(
                self._voted(self._index.exact[exact_key(phrase)], phrase)
            )
        ]

    def _normalised(self, phrase: str) -> list[Hit]:
        key = self._index.forms.key(phrase)
        voted = self._voted(self._index.normalised[key], phrase) if key else []
        return [Hit(concept, 0.95, "normalised", phrase) for concept, _ in voted]

    def _whole(self, phrase: str) -> list[Hit]:
        return self._exact(phrase) or self._normalised(phrase)

    def _voted(self, rows: Ints, phrase: str) -> list[tuple[int, bool]]:
        """The concepts of some names, likeliest first, and whether the vocabulary has the name."""
        index = self._index
        uses: dict[int, int] = {}
        standings: dict[int, int] = {}
        for row in rows.tolist():
            if self._is_wanted(concept := int(index.row_concepts[row])):
                uses[concept] = uses.get(concept, 0) + int(index.row_uses[row])
                standings[concept] = max(standings.get(concept, 0), int(index.row_standings[row]))

        def votes(concept: int) -> float:
            # A broad concept lists narrower ones among its synonyms, under a name unlike theirs.
            own = set(index.forms.stems(index.concept(concept).name))
            asked = set(index.forms.stems(phrase))
            likeness = len(own & asked) / max(len(own | asked), 1)
            renown = log1p(index.concept_uses[concept]) + log1p(index.concept_names[concept])
            return uses[concept] + _VOTES_OF_STANDING[standings[concept]] + likeness + renown / 20

        order = sorted(uses, key=votes, reverse=True) if len(uses) > 1 else uses
        return [(concept, standings[concept] > EXAMPLE) for concept in order]

    def _approximate(self, phrase: str) -> list[Hit]:
        search = self._search
        count = max(search.top, 5)
        # Half of a symbol such as CK7 says nothing.
        strict = search.strict or is_short_form(phrase)
        ranked = self._ranker.rank(phrase, self._kinds, count, strict, search.min_fit)
        return [Hit(concept, score, "approximate", phrase) for concept, score in ranked]

    def _composite(self, phrase: str) -> list[Hit]:
        """The reading with most parts that are names, if it does better than the whole."""
        options = list(islice(self._composites.readings(phrase), _MOST_READINGS))
        if not options:
            return []
        parts = max(options, key=lambda parts: sum(bool(self._whole(part)) for part in parts))
        hits = [hit for part in parts for hit in (self._whole(part) or self._approximate(part))[:1]]
        whole = self._approximate(phrase)
        if len(hits) < len(parts) or (whole and whole[0].score > fmean(h.score for h in hits)):
            return []
        return _as("composite", sorted(hits, key=lambda hit: -hit.score), 0.93)

    def _before_dose(self, phrase: str) -> list[Hit]:
        """The drug of "metformin 500 mg twice a day"."""
        clinical, dosed = self._index.profile.clinical, _NAME_AND_AMOUNT.match(phrase)
        if not (clinical and dosed and dosed["unit"].lower() in clinical.units):
            return []
        return _as("approximate", self._whole(dosed["name"]), 0.85)

    def _without_stage(self, phrase: str) -> list[Hit]:
        """The disease of "CKD stage 3", where no name has its stage and the rest is a name."""
        words = phrase.split()
        for place, (word, number) in enumerate(pairwise(words)):
            if word.lower() in self._index.profile.stages and STAGE.fullmatch(number.lower()):
                rest = " ".join(words[:place] + words[place + 2 :]).strip(", ")
                if rest and not self._has_other_stages(rest, word):
                    return _as("approximate", self._whole(rest), 0.85)
        return []

    def _has_other_stages(self, disease: str, stage: str) -> bool:
        """Where the vocabulary tells stages apart, as ICD-10 does, ranking finds the right one."""
        stem = self._index.forms.stem(stage.lower())
        names = (
            self._index.concept(hit.concept).name for hit in self._approximate(f"{disease} {stage}")
        )
        return any(stem in self._index.forms.stems(name) for name in names)

    def _is_wanted(self, concept: int | None) -> TypeGuard[int]:
        return concept is not None and bool(self._kinds[self._index.concept_kinds[concept]])


def _as(stage: str, hits: Iterable[Hit], trust: float) -> list[Hit]:
    return [
        Hit(concept, trust * score, own if own == "composite" else stage, searched)
        for concept, score, own, searched in hits
    ]


def _distinct(hits: Iterable[Hit]) -> list[Hit]:
    """Each concept once, and no score above the one before it."""
    first: dict[int, Hit] = {}
    ceiling = 1.0
    for hit in hits:
        if hit.concept not in first:
            ceiling = min(ceiling, hit.score)
            first[hit.concept] = hit._replace(score=ceiling)
    return list(first.values())
