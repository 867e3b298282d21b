"""The longest runs of words that are names of a terminology. It needs no training."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from normbench.core.tokens import Token
from normbench.terms.assertion.statements import DRUG_TYPES
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.names import LONGEST_NAME, Names
from normbench.terms.extraction.notes import Mark, Note
from normbench.terms.extraction.predicates import Predication, Predications
from normbench.terms.extraction.tokens import tokenise
from normbench.terms.extraction.unlisted import Unlisted
from normbench.terms.words import STAGE

_ADDRESS = re.compile(r"(?:https?://|www\.)\S+")
_LIST_SIGNS = frozenset(",/&")
_SUBSTAGES = frozenset("abc")


class _Found(NamedTuple):
    start: int
    end: int
    wording: str
    """What the terminology knows it by."""
    type: str
    is_denied: bool = False


class LookupFinder:
    def __init__(self, terminology: Terminology, finds_unlisted: bool) -> None:
        self._unlisted = Unlisted(terminology) if finds_unlisted else None
        self._terminology, self._names = terminology, Names(terminology)
        self._profile = profile = terminology.index.profile
        self._predications = Predications(profile)
        self._kinds = profile.kinds
        self._stem = terminology.index.forms.stem
        self._sites = set(map(self._stem, profile.sites))
        self._plural = tuple(profile.inflections)
        self._joints = _LIST_SIGNS.union(profile.conjunctions)
        clinical = profile.clinical
        negations = clinical.negations if clinical else ()
        self._heralds = {*negations, *profile.cues["particulars"], *profile.cues["history_before"]}
        self._units = clinical.units if clinical else frozenset()
        self._titles = clinical.titles if clinical else frozenset()
        self._preparations = frozenset(clinical.structure.preparations if clinical else ())
        self._phrase_ends = profile.function_words.union(profile.cues["particulars"])
        self._taking = frozenset(profile.cues["taking"])
        self._ordinary = {_words_of(phrase) for phrase in profile.ordinary}
        self._denied = profile.self_denying
        self._openings = {*self._denied, *(words[0] for words in self._ordinary)}
        self._shortcut_words = lru_cache(1)(lambda phrases: set(map(_words_of, phrases)))

    def find(self, note: Note) -> list[Mark]:
        marks: list[Mark] = []
        addresses = [range(*address.span()) for address in _ADDRESS.finditer(note.text)]
        shortcuts = self._shortcut_words(self._terminology.shortcut_phrases())
        for number, tokens in enumerate(note.sentences):
            lower = [token.text.lower() for token in tokens]
            found = list(self._longest_names(note, tokens, lower, shortcuts))
            found = self._without_kinds(self._with_described(found, lower), lower)
            free, first = 0, len(marks)
            for place, name in enumerate(found):
                is_in_address = any(tokens[name.start].start in own for own in addresses)
                if self._is_finding(found, place, lower) and not is_in_address:
                    limit = found[place + 1].start if found[place + 1 :] else len(lower)
                    name = self._widened(name, tokens, lower, range(free, limit))
                    marks.append(
                        Mark(number, name.start, name.end, name.type, name.wording, name.is_denied)
                    )
                free = name.end
            if self._unlisted:
                taken = {place for name in found for place in range(name.start, name.end)}
                taken.update(
                    place for mark in marks[first:] for place in range(mark.start, mark.end)
                )
                marks += (Mark(number, *own, None) for own in self._unlisted.among(lower, taken))
        return sorted(marks)

    def write(self, folder: Path) -> None:
        """The index is all that it has."""

    def _longest_names(
        self,
        note: Note,
        tokens: Sequence[Token],
        lower: Sequence[str],
        shortcuts: set[tuple[str, ...]],
    ) -> Iterator[_Found]:
        openings = self._openings.union(words[0] for words in shortcuts if words)
        texts, start = [token.text for token in tokens], 0
        while start < len(tokens):
            if lower[start] in openings:
                ends = list(range(start + 1, min(start + LONGEST_NAME, len(tokens)) + 1))
            else:
                ends = self._names.possible_ends(texts, start)
            if texts[start] in note.definitions:
                ends = sorted({start + 1, *ends})
            following = start + 1
            for end in reversed(ends):
                words = tuple(lower[start:end])
                written = note.text[tokens[start].start : tokens[end - 1].end]
                if words in self._ordinary and words not in shortcuts:
                    following = end
                    break
                meant = note.definitions.get(written, written)
                denied = None if words in shortcuts else self._denied.get(" ".join(words))
                wording = written if words in shortcuts else self._names.wording(denied or meant)
                if wording and (kind := self._names.type_of(wording)):
                    yield _Found(start, end, wording, kind, is_denied=bool(denied))
                    following = end
                    break
            start = following

    def _with_described(self, found: list[_Found], lower: Sequence[str]) -> list[_Found]:
        """A described finding takes the place of its predicate, and of no other name."""
        for readings in self._predications.among(lower):
            for reading in readings:
                last = reading.predicate
                others = [name for name in found if (name.start, name.end) != (last, last + 1)]
                if any(name.start <= last and reading.start < name.end for name in others):
                    continue
                if described := self._described(reading, lower[last]):
                    found = sorted([*others, described])
                    break
        return found

    def _described(self, reading: Predication, predicate: str) -> _Found | None:
        own = self._names.wording(predicate)
        wording = self._names.wording(f"{predicate} {reading.subject}")
        if not wording and own and self._is_site(reading.subject):
            wording = self._at_site(reading.subject, own)
        kind = self._names.type_of(wording) if wording else ""
        if not kind or kind.casefold() in DRUG_TYPES:
            return None
        return _Found(reading.start, reading.predicate + 1, wording, kind, reading.is_denied)

    def _without_kinds(self, found: list[_Found], lower: Sequence[str]) -> list[_Found]:
        """The hypoxic of "hypoxic respiratory failure" is no finding of its own."""
        starts = {name.start for name in found if name.type.casefold() not in DRUG_TYPES}
        return [
            name
            for name in found
            if not (name.end in starts and " ".join(lower[name.start : name.end]) in self._kinds)
        ]

    def _is_finding(self, found: Sequence[_Found], place: int, lower: Sequence[str]) -> bool:
        name = found[place]
        after = lower[name.end : name.end + 3]
        before = lower[name.start - 1] if name.start else ""
        is_surname = before.rstrip(".") in self._titles and name.wording.istitle()
        if is_surname or (after and after[0] in self._profile.other_heads):
            return False
        # The inhaler of "salbutamol inhaler" is no second drug.
        if place and found[place - 1].end == name.start and lower[name.start] in self._preparations:
            return False
        if not self._is_ambiguous(name, lower):
            return True
        if self._is_in_list(found, place, lower):
            return True
        if name.type.casefold() not in DRUG_TYPES:
            if before in self._profile.articles:
                # "A cold", but not "a cold drink".
                return not after or not after[0].isalpha() or after[0] in self._phrase_ends
            two_before = " ".join(lower[max(name.start - 2, 0) : name.start])
            return not self._heralds.isdisjoint((before, two_before))
        is_dose = len(after) > 1 and after[1] in self._units and after[2:] != ["/"]
        return before in self._taking or is_dose

    def _is_ambiguous(self, name: _Found, lower: Sequence[str]) -> bool:
        return name.end - name.start == 1 and lower[name.start] in self._profile.ambiguous

    def _is_in_list(self, found: Sequence[_Found], place: int, lower: Sequence[str]) -> bool:
        """Whether it is joined to a sure name of its kind, as the cold of "cough and cold"."""
        name = found[place]
        for other in found[max(place - 1, 0) : place + 2]:
            between = lower[min(name.end, other.end) : max(name.start, other.start)]
            is_alike = (other.type.casefold() in DRUG_TYPES) == (name.type.casefold() in DRUG_TYPES)
            is_joined = bool(between) and self._joints.issuperset(between)
            if is_joined and is_alike and not self._is_ambiguous(other, lower):
                return True
        return False

    def _widened(
        self, name: _Found, tokens: Sequence[Token], lower: Sequence[str], free: range
    ) -> _Found:
        """So "wrist swelling" is one span though only swelling is a name, as is "CKD stage 3"."""
        start, end, wording = name.start, name.end, name.wording
        if lower[start] in self._profile.articles and end - start > 1:
            return name._replace(start=start + 1)
        if name.type.casefold() in DRUG_TYPES or name.is_denied:
            return name
        if start - 1 in free and self._is_site(lower[start - 1]):
            wording = self._at_site(lower[start - 1], wording)
        while start - 1 in free and (
            lower[start - 1] in self._kinds or self._is_site(lower[start - 1])
        ):
            start -= 1
        if start - 2 in free and self._is_stage(lower, start - 2):
            start -= 2
        elif end + 1 in free and self._is_stage(lower, end):
            end += 2
            is_joined = end in free and tokens[end].start == tokens[end - 1].end
            if is_joined and lower[end] in _SUBSTAGES:
                end += 1
        return name._replace(start=start, end=end, wording=wording)

    def _is_site(self, word: str) -> bool:
        is_plural = word.endswith(self._plural) or word in self._profile.irregular
        return word in self._profile.sites or (is_plural and self._stem(word) in self._sites)

    def _at_site(self, site: str, wording: str) -> str:
        """A sore knee is knee pain, if the terminology has that."""
        return self._names.wording(f"{site} {self._names.name_of(wording)}") or wording

    def _is_stage(self, lower: Sequence[str], place: int) -> bool:
        return lower[place] in self._profile.stages and bool(STAGE.fullmatch(lower[place + 1]))


def _words_of(phrase: str) -> tuple[str, ...]:
    return tuple(token.text for token in tokenise(phrase.lower()))
