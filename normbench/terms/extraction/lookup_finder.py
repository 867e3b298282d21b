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
from normbench.terms.extraction.tokens import tokenise
from normbench.terms.extraction.unlisted import Unlisted

_ADDRESS = re.compile(r"(?:https?://|www\.)\S+")
_LIST_SIGNS = frozenset(",/&")


class _Found(NamedTuple):
    start: int
    end: int
    wording: str
    """What the terminology knows it by."""
    type: str


class LookupFinder:
    def __init__(self, terminology: Terminology, finds_unlisted: bool) -> None:
        self._unlisted = Unlisted(terminology) if finds_unlisted else None
        self._terminology, self._names = terminology, Names(terminology)
        self._profile = profile = terminology.index.profile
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
        self._ordinary_openings = {words[0] for words in self._ordinary}
        self._shortcut_words = lru_cache(1)(lambda phrases: set(map(_words_of, phrases)))

    def find(self, note: Note) -> list[Mark]:
        marks: list[Mark] = []
        addresses = [range(*address.span()) for address in _ADDRESS.finditer(note.text)]
        shortcuts = self._shortcut_words(self._terminology.shortcut_phrases())
        for number, tokens in enumerate(note.sentences):
            lower = [token.text.lower() for token in tokens]
            found = list(self._longest_names(note, tokens, lower, shortcuts))
            free, first = 0, len(marks)
            for place, name in enumerate(found):
                is_in_address = any(tokens[name.start].start in own for own in addresses)
                if self._is_finding(found, place, lower) and not is_in_address:
                    start = self._with_sites(name, lower, free)
                    marks.append(Mark(number, start, name.end, name.type, name.wording))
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
        openings = self._ordinary_openings.union(words[0] for words in shortcuts if words)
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
                wording = written if words in shortcuts else self._names.wording(meant)
                if wording and (kind := self._names.type_of(wording)):
                    yield _Found(start, end, wording, kind)
                    following = end
                    break
            start = following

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

    def _with_sites(self, name: _Found, lower: Sequence[str], free: int) -> int:
        """Where the span starts: "wrist swelling" is one, though only swelling is a name."""
        start = name.start
        if lower[start] in self._profile.articles and name.end - start > 1:
            return start + 1
        if name.type.casefold() not in DRUG_TYPES:
            while start > free and lower[start - 1] in self._profile.sites:
                start -= 1
        return start


def _words_of(phrase: str) -> tuple[str, ...]:
    return tuple(token.text for token in tokenise(phrase.lower()))
