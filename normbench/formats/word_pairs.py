"""A text's tokens, each in both its forms."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from normbench.core.changes import Change, Normalised
from normbench.core.spans import Span
from normbench.core.tokens import Tokeniser, has_letter
from normbench.formats.own_readings import GAP_MARK

_DAMAGED_WORD = re.compile(rf"(?<!\w)\w*(?:{re.escape(GAP_MARK)}\w*)+")


class WordPair(NamedTuple):
    """A token, or several that became one word."""

    start: int
    end: int
    original: str
    modern: str
    changes: Sequence[Change] = ()
    """Those that made it. They may have covered only part of it, or more."""


def token_spans(text: str, tokeniser: Tokeniser) -> list[Span]:
    """The mark of a gap is a token, together with what is left of its word."""
    spans = [(start, end) for _, start, end in tokeniser.split(text)]
    if GAP_MARK in text:
        return _merged([*spans, *(found.span() for found in _DAMAGED_WORD.finditer(text))])
    return spans


def word_pairs(result: Normalised, tokens: list[Span], tokeniser: Tokeniser) -> Iterator[WordPair]:
    """A change may cover part of a token or several: those that overlap make one pair."""
    text, changes = result.original, result.changes
    exact = set(tokens)
    if odd := [change for change in changes if (change.start, change.end) not in exact]:
        tokens = _merged([*tokens, *(_reach(change, text) for change in odd)])
    taken = 0
    for start, end in tokens:
        first = taken
        while taken < len(changes) and _lies_in(_reach(changes[taken], text), start, end):
            taken += 1
        if first == taken:
            yield WordPair(start, end, text[start:end], text[start:end])
            continue
        modern, position = "", start
        for change in changes[first:taken]:
            modern += text[position : change.start] + change.replacement
            position = change.end
        modern += text[position:end]
        pair = WordPair(start, end, text[start:end], modern.strip(), changes[first:taken])
        yield from _word_by_word(pair, tokeniser) if " " in pair.original else [pair]


def _reach(change: Change, text: str) -> Span:
    """Letters that are put in belong to the word that they meet."""
    start, end = change.start, change.end
    if start == end:
        start -= has_letter(text[start - 1 : start]) and has_letter(change.replacement[:1])
        end += has_letter(text[end : end + 1]) and has_letter(change.replacement[-1:])
    return start, end


def _lies_in(span: Span, start: int, end: int) -> bool:
    return start <= span[0] and span[1] <= end


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _word_by_word(pair: WordPair, tokeniser: Tokeniser) -> list[WordPair]:
    """An editor may regularise a whole phrase at once."""
    olds, news = tokeniser.split(pair.original), tokeniser.split(pair.modern)
    if len(olds) != len(news):
        return [pair]
    return [
        WordPair(pair.start + old.start, pair.start + old.end, old.text, new.text, pair.changes)
        for old, new in zip(olds, news, strict=True)
    ]
