"""Words broken across lines: normalised whole, and then broken again where they were."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeAlias

from normbench.core.changes import Change, Normalised
from normbench.core.spans import share_letters, shifted, spans_of
from normbench.core.tokens import ends_in_letter, has_letter

TextFunction: TypeAlias = Callable[[Sequence[str]], list[Normalised]]

_SOFT_HYPHEN = "\N{SOFT HYPHEN}"
HYPHENS = ("-", "¬", "⸗", "=", "\N{HYPHEN}", _SOFT_HYPHEN)

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_BETWEEN_SOFT_HYPHENS = re.compile(f"[^{_SOFT_HYPHEN}]+")


class _Stretch(NamedTuple):
    """Characters of a line that the normaliser sees."""

    line: int
    start: int
    text: str


def indent_of(line: str) -> int:
    """Old print repeats the quotation mark at the start of every line that is quoted."""
    return len(line) - len(line.lstrip().lstrip('„“"»«').lstrip())


def breaks_word(line: str, following: str) -> bool:
    """A capital after a small letter begins a word of its own, as in Anglo-Saxon."""
    line = line.rstrip()
    if not line.endswith(HYPHENS):
        return False
    stem, initial = line[-3:-1], following[indent_of(following) :][:1]
    return (
        ends_in_letter(stem) and has_letter(initial) and not (initial.isupper() and stem.islower())
    )


def normalise_lines(lines: Sequence[str], normalise: TextFunction) -> list[Normalised]:
    """A result for each line. The lines have no line ends."""
    runs = list(_runs(lines))
    mended = [_stretches(lines, run) for run in runs]
    texts = [
        "".join(stretch.text for stretch in stretches) if stretches else lines[run.start]
        for run, stretches in zip(runs, mended, strict=True)
    ]
    results = []
    for run, stretches, result in zip(runs, mended, normalise(texts), strict=True):
        results += _broken_again(lines, run, stretches, result) if stretches else [result]
    return results


def normalise_wrapped(texts: Sequence[str], normalise: TextFunction) -> list[Normalised]:
    """A result for each text, which may have many lines."""
    split = [[*_LINE.findall(text), ""] for text in texts]
    # The empty last line keeps a hyphen from joining one text to the next.
    bare = [line.rstrip("\r\n") for lines in split for line in lines]
    by_line = iter(normalise_lines(bare, normalise))
    results = []
    for text, lines in zip(texts, split, strict=True):
        parts = zip(spans_of(lines), islice(by_line, len(lines)), strict=True)
        changes = [shifted(change, start) for (start, _), part in parts for change in part.changes]
        results.append(Normalised(text, tuple(changes)))
    return results


def _runs(lines: Sequence[str]) -> Iterator[range]:
    """Lines that broken words tie together."""
    start = 0
    for end in range(1, len(lines) + 1):
        if end == len(lines) or not breaks_word(lines[end - 1], lines[end]):
            yield range(start, end)
            start = end


def _stretches(lines: Sequence[str], run: range) -> list[_Stretch]:
    """None for a line that needs no mending."""
    if len(run) == 1 and _SOFT_HYPHEN not in lines[run.start]:
        return []
    stretches = []
    for number in run:
        line = lines[number]
        start = 0 if number == run[0] else indent_of(line)
        end = len(line) if number == run[-1] else len(line.rstrip()) - 1
        found = _BETWEEN_SOFT_HYPHENS.finditer(line, start, end)
        stretches += [_Stretch(number, match.start(), match[0]) for match in found]
    return stretches


def _broken_again(
    lines: Sequence[str], run: range, stretches: list[_Stretch], result: Normalised
) -> list[Normalised]:
    changes: dict[int, list[Change]] = {number: [] for number in run}
    shares = share_letters(result, spans_of(stretch.text for stretch in stretches))
    for stretch, share in zip(stretches, shares, strict=True):
        changes[stretch.line] += [shifted(change, stretch.start) for change in share.changes]
    for number in run[:-1]:
        _part_words(lines[number], changes[number], lines[number + 1], changes[number + 1])
    return [Normalised(lines[number], tuple(changes[number])) for number in run]


def _part_words(line: str, before: list[Change], following: str, after: list[Change]) -> None:
    """Where one word became two just at the break, the line end serves for hyphen and space."""
    hyphen, indent = len(line.rstrip()) - 1, indent_of(following)
    ending = before[-1] if before and before[-1].end == hyphen else None
    opening = after[0] if after and after[0].start == indent else None
    if opening and opening.replacement.startswith(" "):
        after[0] = replace(opening, replacement=opening.replacement.lstrip())
        if after[0].replacement == opening.original:
            del after[0]
    elif not (ending and ending.replacement.endswith(" ")):
        return
    if ending:
        before.pop()
    start, kept = (ending.start, ending.replacement.rstrip()) if ending else (hyphen, "")
    confidence = ending.confidence if ending else opening.confidence if opening else 1.0
    before.append(Change(start, hyphen + 1, line[start : hyphen + 1], kept, "split", confidence))
