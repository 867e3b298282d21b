"""Plain text. All but the changed words comes back as it was."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import count

from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import breaks_word, normalise_lines
from normbench.core.spans import share_letters, spans_of
from normbench.formats.base import (
    Editor,
    Part,
    Rewritten,
    Source,
    at_lines,
    batches,
    split_line_end,
)

_XML_OPENING = re.compile(r"\s*<(\?xml |!DOCTYPE |TEI\b|alto\b|PcGts\b)")


def parts(source: Source, *, guessed: bool = False) -> Iterator[Part]:
    number = 1
    for lines, size in batches(source.reader.lines(source.path), _weight, breaks_word):
        if guessed and number == 1 and _XML_OPENING.match(lines[0]):
            raise NormbenchError(
                f"{source.name} looks like XML, whose markup would be altered. "
                "Give --format xml, or insist with --format text."
            )
        yield Part(partial(_rewrite, number, lines), size)
        number += len(lines)


def note_parts(source: Source) -> Iterator[Part]:
    """The whole file as one text, so that what a line defines holds in the others."""
    lines = list(source.reader.lines(source.path))
    yield Part(partial(_rewrite_whole, lines), sum(map(len, lines)))


def _rewrite_whole(lines: list[str], editor: Editor) -> Rewritten:
    split = [split_line_end(line) for line in lines]
    bodies = [body for body, _ in split]
    (whole,) = editor.texts(["\n".join(bodies)])
    results = share_letters(whole, spans_of(bodies, gap=1))
    text = "".join(result.text + end for result, (_, end) in zip(results, split, strict=True))
    return Rewritten(text.encode(), at_lines(count(1), results))


def _weight(line: str) -> int:
    # An empty line costs as much memory as a word does.
    return max(len(line), 5)


def _rewrite(first_line: int, lines: list[str], editor: Editor) -> Rewritten:
    bodies, ends = zip(*map(split_line_end, lines), strict=True)
    results = normalise_lines(bodies, editor.texts)
    text = "".join(result.text + end for result, end in zip(results, ends, strict=True))
    return Rewritten(text.encode(), at_lines(count(first_line), results))
