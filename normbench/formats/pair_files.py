"""Two-column files: `original TAB normalised`, with blank lines between sentences."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair, Sentences

_OLD_HEADINGS = {"original", "orig", "historical", "hist", "old", "source", "src", "token", "word"}
_NEW_HEADINGS = {
    *("normalised", "normalized", "normalisation", "normalization", "norm", "reg"),
    *("modern", "new", "target", "tgt", "gold", "result", "predicted", "prediction"),
}


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed; none at all for a blank line."""
    indented: bool


def read_rows(path: Path, reader: TextReader) -> Iterator[Row]:
    """Every line but a header. Cells are split at tabs only, and never quoted."""
    for number, line in enumerate(reader.lines(path), 1):
        cells = [cell.strip() for cell in line.split("\t")]
        if not (number == 1 and is_header(cells)):
            yield Row(number, cells if any(cells) else [], line[:1] == " ")


def is_header(cells: list[str]) -> bool:
    return (
        len(cells) > 1 and cells[0].lower() in _OLD_HEADINGS and cells[1].lower() in _NEW_HEADINGS
    )


def pair_of(row: Row, path: Path, *, lone_cells: bool = False) -> Pair:
    """The first two cells. An indented lone cell is the broken-off end of the row before."""
    if len(row.cells) > 1:
        return row.cells[0], row.cells[1]
    if lone_cells or row.indented:
        return row.cells[0], ""
    raise NormbenchError(
        f"{display_name(path)}, line {row.line}: no tab in {row.cells[0][:40]!r}. "
        "Each row needs the original, a tab, and its normalised form."
    )


def no_pairs(path: Path) -> NormbenchError:
    return NormbenchError(
        f"{display_name(path)} is empty. It needs rows of an original, a tab, and its "
        "normalised form."
    )


def read_pairs(path: Path, reader: TextReader, *, lone_cells: bool = False) -> list[list[Pair]]:
    """With `lone_cells`, a row without a tab has an empty second cell instead of being refused."""
    sentences: list[list[Pair]] = [[]]
    # A repeated pair is stored once, so a long file takes little more memory than its vocabulary.
    distinct: dict[Pair, Pair] = {}
    for row in read_rows(path, reader):
        if row.cells:
            pair = pair_of(row, path, lone_cells=lone_cells)
            sentences[-1].append(distinct.setdefault(pair, pair))
        elif sentences[-1]:
            sentences.append([])
    if not any(original and normalised for original, normalised in distinct):
        raise no_pairs(path)
    return sentences if sentences[-1] else sentences[:-1]


def write_pairs(sentences: Sentences, stream: TextIO) -> None:
    for sentence in sentences:
        stream.writelines(f"{original}\t{normalised}\n" for original, normalised in sentence)
        stream.write("\n")
