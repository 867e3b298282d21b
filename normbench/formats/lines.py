"""Normalising plain text and token lists, a batch of lines at a time."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias, TypeVar

from normbench.core.changes import Normalised
from normbench.formats.pair_files import is_header

TextFunction: TypeAlias = Callable[[Sequence[str]], list[Normalised]]
TokenFunction: TypeAlias = Callable[[Sequence[Sequence[str]]], list[list[str]]]

_Item = TypeVar("_Item")

_BATCH_CHARACTERS = 200_000
_LONGEST_SENTENCE = 100_000


def normalise_text(lines: Iterable[str], normalise: TextFunction) -> Iterator[str]:
    for batch in _batches(lines, len):
        yield from (result.text for result in normalise(batch))


def text_changes(lines: Iterable[str], normalise: TextFunction) -> Iterator[str]:
    """A JSON object for each line."""
    for batch in _batches((line.rstrip("\r\n") for line in lines), lambda line: len(line) + 1):
        for result in normalise(batch):
            yield json.dumps(result.to_dict(), ensure_ascii=False) + "\n"


def normalise_token_list(lines: Iterable[str], normalise: TokenFunction) -> Iterator[str]:
    """`original TAB result` for the first column of each line; blank lines stay."""
    rows = ([cell.strip() for cell in line.split("\t")] for line in lines)
    if (first := next(rows, None)) is None:
        return
    if is_header(first):
        yield "original\tnormalised\n"
    else:
        rows = (row for row in chain([first], rows))
    for batch in _batches(_sentences(rows), lambda sentence: 5 * len(sentence)):
        tokens = [[row[0] for row in sentence if row[0]] for sentence in batch]
        results = chain.from_iterable(normalise(tokens))
        for row in chain.from_iterable(batch):
            yield f"{row[0]}\t{next(results)}\n" if row[0] else "\t\n" if any(row) else "\n"


def _sentences(rows: Iterable[list[str]]) -> Iterator[list[list[str]]]:
    """Each ends with its blank line, if it has one."""
    sentence = []
    for row in rows:
        sentence.append(row)
        if not any(row) or len(sentence) == _LONGEST_SENTENCE:
            yield sentence
            sentence = []
    yield sentence


def _batches(items: Iterable[_Item], size_of: Callable[[_Item], int]) -> Iterator[list[_Item]]:
    batch, size = [], 0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    yield batch
