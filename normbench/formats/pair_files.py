"""Files of pairs: `original TAB normalised` with blank lines between sentences, or an edition."""

import logging
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from rapidfuzz.distance import LCSseq

from normbench.core.decoding import TextReader, display_name, read_bytes
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair, Sentence, Sentences
from normbench.core.tokens import Tokeniser, has_letter
from normbench.formats import tei_pairs, xml_tree
from normbench.formats.cells import count_in, is_total
from normbench.formats.pair_tables import open_pairs, pair_rows, require_pairs, require_words
from normbench.formats.rows import Row as Row
from normbench.formats.tables import Table

log = logging.getLogger(__name__)

_LOST_LETTER = re.compile(r"\w\?|\?\w")
_MOST_COUNTED_TOKENS = 200_000
"""Counts are scaled down to this sum: more repeats teach nothing and cost time."""


def read_rows(path: Path, reader: TextReader, *, spaces: bool = False) -> Iterator[Row]:
    """Every line but a title or a header. With `spaces`, two words a line are two columns."""
    if _is_edition(path):
        return _edition_rows(path, reader)
    return _without_headings(open_pairs(path, reader, spaces=spaces))


def _is_edition(path: Path) -> bool:
    return path.suffix.lower() in (".xml", ".tei")


def _without_headings(table: Table) -> Iterator[Row]:
    return (row for row in pair_rows(table) if not row.heading)


def _edition_rows(path: Path, reader: TextReader) -> Iterator[Row]:
    document = xml_tree.parse(read_bytes(path), str(path), reader)
    for line, pairs in tei_pairs.read_edition(document, Tokeniser()):
        yield from (Row(line, list(pair), indented=False) for pair in pairs)
        yield Row(line, [], indented=False)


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
    """With `lone_cells`, rows stay as they are, and one without a tab has an empty second cell."""
    if _is_edition(path):
        return _sentences(_edition_rows(path, reader), path, lone_cells)
    table = open_pairs(path, reader, spaces=True)
    require_pairs(table)
    if "count" in table.columns:
        if not (counted := list(_counted_pairs(table))):
            raise no_pairs(path)
        return repeated_pairs(counted)
    return _sentences(_without_headings(table), path, lone_cells)


def _counted_pairs(table: Table) -> Iterator[tuple[Pair, float]]:
    """A table of spellings, where an empty cell means that nothing has been decided."""
    spoiled = []
    for row in pair_rows(table):
        if row.cells and not row.heading and not is_total(row.cells):
            old, new, count = row.cells
            if _LOST_LETTER.search(f"{old} {new}"):
                spoiled.append(row)
            elif old and new:
                yield (old, new), max(count_in(count) or 1, 1)
    if spoiled:
        log.warning(
            "%s: passing over %s row(s) with ? in a word. A spreadsheet writes that for letters "
            "that the file's encoding lacks: save the table as XLSX or as CSV UTF-8.",
            *(table.place(spoiled[0]), len(spoiled)),
        )


def repeated_pairs(counted: list[tuple[Pair, float]]) -> list[list[Pair]]:
    """Each pair is a sentence, since its neighbours in the table are no context."""
    scale = _MOST_COUNTED_TOKENS / max(_MOST_COUNTED_TOKENS, sum(count for _, count in counted))
    return [[pair] for pair, count in counted for _ in range(math.ceil(scale * count))]


def _sentences(rows: Iterable[Row], path: Path, lone_cells: bool) -> list[list[Pair]]:
    sentences: list[list[Pair]] = [[]]
    # A repeated pair is stored once, so a long file takes little more memory than its vocabulary.
    distinct: dict[Pair, Pair] = {}
    for row in rows:
        if row.cells:
            pair = pair_of(row, path, lone_cells=lone_cells)
            sentences[-1].append(distinct.setdefault(pair, pair))
        elif sentences[-1]:
            sentences.append([])
    if not any(original and normalised for original, normalised in distinct):
        raise no_pairs(path)
    sentences = sentences if sentences[-1] else sentences[:-1]
    may_join = not lone_cells and not all(normalised for _, normalised in distinct)
    return _with_joins(sentences) if may_join else sentences


def _with_joins(sentences: Iterable[Sentence]) -> list[list[Pair]]:
    """MultiLexNorm gives a joined word to its first part and leaves the others empty.

    An empty cell may also mean a dropped word, so the parts must resemble the whole.
    """
    joined: list[list[Pair]] = []
    for sentence in sentences:
        pairs: list[Pair] = []
        joined.append(pairs)
        for pair in sentence:
            if pairs and not pair[1] and has_letter(pair[0]) and _continues(pairs[-1], pair[0]):
                pairs[-1] = f"{pairs[-1][0]} {pair[0]}", pairs[-1][1]
            else:
                pairs.append(pair)
    return joined


def _continues(pair: Pair, part: str) -> bool:
    begun, whole, part = (text.lower().replace(" ", "") for text in (*pair, part))
    # Letters in common, since the second part may be spelled far more fully than it ends up.
    return LCSseq.similarity(begun + part, whole) > LCSseq.similarity(begun, whole)


def read_replacements(path: Path, reader: TextReader) -> dict[str, str]:
    """A user's list of old forms, each with the form that it is to get."""
    if _is_edition(path):
        return _listed_replacements(_edition_rows(path, reader), path)
    table = open_pairs(path, reader, spaces=True)
    require_words(table)
    if "count" in table.columns:
        return _settled_spellings(table)
    return _listed_replacements(_without_headings(table), path)


def _settled_spellings(table: Table) -> dict[str, str]:
    """A spelling that the table gives several modern forms depends on its context."""
    variants: defaultdict[str, list[Pair]] = defaultdict(list)
    for (old, new), _ in _counted_pairs(table):
        variants[old.lower()].append((old, new))
    replacements, unsettled = {}, []
    for spelling, pairs in variants.items():
        if len({new.lower() for _, new in pairs}) > 1:
            unsettled.append(spelling)
        else:
            # A replacement takes the capitals of the word, so it should bring none of a sentence.
            old, new = min(pairs, key=lambda pair: pair[0] != spelling)
            replacements[old] = new
    if unsettled:
        log.warning(
            "%s gives several modern forms for %s spelling(s), which are left to the model: %s. "
            "To settle one, keep a single row for it.",
            *(table.name, len(unsettled), ", ".join(unsettled[:5])),
        )
    return replacements


def _listed_replacements(rows: Iterable[Row], path: Path) -> dict[str, str]:
    replacements: dict[str, str] = {}
    for row in rows:
        if not row.cells or row.cells[0].startswith("#"):
            continue
        old, new = (" ".join(cell.split()) for cell in [*row.cells, ""][:2])
        place = f"{display_name(path)}, line {row.line}"
        if not (old and new):
            raise NormbenchError(f"{place}: a row needs the old form, a tab, and the new form.")
        if replacements.setdefault(old, new) != new:
            raise NormbenchError(
                f"{place}: {old!r} is already replaced by {replacements[old]!r}. Keep one row."
            )
    return replacements


def write_pairs(sentences: Sentences, stream: TextIO) -> None:
    for sentence in sentences:
        stream.writelines(f"{original}\t{normalised}\n" for original, normalised in sentence)
        stream.write("\n")
