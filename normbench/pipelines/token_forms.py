"""Sharing a text's changes among the tokens of another program, which cuts it differently."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rapidfuzz.distance import Indel

from normbench.core.changes import Change, Normalised
from normbench.core.spans import Span, share_letters, spans_of

_LIKENESS_OF_A_RESPELLING = 0.6


def token_forms(result: Normalised, spans: Sequence[Span]) -> list[str | None]:
    """The new form of each token: None if it is unchanged, empty if another took its meaning.

    A respelling is shared by letters, so `my selfe` gives `my`, `self`. An expansion has few
    letters in common with its source, and is shared by whole words.
    """
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    changes: list[Change] = []
    for change in result.changes:
        touched = spans[bisect_right(ends, change.start) : bisect_left(starts, change.end)]
        changes += _divided(change, touched) if len(touched) > 1 else [change]
    shares = share_letters(Normalised(result.original, tuple(changes)), spans)
    return [share.text.strip() if share.changes else None for share in shares]


def _divided(change: Change, touched: Sequence[Span]) -> Iterator[Change]:
    """A change for each token's part, and none for the spaces between them."""
    inside = [(max(start, change.start), min(end, change.end)) for start, end in touched]
    parts = [change.original[start - change.start : end - change.start] for start, end in inside]
    share = _by_words if _is_expansion(change) else _by_letters
    for (start, end), part, form in zip(inside, parts, share(change, parts), strict=True):
        yield replace(change, start=start, end=end, original=part, replacement=form)


def _is_expansion(change: Change) -> bool:
    likeness = Indel.normalized_similarity(change.original.lower(), change.replacement.lower())
    return change.kind == "abbreviation" or likeness < _LIKENESS_OF_A_RESPELLING


def _by_letters(change: Change, parts: Sequence[str]) -> list[str]:
    joined = "".join(parts)
    whole = Normalised(joined, (replace(change, start=0, end=len(joined), original=joined),))
    return [share.text for share in share_letters(whole, spans_of(parts))]


def _by_words(change: Change, parts: Sequence[str]) -> list[str]:
    """Each part with letters gets a word, and the last of them all that remain."""
    takers = [place for place, part in enumerate(parts) if any(map(str.isalnum, part))] or [0]
    words = dict(zip(takers, change.replacement.split(maxsplit=len(takers) - 1), strict=False))
    return [words.get(place, "") for place in range(len(parts))]
