"""The spellings of a text under review, and the places of one of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from normbench.concordance.context import context
from normbench.concordance.spellings import Spelling, Tally
from normbench.core.changes import Normalised
from normbench.formats import base
from normbench.review.draft import Draft, Passage
from normbench.review.reviewer import Reviewer
from normbench.review.words import ShownWord

_CONTEXT_WIDTH = 45


class SpellingRow(NamedTuple):
    spelling: Spelling
    is_decided: bool
    """Whether all its places are."""


class Occurrence(NamedTuple):
    passage: Passage
    word: ShownWord

    @property
    def context(self) -> tuple[str, str]:
        text = self.passage.text.replace("\n", " ")
        return context(text, self.word.start, self.word.end, _CONTEXT_WIDTH)


def spellings(reviewer: Reviewer, draft: Draft) -> list[SpellingRow]:
    """The command's table, with the decisions and without what the file has settled."""
    fold, tally = reviewer.normaliser.language.casing.fold, Tally(reviewer.normaliser)
    undecided = Counter[tuple[str, str]]()
    for passage, words in reviewer.words(draft):
        tally.add([_as_written(passage, words)])
        undecided.update(
            (fold(word.original), fold(word.form))
            for word in words
            if word.status in ("proposed", "learned")
        )
    with reviewer.model_lock:
        rows = tally.spellings()
    return [SpellingRow(row, not undecided[fold(row.original), fold(row.modern)]) for row in rows]


def occurrences(reviewer: Reviewer, draft: Draft, spelling: str) -> Iterator[Occurrence]:
    """In reading order, whatever their capitals."""
    fold = reviewer.normaliser.language.casing.fold
    wanted = fold(spelling)
    for passage, words in reviewer.words(draft):
        if wanted in fold(passage.text):
            yield from (
                Occurrence(passage, word) for word in words if fold(word.original) == wanted
            )


def _as_written(passage: Passage, words: Sequence[ShownWord]) -> base.Passage:
    changes = tuple(
        word.as_change(0)
        for word in words
        if word.form != word.original and word.status != "locked"
    )
    return base.Passage(
        "",
        Normalised(passage.text, changes),
        fixed=[(word.start, word.end) for word in words if word.status == "locked"],
        names=[(word.start, word.end) for word in words if word.is_name],
    )
