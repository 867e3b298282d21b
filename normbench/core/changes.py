"""What a normaliser did to a text."""

from dataclasses import asdict, dataclass
from html import escape
from typing import Any

from normbench.core.notebook import html_table

FLAG = "flag"
"""The kind of a change that leaves a doubtful word as it is, and only lists alternatives."""


@dataclass(frozen=True)
class Change:
    """One replacement. `start` and `end` count code points of the original text."""

    start: int
    end: int
    original: str
    replacement: str
    kind: str
    """`spelling`, `split` (more words than before) or `join` (fewer); in notes also
    `abbreviation` and `flag`."""
    confidence: float
    alternatives: tuple[str, ...] = ()


def kind_of_change(original: str, replacement: str) -> str:
    before, after = len(original.split()), len(replacement.split())
    return "spelling" if before == after else "split" if after > before else "join"


@dataclass(frozen=True)
class Normalised:
    """A text and the changes to it, in order and never overlapping."""

    original: str
    changes: tuple[Change, ...]

    @property
    def text(self) -> str:
        """The original with every change applied."""
        pieces, position = [], 0
        for change in self.changes:
            pieces += [self.original[position : change.start], change.replacement]
            position = change.end
        return "".join(pieces) + self.original[position:]

    def without_flags(self) -> "Normalised":
        changes = tuple(change for change in self.changes if change.kind != FLAG)
        return self if len(changes) == len(self.changes) else Normalised(self.original, changes)

    def to_dict(self) -> dict[str, Any]:
        return {"text": self.text, "changes": [asdict(change) for change in self.changes]}

    def _repr_html_(self) -> str:
        """In a notebook: the text, and a table of the changes."""
        headings = "original", "replacement", "kind", "confidence", "alternatives"
        rows = []
        for change in self.changes:
            words = change.original, change.replacement, change.kind
            rows.append([*words, f"{change.confidence:.2f}", ", ".join(change.alternatives)])
        text = f'<p style="white-space: pre-wrap">{escape(self.text)}</p>'
        return text + html_table(headings, rows) if rows else text
