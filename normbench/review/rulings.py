"""How the decisions made so far bear on the words that a model proposes."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from normbench.core.case import Casing
from normbench.core.changes import FLAG, Normalised
from normbench.core.spans import Span
from normbench.languages.language import Language
from normbench.normalisers.base import Candidate
from normbench.review.cleaners import Cleaner, allows
from normbench.review.confidence import wong_confidence
from normbench.review.decisions import Decision
from normbench.review.draft import Passage
from normbench.review.places import Place
from normbench.review.words import UNCHANGED, ShownWord, Status, kind_of

_MOST_VOTES = 50


class _Case:
    """The decisions that bear on one spelling, with their replacements in its capitals."""

    def __init__(self, word: str, decisions: Sequence[Decision], casing: Casing) -> None:
        self.everywhere: str | None = None
        self.forms: dict[int, str] = {}
        """Under the id of each decision for a place."""
        self.by_mark = defaultdict[str, list[int]](list)
        places, votes = list[tuple[Place, int]](), list[Decision]()
        for decision in decisions:
            if (form := _form_for(word, decision, casing)) is None:
                continue
            if not decision.context:
                self.everywhere, self.forms, places, votes = form, {}, [], []
                continue
            if place := Place.of(decision):
                self.forms[decision.id] = form
                places.append((place, decision.id))
            votes.append(decision._replace(replacement=form))
        for place, decision_id in places:
            self.by_mark[place.mark].append(decision_id)
        latest = list({vote.context: vote for vote in votes}.values())[-_MOST_VOTES:]
        self.votes = [vote._replace(context=vote.words or ("",)) for vote in latest]
        self.recent_places = places[::-1][:_MOST_VOTES]


class Setting(NamedTuple):
    """A passage, and what its document knows of the places of decisions."""

    passage: Passage
    anchors: Mapping[Span, Sequence[int]] = {}
    placed: Set[int] = frozenset()
    """Decisions that hold only where they are anchored."""


class Rulings:
    def __init__(
        self, decisions: Sequence[Decision], language: Language, cleaner: Cleaner | None
    ) -> None:
        self._casing, self._cleaner = language.casing, cleaner
        self._key: Callable[[str], str] = cleaner.decision_key if cleaner else language.casing.fold
        self._cases: dict[str, _Case | None] = {}
        self.by_key = defaultdict[str, list[Decision]](list)
        self._phrases = defaultdict[str, set[int]](set)
        for decision in decisions:
            self.by_key[self._key(decision.original)].append(decision)
            if not decision.original.isalpha():
                first, *others = language.tokeniser.split(decision.original)
                if others:
                    self._phrases[first.text.lower()].add(len(decision.original))

    def latest_on(self, word: str) -> Decision | None:
        own = self.by_key.get(self._key(word))
        return own[-1] if own else None

    def applied(self, setting: Setting, words: list[ShownWord]) -> list[ShownWord]:
        if not self.by_key:
            return words
        ruled = [self._ruled(setting, word) for word in words]
        return list(self._with_phrases(setting, ruled)) if self._phrases else ruled

    def _case(self, word: str) -> _Case | None:
        if word not in self._cases:
            decisions = self.by_key.get(self._key(word), [])
            if self._cleaner:
                # In a note capitals carry meaning: PT is not Pt. A last dot carries none.
                letters = word.removesuffix(".")
                decisions = [d for d in decisions if d.original.removesuffix(".") == letters]
            self._cases[word] = _Case(word, decisions, self._casing) if decisions else None
        return self._cases[word]

    def _ruled(self, setting: Setting, word: ShownWord) -> ShownWord:
        if not (case := self._case(word.original)):
            return word
        anchored = case.forms.keys() & setting.anchors.get((word.start, word.end), ())
        if anchored:
            return self._decided(setting.passage, word, case, max(anchored))
        place = Place.at(setting.passage, word.start, word.end) if case.votes else None
        if place and (marked := set(case.by_mark.get(place.mark, ())) - setting.placed):
            return self._decided(setting.passage, word, case, max(marked))
        if self._cleaner:
            return _credited(word, case, self._key)
        for earlier, decision in case.recent_places:
            if place and decision not in setting.placed and earlier.may_have_become(place):
                return _with_form(word, case.forms[decision], "learned")._replace(decision=decision)
        if case.everywhere is not None:
            return _with_form(word, case.everywhere, "decided")
        return _outvoted(word, case.votes, place.context) if place else word

    def _decided(self, passage: Passage, word: ShownWord, case: _Case, decision: int) -> ShownWord:
        form = case.forms[decision]
        if self._cleaner and form != word.original:
            if word.form != word.original and word.form.lower() == form.lower():
                # A cleaner stores a form without the capitals of its place, and puts them back.
                form = word.form
            # The note may have been edited, or the decision made under laxer rules.
            elif not allows(self._cleaner, passage.text, word.start, word.end, form):
                return word
        return _with_form(word, form, "decided")._replace(decision=decision)

    def _with_phrases(self, setting: Setting, words: list[ShownWord]) -> Iterator[ShownWord]:
        """Words that were decided as one are shown as one."""
        ending_at, number = {word.end: at for at, word in enumerate(words)}, 0
        while number < len(words):
            word = words[number]
            first = "".join(word.original.lower().split()[:1])
            for length in sorted(self._phrases.get(first, ()), reverse=True):
                if (last := ending_at.get(word.start + length, number)) > number:
                    phrase = _as_one(setting.passage.text, words[number : last + 1])
                    if (ruled := self._ruled(setting, phrase)).status != "proposed":
                        word, number = ruled, last
                        break
            yield word
            number += 1


def _form_for(word: str, decision: Decision, casing: Casing) -> str | None:
    original, form = decision.original, decision.replacement
    if form == original:
        # Keeping the name Browne says nothing of the colour browne.
        return None if word.islower() and not original.islower() else word
    if word == original:
        return form
    folded = casing.fold(form)
    return casing.restore(word, folded if casing.restore(original, folded) == form else form)


def _with_form(word: ShownWord, form: str, status: Status) -> ShownWord:
    others = (Candidate(other, 0.0) for other, _ in word.options if other != form)
    return _with_options(word, [Candidate(form, 1.0), *others], status)


def _with_options(word: ShownWord, options: list[Candidate], status: Status) -> ShownWord:
    form = options[0].form
    keeps_kind = form != word.original and word.kind not in (UNCHANGED, FLAG)
    is_same = keeps_kind and (form == word.form or word.kind == "abbreviation")
    kind = word.kind if is_same else kind_of(word.original, form)
    return ShownWord(word.start, word.end, word.original, options, kind, status)


def _credited(word: ShownWord, case: _Case, key_of: Callable[[str], str]) -> ShownWord:
    """Says where a cleaner's result is one that was chosen before."""
    if word.kind == FLAG:
        return word
    if case.everywhere is not None and key_of(case.everywhere) == key_of(word.form):
        return _with_form(word, word.form, "decided")
    agrees = any(key_of(vote.replacement) == key_of(word.form) for vote in case.votes)
    return word._replace(status="learned") if agrees else word


def _outvoted(word: ShownWord, votes: Sequence[Decision], context: Sequence[str]) -> ShownWord:
    """A form gains Wong and Glance's confidence, and more the oftener it was chosen."""
    counts = Counter(vote.replacement for vote in votes)
    weights, total = dict(word.options), 1.0
    for form, count in counts.items():
        gain = wong_confidence(votes, form, context) * (1 + math.log(count))
        weights[form], total = weights.get(form, 0.0) + gain, total + gain
    ranked = sorted(weights.items(), key=lambda item: -item[1])
    options = [Candidate(form, weight / total) for form, weight in ranked]
    return _with_options(word, options, "learned" if options[0].form in counts else "proposed")


def _as_one(text: str, words: Sequence[ShownWord]) -> ShownWord:
    start, end = words[0].start, words[-1].end
    form = Normalised(text[start:end], tuple(word.as_change(-start) for word in words)).text
    option = Candidate(form, min(word.confidence for word in words))
    return ShownWord(start, end, text[start:end], [option], kind_of(text[start:end], form))
