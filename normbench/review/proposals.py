"""What a model proposes for the passages of a draft, remembered from request to request."""

import re
import unicodedata
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field
from typing import Protocol

from normbench.formats.base import batches
from normbench.normalisers.base import Normaliser
from normbench.review.draft import Draft, Passage, lines_of
from normbench.review.recent import Recent
from normbench.review.words import ShownWord, cleaned_words, ranked_words

_CACHED_CHARACTERS = 2_000_000
_QUICK_CHARACTERS = 8_000
"""So much text is read between two keystrokes."""

_NOT_LETTERS = re.compile(r"\W+")


@dataclass
class Proposed:
    """The words of a passage."""

    words: list[ShownWord]
    letters: str
    ruled: dict[int, list[ShownWord]] = field(default_factory=dict)
    """With the decisions applied, for each repeat of the passage."""

    def may_hold(self, spellings: Set[str]) -> bool:
        return any(spelling in self.letters for spelling in spellings)


class Proposals(Protocol):
    def turns(self, draft: Draft, wanted: Sequence[Passage]) -> Iterator[Sequence[Passage]]:
        """The runs of passages to read, each in one call of the model, to have the wanted ones."""

    def read(self, turn: Sequence[Passage]) -> list[Proposed]: ...

    def guess(self, draft: Draft, wanted: Sequence[Passage]) -> list[Proposed] | None:
        """A quick stand-in for what `read` would give, or None if reading is as quick."""

    def reconsider(self, spellings: Set[str]) -> None:
        """Forget what the decisions on these, as `letters_of` gives them, had a part in."""


class InContext:
    """For a model that judges a document as a whole, and so is given all of it, as files are."""

    def __init__(self, normaliser: Normaliser) -> None:
        self._normaliser = normaliser
        self._cache = Recent[tuple[str, ...], list[Proposed]](_CACHED_CHARACTERS)

    def turns(self, draft: Draft, wanted: Sequence[Passage]) -> Iterator[Sequence[Passage]]:
        for turn, _ in batches(draft.passages, lambda passage: len(passage.text) + 1):
            if wanted and turn[0].start <= wanted[-1].start and wanted[0].start <= turn[-1].start:
                yield turn

    def read(self, turn: Sequence[Passage]) -> list[Proposed]:
        lines = lines_of(turn)
        if (proposed := self._cache.get(lines)) is None:
            proposed = self._proposed(lines)
            self._cache.put(lines, proposed, sum(map(len, lines)))
        return proposed

    def guess(self, draft: Draft, wanted: Sequence[Passage]) -> list[Proposed] | None:
        """A passage keeps the words that it last had. New ones are read with their page alone."""
        if len(draft.text) <= _QUICK_CHARACTERS:
            return None
        if all(self._cache.get(lines_of(turn)) for turn in self.turns(draft, wanted)):
            return None
        texts, known = {passage.text for passage in wanted}, dict[str, Proposed]()
        for lines, proposed in self._cache.items():
            for line, words in zip(filter(None, lines), proposed, strict=True):
                if line in texts:
                    known.setdefault(line, words)
        if texts <= known.keys():
            return [known[passage.text] for passage in wanted]
        fresh = zip(wanted, self._proposed(lines_of(wanted)), strict=True)
        return [known.get(passage.text, words) for passage, words in fresh]

    def reconsider(self, spellings: Set[str]) -> None:
        for _, turn in self._cache.items():
            for proposed in turn:
                if proposed.may_hold(spellings):
                    proposed.ruled.clear()

    def _proposed(self, lines: Sequence[str]) -> list[Proposed]:
        ranked = zip(lines, ranked_words(self._normaliser, lines), strict=True)
        return [Proposed(words, letters_of(line)) for line, words in ranked if line]


class NoteByNote:
    """For a cleaner, which reads each note on its own, and weighs the decisions as it does."""

    def __init__(self, cleaner: Normaliser) -> None:
        self._cleaner = cleaner
        self._cache = Recent[str, Proposed](_CACHED_CHARACTERS)

    def turns(self, draft: Draft, wanted: Sequence[Passage]) -> Iterator[Sequence[Passage]]:
        return (turn for turn, _ in batches(wanted, lambda passage: len(passage.text) + 1))

    def read(self, turn: Sequence[Passage]) -> list[Proposed]:
        texts = dict.fromkeys(passage.text for passage in turn)
        known = {text: proposed for text in texts if (proposed := self._cache.get(text))}
        if new := [text for text in texts if text not in known]:
            for text, words in zip(new, cleaned_words(self._cleaner, new), strict=True):
                known[text] = Proposed(words, letters_of(text))
                self._cache.put(text, known[text], len(text))
        return [known[passage.text] for passage in turn]

    def guess(self, draft: Draft, wanted: Sequence[Passage]) -> list[Proposed] | None:
        return None

    def reconsider(self, spellings: Set[str]) -> None:
        for text, proposed in self._cache.items():
            if proposed.may_hold(spellings):
                self._cache.discard(text)


def letters_of(text: str) -> str:
    """Folded at least as far as any key of a decision is, so that no passage with it is missed."""
    return _NOT_LETTERS.sub("", unicodedata.normalize("NFKC", text).casefold())
