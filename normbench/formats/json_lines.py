"""JSON Lines. The result is a member of its own; the rest of each line stays as written."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.formats.base import Editor, Part, Rewritten, Source, at_lines, batches
from normbench.formats.columns import no_column, require_spare, target_name

_PUNCTUATION = re.compile(r"[\s{:,]*")
_SURROGATE = re.compile("[\ud800-\udfff]")


def parts(source: Source) -> Iterator[Part]:
    column = source.column or "text"
    number, found = 1, False
    members: dict[str, Any] = {}
    for lines, size in batches(source.reader.lines(source.path), len):
        for offset, line in enumerate(lines):
            if found:
                break
            members = parse_object(line, f"{source.name}, line {number + offset}") or members
            found = column in members
        if members and not found:
            raise no_column(list(members), source)
        target = target_name(column, source)
        yield Part(partial(_rewrite, source, column, target, number, lines), size)
        number += len(lines)


def parse_object(line: str, place: str) -> dict[str, Any]:
    cure = "JSON Lines has one whole object a line."
    try:
        value = json.loads(line) if line.strip() else {}
    except json.JSONDecodeError as error:
        raise NormbenchError(f"{place}, column {error.pos + 1}: {error.msg}. {cure}") from error
    except (RecursionError, ValueError) as error:
        raise NormbenchError(
            f"{place}: nested too deeply, or holds too long a number. Simplify that line."
        ) from error
    if not isinstance(value, dict):
        raise NormbenchError(f"{place}: not an object. {cure}")
    return value


def _rewrite(
    source: Source, column: str, target: str, first_line: int, lines: list[str], editor: Editor
) -> Rewritten:
    texts, present = {}, {}
    for index, line in enumerate(lines):
        place = f"{source.name}, line {first_line + index}"
        members = parse_object(line, place)
        if (text := members.get(column)) is None:
            continue
        if not isinstance(text, str) or _SURROGATE.search(text):
            raise NormbenchError(
                f"{place}: '{column}' is not a string of whole characters. "
                "Mend it, or give another --column."
            )
        texts[index] = text
        if target in members:
            present[index] = members[target], place
    results = normalise_wrapped(list(texts.values()), editor.texts)
    lines = list(lines)
    for index, result in zip(texts, results, strict=True):
        line, value = lines[index], json.dumps(result.text, ensure_ascii=False)
        if index not in present:
            end = len(line[: line.rindex("}")].rstrip())
            key = json.dumps(target, ensure_ascii=False)
            lines[index] = f"{line[:end]}, {key}: {value}{line[end:]}"
        elif result.changes or target != column:
            old, place = present[index]
            require_spare(old, result.text, target, place, source)
            start, end = _value_span(line, target)
            lines[index] = line[:start] + value + line[end:]
    numbers = (first_line + index for index in texts)
    return Rewritten("".join(lines).encode(), at_lines(numbers, results))


def _value_span(line: str, wanted: str) -> tuple[int, int]:
    """Of the last member with that name, which is the one that parsers keep."""
    decoder, span = json.JSONDecoder(), (0, 0)

    def read(position: int) -> tuple[Any, int, int]:
        start = len(line) - len(line[position:].lstrip().removeprefix(":").lstrip())
        value, end = decoder.raw_decode(line, start)
        return value, start, end

    end = 0
    while (gap := _PUNCTUATION.match(line, end)) and line[gap.end()] != "}":
        key, _, end = read(gap.end())
        _, start, end = read(end)
        if key == wanted:
            span = start, end
    return span
