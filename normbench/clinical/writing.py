"""Turning proposals into changes and flags: the safety rules, the threshold, case and dots."""

from collections.abc import Iterator

from normbench.clinical.abbreviations.inventory import words_of
from normbench.clinical.full_stops import owns_dot
from normbench.clinical.knowledge import Knowledge
from normbench.clinical.lines import Line
from normbench.clinical.proposals import ABBREVIATION, KEEP, Proposal, Proposals
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, NAME
from normbench.core.changes import FLAG, Change, kind_of_change
from normbench.normalisers.base import Candidate

_ALTERNATIVES = 5
_WORTH_A_FLAG = 0.3
_WORTH_LISTING = 0.002
_RIVAL = 0.15
_ACRONYM = 3
_LONG_WORD = 9
_NAME_CUE = "@name"


Written = tuple[Change, list[Candidate]]


class Writer:
    def __init__(self, knowledge: Knowledge, threshold: float) -> None:
        self._knowledge, self._guard, self._threshold = knowledge, knowledge.guard, threshold
        self._casing = knowledge.profile.language.casing

    def changes(self, line: Line, proposals: Proposals) -> Iterator[Change]:
        return (change for change, _ in self.with_candidates(line, proposals))

    def with_candidates(self, line: Line, proposals: Proposals) -> Iterator[Written]:
        """Each change, with the form that it writes and then its rivals."""
        free = 0
        for place, proposal in sorted(proposals.items()):
            barred = line.kept if proposal.is_fixed else line.locked
            if place < free or not barred.isdisjoint(range(place, proposal.last + 1)):
                continue
            if written := self._write(line, place, proposal):
                free = proposal.last + 1
                yield written

    def _write(self, line: Line, place: int, proposal: Proposal) -> Written | None:
        shares, best = dict(proposal.options), proposal.options[0][0]
        is_clear = shares.get(KEEP, 0.0) > 1 - _WORTH_A_FLAG and not proposal.is_doubtful
        if best == KEEP and (proposal.is_ordered or is_clear):
            return None
        start, end = line.words[place].start, line.words[proposal.last].end
        original = line.text[start:end]
        forms = [f for f, share in proposal.options if f and (share >= _WORTH_LISTING or f == best)]
        drugs = self._confusable_drugs(line, place, proposal)
        candidates = [
            Candidate(
                self._cased(line, place, original, form, proposal.kind), shares.get(form, 0.0)
            )
            for form in list(dict.fromkeys([*drugs, *forms]))[: _ALTERNATIVES + 1]
        ]
        if not candidates or candidates[0].form == original:
            return None
        if drugs or not self._may_change(line, place, original, proposal):
            listed = tuple(candidate.form for candidate in candidates[:_ALTERNATIVES])
            flag = Change(start, end, original, original, FLAG, candidates[0].confidence, listed)
            return flag, [Candidate(original, shares.get(KEEP, 0.0)), *candidates]
        (form, _), *others = candidates
        kind = kind_of_change(original, form)
        if proposal.kind == ABBREVIATION:
            kind = ABBREVIATION
            if owns_dot(self._knowledge, line, proposal.last, form):
                line.inner_dots.add(proposal.last + 1)
                end += 1
        confidence, listed = min(proposal.confidence, 1.0), tuple(other.form for other in others)
        change = Change(start, end, line.text[start:end], form, kind, confidence, listed)
        return change, [Candidate(form, confidence), *others]

    def _confusable_drugs(self, line: Line, place: int, proposal: Proposal) -> list[str]:
        best = proposal.options[0][0]
        is_guess = not (proposal.is_ordered or proposal.is_fixed)
        if proposal.kind == ABBREVIATION or best == KEEP or not is_guess:
            return []
        word = "".join(word.key for word in line.words[place : proposal.last + 1])
        if word == best:
            return []
        return self._knowledge.drugs.confusable(word, best, self._knowledge.vocabulary.is_in_use)

    def _may_change(self, line: Line, place: int, original: str, proposal: Proposal) -> bool:
        form, confidence = proposal.options[0][0], proposal.confidence
        if form == KEEP or confidence < self._threshold or proposal.is_doubtful:
            return False
        if proposal.is_fixed:
            return True
        if not self._guard.allows(original, form):
            return False
        if proposal.is_ordered:
            return True
        places = range(place, proposal.last + 1)
        if proposal.kind != ABBREVIATION:
            return (
                (line.drugs.isdisjoint(places) or self._is_no_drug(line, place, form))
                and line.names.isdisjoint(places)
                and not self._guard.reverses(line.key(place), form)
                and self._guard.allows_correction(line, place, form, confidence)
            )
        senses = self._knowledge.inventory.get(line.key(place), ())
        least = _RIVAL * sum(sense.weight for sense in senses)
        rivals = [sense.text for sense in senses if sense.weight >= least]
        rivals += [rival for rival, share in proposal.options if share >= _RIVAL]
        return self._guard.allows_expansion(form, confidence, [rival for rival in rivals if rival])

    def _is_no_drug(self, line: Line, place: int, form: str) -> bool:
        """`recieving IV sedation`: a name so long is not one slip from a word by chance."""
        text = line.words[place].text
        is_long_word = len(text) >= _LONG_WORD and text.islower() and self._is_common(form)
        return is_long_word and place in line.unsure_drugs and form not in self._knowledge.drugs

    def _cased(self, line: Line, place: int, original: str, form: str, kind: str) -> str:
        if kind != ABBREVIATION:
            return self._casing.restore(original, form)
        if not original[0].isalpha() and self._knowledge.needs_evidence:
            return form
        senses = self._knowledge.inventory.get(line.key(place), ())
        if any(sense.text == form and _NAME_CUE in sense.cues for sense in senses):
            return form
        form = self._knowledge.usages.spelled(form, line.usage)
        # `WBC count` must not end in `count count`.
        head, _, last = form.rpartition(" ")
        if head and last.lower() == line.key(place + 1) and line.gap(place + 1) == " ":
            form = head
        is_among_capitals = original.isupper() and self._is_among_capitals(line, place)
        if is_among_capitals or (original.islower() and not line.is_mixed_case):
            return self._casing.restore(original, self._casing.fold(form))
        # Inventories and definitions capitalise at will; names keep their capitals.
        words = form.split()
        if not any(self._is_name(word) for word in words[1:]):
            words = [
                self._casing.fold(w) if w[1:].islower() and self._is_common(w) else w for w in words
            ]
        form = " ".join(words)
        is_capitalised = original[0].isupper() and line.opens_sentence(place)
        if self._knowledge.needs_evidence and line.key(place - 1) == "?" and not line.gap(place):
            is_capitalised = False  # a query: ?UTI
        return form[0].upper() + form[1:] if is_capitalised else form

    def _is_among_capitals(self, line: Line, place: int) -> bool:
        """In a heading or a note in capitals, which a row of abbreviations, `HTN, DM`, is not."""
        knowledge, words = self._knowledge, line.words
        if line.is_mixed_case:
            sides = ((place - 1, place), (place + 1, place + 1))
            words = [
                words[at] for at, gap in sides if 0 <= at < len(words) and line.gap(gap) == " "
            ]
            words = [w for w in words if len(w.key) > _ACRONYM and self._is_common(w.key)]
        return any(
            word.text.isupper()
            and len(word.key) > 1
            and word.key.isalpha()
            and not knowledge.is_mere_abbreviation(word.key)
            for word in words
        )

    def _is_common(self, word: str) -> bool:
        first = next(iter(words_of(word)), "")
        marks = self._knowledge.vocabulary.mark(first)
        return len(first) > 1 and bool(marks & DICTIONARY or marks & (CLINICAL | NAME) == CLINICAL)

    def _is_name(self, word: str) -> bool:
        return word.istitle() and not self._is_common(word)
