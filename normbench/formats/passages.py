"""Putting passages together as a reader does: broken words whole, and tokens as sentences."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from normbench.core.changes import Normalised
from normbench.core.line_breaks import HYPHENS, breaks_word, indent_of
from normbench.core.spans import Span, share_letters, shifted, spans_of
from normbench.formats.base import Passage
from normbench.formats.own_readings import GAP_MARK

SPACE = Passage("", Normalised(" ", ()))

_SOFT_HYPHEN = "\N{SOFT HYPHEN}"


def mended(lines: Sequence[Passage]) -> list[Passage]:
    """A passage for each line. The end of a broken word moves up to join its beginning."""
    lines, open_line = [_without_soft_hyphens(line) for line in lines], 0
    for number in range(1, len(lines)):
        line, following = lines[open_line], lines[number]
        if not breaks_word(line.result.original, following.result.original):
            open_line = number
            continue
        text, end = following.result.original, _end_of_first_word(following.result)
        head = _part(following, indent_of(text), end)
        lines[open_line] = joined([_without_hyphen(line), head])
        lines[number] = _part(following, len(text) - len(text[end:].lstrip()), len(text))
        if lines[number].result.original:
            open_line = number
    return lines


def lines_of(passage: Passage) -> list[Passage]:
    """Those of a cell, which may have several."""
    lines = passage.result.original.splitlines(keepends=True)
    if lines in ([], passage.result.original.splitlines()):
        return [passage]
    return [
        _part(passage, start, start + len(line.splitlines()[0]))
        for line, (start, _) in zip(lines, spans_of(lines), strict=True)
    ]


def sentence_of(tokens: Sequence[Passage]) -> tuple[Passage, list[Span]]:
    """With the span of each token."""
    parts, spans, places, start = [], [], [], 0
    for token in tokens:
        spaced = token.ending == " "
        parts += [token, SPACE] if spaced else [token]
        spans.append((start, start + len(token.result.original)))
        places.append((start, token.place))
        start = spans[-1][1] + spaced
    return joined(parts)._replace(later_places=places[1:]), spans


def with_gaps_marked(passage: Passage, gaps: Iterable[Span]) -> Passage:
    """The mark takes the place of whatever the transcriber put there."""
    mark = Passage("", Normalised(GAP_MARK, ()), fixed=[(0, len(GAP_MARK))])
    parts, position = [], 0
    for start, end in sorted(gaps):
        parts += [_part(passage, position, max(start, position)), mark]
        position = max(end, position)
    return joined([*parts, _part(passage, position, len(passage.result.original))])


def _end_of_first_word(result: Normalised) -> int:
    text = result.original
    start = indent_of(text)
    end = start + len(text[start:].split(maxsplit=1)[0])
    for change in result.changes:
        if change.start < end < change.end:
            end = change.end + len(text[change.end :].partition(" ")[0])
    return end


def _without_hyphen(line: Passage) -> Passage:
    end, changes = len(line.result.original.rstrip()), line.result.changes
    if changes and changes[-1].end == end:
        last = changes[-1]
        # A form that has lost its hyphen has become a word of its own.
        keeps_it = last.replacement.endswith(HYPHENS)
        form = last.replacement[:-1] if keeps_it else f"{last.replacement} "
        last = replace(last, end=end - 1, original=last.original[:-1], replacement=form)
        line = line._replace(result=Normalised(line.result.original, (*changes[:-1], last)))
    return _part(line, 0, end - 1)


def _without_soft_hyphens(line: Passage) -> Passage:
    """But for one at the end, which breaks a word."""
    text = line.result.original
    pieces = text.rstrip()[:-1].split(_SOFT_HYPHEN)
    if len(pieces) == 1:
        return line
    *spans, (last, _) = spans_of(pieces, gap=1)
    return joined(_part(line, *span) for span in [*spans, (last, len(text))])


def _part(passage: Passage, start: int, end: int) -> Passage:
    (result,) = share_letters(passage.result, [(start, end)])
    fixed, names = (list(_clipped(spans, start, end)) for spans in (passage.fixed, passage.names))
    return passage._replace(result=result, fixed=fixed, names=names)


def _clipped(spans: Iterable[Span], start: int, end: int) -> Iterator[Span]:
    for first, last in spans:
        if first < end and start < last:
            yield max(first, start) - start, min(last, end) - start


def joined(passages: Iterable[Passage]) -> Passage:
    """At the place of the first."""
    first, *others = passages
    texts, changes = [first.result.original], list(first.result.changes)
    fixed, names, offset = list(first.fixed), list(first.names), len(texts[0])
    for other in others:
        changes += [shifted(change, offset) for change in other.result.changes]
        fixed += [(start + offset, end + offset) for start, end in other.fixed]
        names += [(start + offset, end + offset) for start, end in other.names]
        texts.append(other.result.original)
        offset += len(texts[-1])
    result = Normalised("".join(texts), tuple(changes))
    return first._replace(result=result, fixed=fixed, names=names)
