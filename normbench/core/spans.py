"""Handing the changes to a text back to the parts that it was put together from."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

from rapidfuzz.distance import Levenshtein

from normbench.core.changes import Change, Normalised

Span: TypeAlias = tuple[int, int]


def shifted(change: Change, distance: int) -> Change:
    if not distance:
        return change
    return replace(change, start=change.start + distance, end=change.end + distance)


def touches(span: Span, other: Span) -> bool:
    """Whether they overlap. An empty `other` is a lacuna, which touches the words that it meets."""
    (start, end), (first, last) = span, other
    return start <= first <= end if first == last else start < last and first < end


def spans_of(parts: Iterable[str], gap: int = 0) -> list[Span]:
    """Where each part lies once they are joined with `gap` characters between them."""
    spans, start = [], 0
    for part in parts:
        spans.append((start, start + len(part)))
        start += len(part) + gap
    return spans


def divide(change: Change, cuts: Sequence[int]) -> list[Change]:
    """A change in parts, each old letter with the new one that answers to it."""
    if not cuts:
        return [change]
    old, new = change.original, change.replacement
    blocks = Levenshtein.opcodes(list(map(str.casefold, old)), list(map(str.casefold, new)))
    bounds = [(0, 0)]
    for number, cut in enumerate(cuts):
        place = cut - change.start
        block = next(block for block in blocks if block.src_end > place)
        match = min(block.dest_start + place - block.src_start, block.dest_end)
        # No part is left empty while there are letters to go round: "blind-e" gives "blin-d".
        latest = max(len(new) - (len(cuts) - number), bounds[-1][1])
        bounds.append((place, min(max(match, bounds[-1][1] + 1), latest)))
    bounds.append((len(old), len(new)))
    return [
        _part(change, change.start + start, change.start + end, new[new_start:new_end])
        for (start, new_start), (end, new_end) in pairwise(bounds)
    ]


def share_letters(result: Normalised, spans: Sequence[Span]) -> list[Normalised]:
    """The result for each span. Where the spans cover the text, their results add up to its."""
    return _share(result, spans, by_word=False)


def share_words(result: Normalised, spans: Sequence[Span]) -> list[Normalised]:
    """The result for each span, a word each: of words that join, the first gets all."""
    return _share(result, spans, by_word=True)


def by_token(sentences: Sequence[Sequence[str]], results: Sequence[Normalised]) -> list[Normalised]:
    """From the results for sentences with a space between their tokens, one for each token."""
    return [
        share
        for sentence, result in zip(sentences, results, strict=True)
        for share in share_words(result, spans_of(sentence, gap=1))
    ]


def _share(result: Normalised, spans: Sequence[Span], by_word: bool) -> list[Normalised]:
    starts, ends = [start for start, _ in spans], [end for _, end in spans]
    shares: list[list[Change]] = [[] for _ in spans]
    for change in result.changes:
        touched = range(bisect_right(ends, change.start), bisect_left(starts, change.end))
        edges = sorted({edge for index in touched for edge in spans[index]})
        for whole in _words(change) if by_word and len(touched) > 1 else [change]:
            for part in divide(whole, [edge for edge in edges if whole.start < edge < whole.end]):
                index = bisect_right(ends, part.start)
                inside = index < len(spans) and starts[index] <= part.start
                if inside and part.original != part.replacement:
                    shares[index].append(shifted(part, -starts[index]))
    return [
        Normalised(result.original[start:end], tuple(changes))
        for (start, end), changes in zip(spans, shares, strict=True)
    ]


def _words(change: Change) -> list[Change]:
    old = change.original.split()
    new = change.replacement.split(maxsplit=len(old) - 1) + [""] * len(old)
    parts, end = [], 0
    for word, replacement in zip(old, new, strict=False):
        start = change.original.index(word, end)
        end = start + len(word)
        parts.append(_part(change, change.start + start, change.start + end, replacement))
    return parts


def _part(change: Change, start: int, end: int, replacement: str) -> Change:
    """The alternatives are for the whole, and would be wrong in a part's place."""
    original = change.original[start - change.start : end - change.start]
    return replace(
        change, start=start, end=end, original=original, replacement=replacement, alternatives=()
    )
