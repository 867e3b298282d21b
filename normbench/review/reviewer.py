"""A model and the user's decisions, quick enough to follow typing."""

import re
import threading
import unicodedata
from bisect import bisect_right
from collections import OrderedDict, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field

from normbench.core.changes import Change, Normalised
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.core.spans import shifted, spans_of
from normbench.core.tokens import has_letter
from normbench.normalisers.base import Normaliser
from normbench.review.cleaners import Cleaner
from normbench.review.decisions import Decision, DecisionStore
from normbench.review.draft import Draft, Passage
from normbench.review.places import Place
from normbench.review.rulings import Rulings
from normbench.review.words import UNCHANGED, Word, cleaned_words, ranked_words

_CACHED_CHARACTERS = 1_500_000
_TURN_CHARACTERS = 6_000
"""A long text takes turns with other requests, this much at a time."""

_NOT_LETTERS = re.compile(r"\W+")


@dataclass
class _Cached:
    letters: str
    proposed: list[Word]
    ruled: dict[int, list[Word]] = field(default_factory=dict)
    """For each repeat of the passage."""


class Reviewer:
    """Safe to share among threads. Requests that come while the model is busy go in one batch."""

    def __init__(self, normaliser: Normaliser, store: DecisionStore, scope: str) -> None:
        self.normaliser, self.store, self.scope = normaliser, store, scope
        self._cleaner = normaliser if isinstance(normaliser, Cleaner) else None
        if self._cleaner:
            self._cleaner.store, self._cleaner.decisions = store, True
        self._lock = threading.Lock()
        self._waiting = deque[tuple[Sequence[Passage], Future[list[list[Word]]]]]()
        self._cache, self._cached_characters = OrderedDict[str, _Cached](), 0
        self._decided: object = None
        self._rulings = Rulings([], normaliser.language, self._cleaner)

    def draft(self, text: str, *, separate: bool = False) -> Draft:
        """With `separate`, each line is a cell or paragraph that stands on its own."""
        return Draft(text, is_note=bool(self._cleaner) and not separate, mend=not separate)

    def words(self, passages: Sequence[Passage]) -> Iterator[tuple[Passage, list[Word]]]:
        start = size = 0
        for end, passage in enumerate(passages, 1):
            size += len(passage.text) // (50 if passage.text in self._cache else 1)
            if size >= _TURN_CHARACTERS or end == len(passages):
                yield from zip(passages[start:end], self._in_turn(passages[start:end]), strict=True)
                start, size = end, 0

    def result(self, draft: Draft) -> Normalised:
        """The changes to the draft's mended text, flags among them."""
        changes = (
            word.as_change(passage.start)
            for passage, words in self.words(draft.passages)
            for word in words
            if word.kind != UNCHANGED
        )
        return Normalised(draft.text, tuple(changes))

    def normalise(self, text: str, *, cut: bool = False) -> Normalised:
        """Words that are broken across lines come out broken. `cut` reads as `draft` does."""

        def by_line(lines: Sequence[str]) -> list[Normalised]:
            # The last line is an empty one that only keeps texts apart.
            whole = Draft("\n".join(lines[:-1]), is_note=bool(self._cleaner), mend=False, cut=cut)
            return _by_line(self.result(whole), lines)

        return normalise_wrapped([text], by_line)[0]

    def decide(
        self, draft: Draft, start: int, end: int, replacement: str, *, everywhere: bool
    ) -> list[int]:
        """Record that the typed text from `start` to `end` is to be `replacement`."""
        found = draft.between(start, end) if start < end <= len(draft.typed) else []
        if len(found) == 1:
            start, end = (draft.mended_offset(it) - found[0].start for it in (start, end))
        original = found[0].text[start:end] if len(found) == 1 and start >= 0 else ""
        if len(original) != end - start or not _is_decidable(original):
            raise NormbenchError("That is not a word or a few words of one line. Choose again.")
        if not (form := " ".join(replacement.split())) or not _is_printable(form):
            raise NormbenchError("The new form is empty or holds control characters. Type a word.")
        decision = self._decision(found[0], start, end, form)
        return self.store.record(
            self.scope, [decision._replace(context=()) if everywhere else decision]
        )

    def approve(self, draft: Draft) -> list[int]:
        """Record every change that is still undecided, as saving a note does in Wong and Glance."""
        decisions = [
            self._decision(passage, word.start, word.end, word.form)
            for passage, words in self.words(draft.passages)
            for word in words
            if word.form != word.original and word.status != "decided"
        ]
        return self.store.record(self.scope, decisions)

    def _decision(self, passage: Passage, start: int, end: int, form: str) -> Decision:
        place = Place.at(passage, start, end)
        decision = Decision(passage.text[start:end], form, place.context)
        if self._cleaner:
            line_start = passage.text.rfind("\n", 0, start) + 1
            line = passage.text[line_start:].partition("\n")[0]
            with self._lock:
                decision = self._cleaner.decision(line, start - line_start, end - line_start, form)
        return decision._replace(context=(*decision.context, place.mark))

    def _in_turn(self, passages: Sequence[Passage]) -> list[list[Word]]:
        answer = Future[list[list[Word]]]()
        self._waiting.append((passages, answer))
        with self._lock:
            if not answer.done():
                self._answer([self._waiting.popleft() for _ in range(len(self._waiting))])
        return answer.result()

    def _answer(self, batch: list[tuple[Sequence[Passage], Future[list[list[Word]]]]]) -> None:
        try:
            self._follow_decisions()
            self._propose([passage.text for passages, _ in batch for passage in passages])
            results = [list(map(self._ruled, passages)) for passages, _ in batch]
        except Exception as error:
            for _, answer in batch:
                answer.set_exception(error)
            return
        for (_, answer), result in zip(batch, results, strict=True):
            answer.set_result(result)
        while self._cached_characters > _CACHED_CHARACTERS:
            self._forget(next(iter(self._cache)))

    def _propose(self, texts: Sequence[str]) -> None:
        if new := [text for text in dict.fromkeys(texts) if text not in self._cache]:
            propose = cleaned_words if self._cleaner else ranked_words
            for text, words in zip(new, propose(self.normaliser, new), strict=True):
                self._cache[text] = _Cached(_letters(text), words)
                self._cached_characters += len(text)

    def _ruled(self, passage: Passage) -> list[Word]:
        self._cache.move_to_end(passage.text)
        cached = self._cache[passage.text]
        if passage.repeat not in cached.ruled:
            cached.ruled[passage.repeat] = self._rulings.applied(passage, cached.proposed)
        return cached.ruled[passage.repeat]

    def _follow_decisions(self) -> None:
        """They may also come from another window or the command line."""
        if (decided := self.store.by_word(self.scope)) is self._decided:
            return
        decisions = sorted((it for own in decided.values() for it in own), key=lambda it: it.id)
        old, language = self._rulings.by_key, self.normaliser.language
        self._decided, self._rulings = decided, Rulings(decisions, language, self._cleaner)
        new = self._rulings.by_key
        changed = {_letters(key) for key in old.keys() | new.keys() if old.get(key) != new.get(key)}
        for text, cached in list(self._cache.items()):
            if any(letters in cached.letters for letters in changed):
                cached.ruled.clear()
                if self._cleaner:
                    self._forget(text)

    def _forget(self, text: str) -> None:
        del self._cache[text]
        self._cached_characters -= len(text)


def _letters(text: str) -> str:
    """Folded at least as far as any key of a decision is, so that no passage with it is missed."""
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKC", text).casefold())


def _is_decidable(text: str) -> bool:
    is_short = 0 < len(text) <= 100 and (has_letter(text) or len(text) == 1)
    return is_short and text == text.strip() and "\n" not in text


def _is_printable(text: str) -> bool:
    return not any(unicodedata.category(char) == "Cc" or char in "\ufffe\uffff" for char in text)


def _by_line(result: Normalised, lines: Sequence[str]) -> list[Normalised]:
    """No change crosses a line end, so each goes whole to its line."""
    spans = spans_of(lines, gap=1)
    starts, changes = [start for start, _ in spans], [list[Change]() for _ in lines]
    for change in result.changes:
        number = bisect_right(starts, change.start) - 1
        changes[number].append(shifted(change, -starts[number]))
    return [Normalised(line, tuple(own)) for line, own in zip(lines, changes, strict=True)]
