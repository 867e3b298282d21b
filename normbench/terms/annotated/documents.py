"""A text and the spans marked in it."""

import logging
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

log = logging.getLogger(__name__)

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

    def to_dict(self) -> dict[str, Any]:
        place = {"start": self.start, "end": self.end, "type": self.type}
        return place | {"id": self.id or None, "text": self.text, "negated": self.negated}


@dataclass(frozen=True)
class Document:
    name: str
    text: str
    spans: tuple[Span, ...] = ()

    def retyped(self, types: Mapping[str, str]) -> "Document":
        """With only the spans of these types, renamed. `*` stands for every other type."""
        if not types:
            return self
        named = ((span, types.get(span.type) or types.get("*")) for span in self.spans)
        spans = (replace(it, type=it.type if new == "*" else new) for it, new in named if new)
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
