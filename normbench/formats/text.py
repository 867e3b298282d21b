"""Plain text. All but the changed words comes back as it was."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import count

from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import breaks_word, normalise_lines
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


def _weight(line: str) -> int:
    # An empty line costs as much memory as a word does.
    return max(len(line), 5)


def _rewrite(first_line: int, lines: list[str], editor: Editor) -> Rewritten:
    bodies, ends = zip(*map(split_line_end, lines), strict=True)
    results = normalise_lines(bodies, editor.texts)
    text = "".join(result.text + end for result, end in zip(results, ends, strict=True))
    return Rewritten(text.encode(), at_lines(count(first_line), results))
