"""Moving spans from a cleaned note back into the note as it was written."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from normbench.core.changes import Normalised
from normbench.terms.annotated.documents import Span, without_overlaps

_WORD = re.compile(r"[^\W_]+")


def in_original(cleaned: Normalised, spans: Sequence[Span]) -> list[Span]:
    """A span that begins or ends inside a replacement takes all that was replaced."""
    changes, starts, ends, shift = cleaned.changes, [], [], 0
    for change in changes:
        starts.append(change.start + shift)
        ends.append(starts[-1] + len(change.replacement))
        shift = ends[-1] - change.end

    def moved(span: Span) -> Span:
        start, end = span.start, span.end
        if (last := bisect_right(starts, start) - 1) >= 0:
            inside = start < ends[last]
            start = changes[last].start if inside else changes[last].end + start - ends[last]
        if (last := bisect_left(starts, end) - 1) >= 0:
            end = changes[last].end + max(end - ends[last], 0)
        # The full stop that the cleaner takes for an abbreviation's may end the sentence too.
        text = cleaned.original[start:end]
        if text.count(".") == 1 and not span.text.endswith("."):
            text = text.removesuffix(".") or text
        return replace(span, start=start, end=start + len(text), text=text)

    runs = groupby(map(moved, spans), lambda span: (span.start, span.end))
    return without_overlaps(span for _, run in runs for span in _shared_out(list(run)))


def _shared_out(spans: Sequence[Span]) -> Iterator[Span]:
    """Of `n/v`, nausea gets the n and vomiting the v."""
    parts = list(_WORD.finditer(spans[0].text))
    if len(spans) == 1 or len(parts) != len(spans):
        yield spans[0]
        return
    for span, part in zip(spans, parts, strict=True):
        start, end = span.start + part.start(), span.start + part.end()
        yield replace(span, start=start, end=end, text=part[0])
