"""Changes to running text as changes to a caller's own tokens, which may hold several words."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from normbench.clinical.writing import Written
from normbench.core.changes import FLAG, Change, Normalised
from normbench.core.spans import shifted
from normbench.normalisers.base import Candidate


def by_token(tokens: Sequence[str], found: list[Written]) -> list[list[Written]]:
    """With offsets in the token. A change across tokens is dropped, since none are joined."""
    starts = list(accumulate((len(token) + 1 for token in tokens), initial=0))
    inside: list[list[Written]] = [[] for _ in tokens]
    for change, candidates in found:
        number = bisect_right(starts, change.start) - 1
        if change.end < starts[number + 1]:
            inside[number].append((shifted(change, -starts[number]), candidates))
    return inside


def candidates_of(token: str, found: list[Written]) -> list[Candidate]:
    if len(found) == 1:
        ((change, candidates),) = found
        before, after = token[: change.start], token[change.end :]
        return [Candidate(before + form + after, share) for form, share in candidates]
    confidence = min((candidates[0].confidence for _, candidates in found), default=1.0)
    return [Candidate(Normalised(token, tuple(change for change, _ in found)).text, confidence)]


def over_token(token: str, start: int, changes: list[Change]) -> Change:
    """One change to the whole token, which stands at `start`. The least sure one speaks for all."""
    weakest = min(changes, key=lambda change: (change.kind == FLAG, change.confidence))

    def with_form(form: str) -> str:
        edits = (replace(c, replacement=form) if c is weakest else c for c in changes)
        return Normalised(token, tuple(edits)).text

    form, alternatives = with_form(weakest.replacement), tuple(map(with_form, weakest.alternatives))
    return Change(
        start, start + len(token), token, form, weakest.kind, weakest.confidence, alternatives
    )
