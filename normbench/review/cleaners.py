"""What review needs of a cleaner of clinical notes, which lies above it in the layers."""

from typing import Protocol, runtime_checkable

from normbench.core.errors import NormbenchError
from normbench.review.decisions import Decision, DecisionStore


@runtime_checkable
class Cleaner(Protocol):
    """A normaliser that weighs the stored decisions itself, within its safety rules."""

    store: DecisionStore
    decisions: bool
    """Whether it heeds the store."""

    def decision(self, text: str, start: int, end: int, replacement: str | None) -> Decision:
        """That `text[start:end]` is to be `replacement`. Refuses one that is unsafe."""

    def travels(self, decision: Decision) -> bool:
        """Whether a decision may count beyond the place where it was made."""

    def decision_key(self, word: str, /) -> str:
        """The same for all the spellings that a decision on this one may bear on."""


def allows(cleaner: Cleaner, text: str, start: int, end: int, replacement: str) -> bool:
    try:
        cleaner.decision(text, start, end, replacement)
    except NormbenchError:
        return False
    return True
