"""A model and the user's decisions, quick enough to follow typing."""

import threading
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from normbench.core.changes import Normalised
from normbench.core.collector import collector_paused
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.core.spans import Span
from normbench.core.tokens import has_letter
from normbench.languages.letter_forms import LetterForms
from normbench.normalisers.base import Normaliser
from normbench.review.anchors import Anchored
from normbench.review.cleaners import Cleaner
from normbench.review.decisions import Decision, DecisionStore
from normbench.review.draft import NO_TIES, Draft, Lock, Passage, Ties, by_line
from normbench.review.locks import require_open, with_locks
from normbench.review.places import Place
from normbench.review.proposals import InContext, NoteByNote, Proposals, Proposed, letters_of
from normbench.review.rulings import Rulings, Setting
from normbench.review.words import UNCHANGED, ShownWord

Reviewed: TypeAlias = tuple[Passage, list[ShownWord]]

_LONGEST_DECIDABLE = 100


class Recorded(NamedTuple):
    id: int
    is_new: bool
    """Otherwise the latest decision on the word said the same, and this is that one."""


class Reviewer:
    """Safe to share among threads."""

    def __init__(self, normaliser: Normaliser, store: DecisionStore, scope: str) -> None:
        self.normaliser, self.store, self.scope = normaliser, store, scope
        self._cleaner = normaliser if isinstance(normaliser, Cleaner) else None
        if self._cleaner:
            self._cleaner.store, self._cleaner.decisions = store, True
        self._proposals: Proposals = (NoteByNote if self._cleaner else InContext)(normaliser)
        self._letter_forms = LetterForms.of(normaliser.language)
        self.model_lock, self._approving = threading.Lock(), threading.Lock()
        self._followed: object = None
        self._rulings = Rulings([], normaliser.language, self._cleaner)

    def draft(
        self, text: str, *, separate: bool = False, ties: Ties = NO_TIES, locks: Iterable[Lock] = ()
    ) -> Draft:
        """With `separate`, each line is a cell or paragraph, and no word runs on to the next."""
        is_note = bool(self._cleaner) and not separate
        return Draft(text, is_note=is_note, mend=not separate, ties=ties, locks=locks)

    def words(self, draft: Draft, wanted: Sequence[Passage] | None = None) -> Iterator[Reviewed]:
        """The words of the `wanted` run of passages, or of all. A long text takes turns."""
        wanted = draft.passages if wanted is None else wanted
        for turn in self._proposals.turns(draft, wanted):
            with self.model_lock, collector_paused():
                self._follow_decisions()
                reviewed = [
                    (passage, self._ruled(draft, passage, proposed))
                    for passage, proposed in zip(turn, self._proposals.read(turn), strict=True)
                    if wanted[0].start <= passage.start <= wanted[-1].start
                ]
            yield from reviewed

    def guessed_words(self, draft: Draft, wanted: Sequence[Passage]) -> list[Reviewed] | None:
        """Nearly `words`, at once, for a long text that has changed. None if `words` is quick."""
        with self.model_lock:
            self._follow_decisions()
            if (guessed := self._proposals.guess(draft, wanted)) is None:
                return None
            return [
                (passage, self._ruled(draft, passage, proposed))
                for passage, proposed in zip(wanted, guessed, strict=True)
            ]

    def result(self, draft: Draft) -> Normalised:
        """The changes to the draft's mended text, flags among them."""
        changes = (
            word.as_change(passage.start)
            for passage, words in self.words(draft)
            for word in words
            if word.kind != UNCHANGED
        )
        return Normalised(draft.text, tuple(changes))

    def normalise(self, text: str, *, cut: bool = False, ties: Ties = NO_TIES) -> Normalised:
        """Words that are broken across lines come out broken. `cut` reads as `draft` does."""

        def normalise_lines(lines: Sequence[str]) -> list[Normalised]:
            # The last line is an empty one that only keeps texts apart.
            mended = "\n".join(lines[:-1])
            is_note, own_ties = bool(self._cleaner), _mended_ties(text, ties, mended)
            whole = Draft(mended, is_note=is_note, mend=False, cut=cut, ties=own_ties)
            return by_line(self.result(whole), lines)

        return normalise_wrapped([text], normalise_lines)[0]

    def decide(
        self, draft: Draft, start: int, end: int, replacement: str, *, everywhere: bool
    ) -> Recorded:
        """Record that the typed text from `start` to `end` is to be `replacement`."""
        passage, (start, end) = _decidable(draft, start, end)
        if not (form := " ".join(replacement.split())) or not _is_printable(form):
            raise NormbenchError("The new form is empty or holds control characters. Type a word.")
        require_open(passage.text, start, end, form, draft.locks_in(passage), self._letter_forms)
        with self.model_lock:
            decision = self._decision(passage, start, end, form)
            if everywhere:
                decision = decision._replace(context=())
            self._follow_decisions()
            latest = self._rulings.latest_on(decision.original)
            if latest and _says_the_same(latest, decision):
                anchored = draft.anchors_in(passage).get((start, end), ())
                if latest.id in anchored or latest.id not in draft.placed or everywhere:
                    return Recorded(latest.id, is_new=False)
            (new_id,) = self.store.record(self.scope, [decision])
            return Recorded(new_id, is_new=True)

    def approve(self, draft: Draft) -> dict[int, Span]:
        """Record every change that is still undecided, as saving a note does in Wong and Glance.

        Gives the typed span of each new decision, under its id.
        """
        with self._approving:
            changed = [
                (passage, word)
                for passage, words in self.words(draft)
                for word in words
                if word.form != word.original and word.status in ("proposed", "learned")
            ]
            with self.model_lock:
                decisions = [
                    self._decision(passage, word.start, word.end, word.form)
                    for passage, word in changed
                ]
            ids = self.store.record(self.scope, decisions)
        spans = (typed_span(draft, passage, word) for passage, word in changed)
        return dict(zip(ids, spans, strict=True))

    def places_decided(self, draft: Draft) -> dict[int, Span]:
        """The typed span at which each decision for a place holds, under its id."""
        return {
            word.decision: typed_span(draft, passage, word)
            for passage, words in self.words(draft)
            for word in words
            if word.decision and word.status == "decided"
        }

    def _decision(self, passage: Passage, start: int, end: int, form: str) -> Decision:
        place = Place.at(passage, start, end)
        if self._cleaner:
            decision = self._cleaner.decision(passage.text, start, end, form)
        else:
            decision = Decision(passage.text[start:end], form, place.context)
        return decision._replace(context=(*decision.context, place.mark))

    def _ruled(self, draft: Draft, passage: Passage, proposed: Proposed) -> list[ShownWord]:
        if anchors := draft.anchors_in(passage):
            words = self._rulings.applied(Setting(passage, anchors, draft.placed), proposed.words)
        else:
            words = self._ruled_by_marks(passage, proposed)
            if draft.placed and any(word.decision in draft.placed for word in words):
                words = self._rulings.applied(Setting(passage, {}, draft.placed), proposed.words)
        locks = draft.locks_in(passage)
        return with_locks(passage.text, words, locks, self._letter_forms) if locks else words

    def _ruled_by_marks(self, passage: Passage, proposed: Proposed) -> list[ShownWord]:
        """The same in any document, and so worth remembering."""
        if passage.repeat not in proposed.ruled:
            proposed.ruled[passage.repeat] = self._rulings.applied(Setting(passage), proposed.words)
        return proposed.ruled[passage.repeat]

    def _follow_decisions(self) -> None:
        """They may also come from another window or the command line."""
        if (by_word := self.store.by_word(self.scope)) is self._followed:
            return
        decisions = sorted((made for own in by_word.values() for made in own), key=attrgetter("id"))
        old = self._rulings.by_key
        self._followed = by_word
        self._rulings = Rulings(decisions, self.normaliser.language, self._cleaner)
        new = self._rulings.by_key
        changed = (key for key in old.keys() | new.keys() if old.get(key) != new.get(key))
        self._proposals.reconsider(set(map(letters_of, changed)))


def typed_span(draft: Draft, passage: Passage, word: ShownWord) -> Span:
    return draft.typed_span(passage.start + word.start, passage.start + word.end)


def _mended_ties(typed: str, ties: Ties, mended: str) -> Ties:
    if not ties.spans:
        return ties
    draft = Draft(typed)
    spans = {decision: draft.mended_span(*span) for decision, span in ties.spans.items()}
    # A draft keeps carriage returns, which the lines of a file have lost.
    return ties._replace(spans=Anchored(draft.text, spans).moved_to(mended).spans)


def _decidable(draft: Draft, typed_start: int, typed_end: int) -> tuple[Passage, Span]:
    """The passage that holds the typed span, and the span within it."""
    refusal = NormbenchError("That is not a word or a few words of one line. Choose again.")
    found = draft.between(typed_start, typed_end)
    if len(found) != 1 or not typed_start < typed_end <= len(draft.typed):
        raise refusal
    (passage,) = found
    start, end = (edge - passage.start for edge in draft.mended_span(typed_start, typed_end))
    original = passage.text[start:end]
    if start < 0 or len(original) != end - start or not _is_few_words(original):
        raise refusal
    return passage, (start, end)


def _is_few_words(text: str) -> bool:
    is_short = 0 < len(text) <= _LONGEST_DECIDABLE and (has_letter(text) or len(text) == 1)
    return is_short and text == text.strip() and "\n" not in text


def _is_printable(text: str) -> bool:
    return not any(unicodedata.category(char) == "Cc" or char in "\ufffe\uffff" for char in text)


def _says_the_same(one: Decision, other: Decision) -> bool:
    return one._replace(id=0, made_at=0.0) == other._replace(id=0, made_at=0.0)
