"""The forms that a file itself gives, as changes to the text that was transcribed."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from rapidfuzz.distance import Levenshtein

from normbench.core.changes import Change, kind_of_change

GAP_MARK = "[…]"
"""In a reading text, where the source is lost or illegible."""

# The kinds of those that are not spelling.
CORRECTION = "correction"
EXPANSION = "abbreviation"

_WORD = re.compile(r"\S+")


def with_joins(readings: Iterable[Change], text: str) -> list[Change]:
    """Of several words that were joined, the first holds the result and the others nothing."""
    joined: list[Change] = []
    for change in readings:
        last = joined[-1] if joined else None
        is_emptied = change.kind == "join" and not change.replacement
        if last and is_emptied and text[last.end : change.start] == " ":
            whole = text[last.start : change.end]
            joined[-1] = replace(last, end=change.end, original=whole, kind="join")
        else:
            joined.append(change)
    return [change for change in joined if change.original != change.replacement]


def changes_between(old: str, new: str) -> list[Change]:
    """Word by word, where the words can be paired."""
    olds, news = list(_WORD.finditer(old)), new.split()
    blocks = Levenshtein.opcodes([word[0] for word in olds], news)
    changes = []
    for same, group in groupby(blocks, lambda block: block.tag == "equal"):
        if same:
            continue
        run = list(group)
        words = olds[run[0].src_start : run[-1].src_end]
        forms = news[run[0].dest_start : run[-1].dest_end]
        if not words:
            return [_reading(old, 0, len(old), new)]
        if len(words) == len(forms):
            pairs = zip(words, forms, strict=True)
            changes += [_reading(old, *word.span(), form) for word, form in pairs]
        else:
            changes.append(_reading(old, words[0].start(), words[-1].end(), " ".join(forms)))
    return [change for change in changes if change.original != change.replacement]


def _reading(text: str, start: int, end: int, form: str) -> Change:
    return Change(start, end, text[start:end], form, kind_of_change(text[start:end], form), 1.0)
