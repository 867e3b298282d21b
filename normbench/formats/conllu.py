"""CoNLL-U. A changed token gets `Norm=` in MISC; every other byte stays."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.formats.base import Editor, Part, Rewritten, Source, at_lines, batches

_ID = re.compile(r"(\d{1,9})(?:([-.])(\d{1,9}))?")
_COLUMNS = 10
_KEY = "Norm="


class _Token(NamedTuple):
    position: int
    """Of its line in the part."""
    form: str


def parts(source: Source) -> Iterator[Part]:
    number = 1
    lines = source.reader.lines(source.path)
    for batch, size in batches(lines, len, lambda line, _: bool(line.strip())):
        yield Part(partial(_rewrite, source.name, number, batch), size)
        number += len(batch)


def _rewrite(name: str, first_line: int, lines: list[str], editor: Editor) -> Rewritten:
    sentences = _surface_tokens(name, first_line, lines)
    results = editor.tokens([[token.form for token in sentence] for sentence in sentences])
    lines, numbers, shown = list(lines), [], []
    for token, result in zip(chain.from_iterable(sentences), results, strict=True):
        line = lines[token.position]
        body = line.rstrip()
        before, _, misc = body.rpartition("\t")
        entries = [] if misc == "_" else misc.split("|")
        if any(entry.startswith(_KEY) for entry in entries):
            continue
        numbers.append(first_line + token.position)
        shown.append(result)
        if result.changes:
            entries.append(_KEY + (result.text.replace("|", r"\p") or "_"))
            lines[token.position] = f"{before}\t{'|'.join(entries)}{line[len(body) :]}"
    return Rewritten("".join(lines).encode(), at_lines(numbers, shown))


def _surface_tokens(name: str, first_line: int, lines: list[str]) -> list[list[_Token]]:
    """Spelling belongs to what was written: not to empty nodes, nor to a contraction's parts."""
    sentences: list[list[_Token]] = [[]]
    covered = 0
    for index, line in enumerate(lines):
        if not line.strip():
            sentences.append([])
            covered = 0
        elif not line.startswith("#"):
            cells = line.strip().split("\t")
            if len(cells) != _COLUMNS or not (found := _ID.fullmatch(cells[0])):
                raise NormbenchError(
                    f"{name}, line {first_line + index}: not CoNLL-U, whose rows have an ID and "
                    f"nine more columns, with tabs between them. Mend it, or give another --format."
                )
            if found[2] != "." and int(found[1]) > covered:
                sentences[-1].append(_Token(index, cells[1]))
                covered = int(found[3] or 0)
    return sentences
