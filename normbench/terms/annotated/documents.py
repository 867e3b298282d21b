"""A text and the spans marked in it."""

import logging
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from normbench.core.errors import unknown_name

log = logging.getLogger(__name__)

ASSERTIONS = ("present", "absent", "possible", "hypothetical", "family")

_SPACE = re.compile(r"\s")


@dataclass(frozen=True, order=True)
class Span:
    """`start` and `end` count code points of the original text."""

    start: int
    end: int
    type: str
    text: str
    id: str = ""
    """Empty if it has no concept. Several ids are joined by `|`."""
    negated: bool = False
    standing: str = field(default="present", compare=False)
    """The assertion but for denial: a denied disease of the family keeps `family` here."""
    history: bool = field(default=False, compare=False)
    section: str = field(default="", compare=False)
    name: str = field(default="", compare=False)
    """Of its concept."""
    score: float | None = field(default=None, compare=False)
    """Of its concept, as in coding."""
    dose: str = field(default="", compare=False)
    route: str = field(default="", compare=False)
    frequency: str = field(default="", compare=False)
    verified: bool = field(default=False, compare=False)
    """Whether a person has checked it."""

    @property
    def assertion(self) -> str:
        """present, absent, possible, hypothetical or family."""
        return "absent" if self.negated else self.standing

    def asserted(self, assertion: str) -> "Span":
        """A copy with another assertion, and `negated` to match."""
        if assertion not in ASSERTIONS:
            raise unknown_name("assertion", assertion, ASSERTIONS)
        if assertion == "absent":
            return replace(self, negated=True)
        return replace(self, negated=False, standing=assertion)

    def to_dict(self) -> dict[str, Any]:
        return {
            "start": self.start,
            "end": self.end,
            "type": self.type,
            "id": self.id or None,
            "text": self.text,
            "negated": self.negated,
            "assertion": self.assertion,
            "subject": "family" if self.standing == "family" else "patient",
            "history": self.history,
            "section": self.section or None,
            "name": self.name or None,
            "score": None if self.score is None else round(self.score, 4),
            "dose": self.dose or None,
            "route": self.route or None,
            "frequency": self.frequency or None,
        }


@dataclass(frozen=True)
class Document:
    name: str
    text: str
    spans: tuple[Span, ...] = ()

    def retyped(self, types: Mapping[str, str]) -> "Document":
        """With only the spans of these types, renamed. `*` stands for every other type."""
        if not types:
            return self
        spans = []
        for span in self.spans:
            if new := types.get(span.type) or types.get("*"):
                spans.append(span if new == "*" else replace(span, type=new))
        return replace(self, spans=tuple(spans))


def without_overlaps(spans: Iterable[Span]) -> list[Span]:
    """For what gives a token one tag. Of spans that overlap, the first and longest stays."""
    kept: list[Span] = []
    for span in sorted(spans, key=lambda span: (span.start, -span.end)):
        if not kept or span.start >= kept[-1].end:
            kept.append(span)
    return kept


def offsets_fit(text: str, pieces: Iterable[tuple[int, int]], written: str, place: str) -> bool:
    """Whether an annotation's offsets point at its words. If not, the user is told."""
    pieces = list(pieces)
    found = " ".join(text[start:end] for start, end in pieces)
    inside = all(0 <= start < end <= len(text) for start, end in pieces)
    if inside and written.strip() and _SPACE.sub(" ", found) == _SPACE.sub(" ", written):
        return True
    log.warning(
        "%s: skipped, since the annotation says %r and its offsets point at %r.",
        *(place, written[:100], found[:100]),
    )
    return False
