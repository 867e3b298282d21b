"""A token a line in the first column, with blank lines between sentences."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

from normbench.core.errors import NormbenchError
from normbench.formats.base import Editor, Part, Rewritten, Source, at_lines, batches
from normbench.formats.pair_tables import open_pairs, pair_rows
from normbench.formats.rows import Row

_LONGEST_SENTENCE = 100_000


def parts(source: Source, *, guessed: bool = False) -> Iterator[Part]:
    rows = pair_rows(open_pairs(source.path, source.reader))
    top = list(islice(rows, 50))
    if guessed and _is_table_of_texts(top):
        raise NormbenchError(
            f"{source.name} looks like a table of texts, not a token a line. "
            "Name the one to normalise with --column, or insist with --format tsv."
        )
    for batch, size in batches(_sentences(chain(top, rows)), _size):
        yield Part(partial(_rewrite, batch), size)


def _is_table_of_texts(rows: list[Row]) -> bool:
    filled = [row.cells for row in rows if row.cells and not row.heading]
    wordy = sum(any(len(cell.split()) > 2 for cell in cells) for cells in filled)
    return 2 * wordy >= max(len(filled), 1)


def _sentences(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """Each ends with its blank line, if it has one."""
    sentence = []
    for row in rows:
        sentence.append(row)
        if not row.cells or len(sentence) == _LONGEST_SENTENCE:
            yield sentence
            sentence = []
    yield sentence


def _size(sentence: list[Row]) -> int:
    return sum(1 + sum(map(len, row.cells)) + len(row.cells) for row in sentence)


def _has_token(row: Row) -> bool:
    return bool(row.cells and row.cells[0] and not row.heading)


def _rewrite(sentences: list[list[Row]], editor: Editor) -> Rewritten:
    """One line for each line read: `original TAB result`."""
    tokens = [list(filter(_has_token, sentence)) for sentence in sentences]
    results = editor.tokens([[row.cells[0] for row in sentence] for sentence in tokens])
    remaining, lines = iter(results), []
    for row in chain.from_iterable(sentences):
        if _has_token(row):
            lines.append(f"{row.cells[0]}\t{next(remaining).text}\n")
        elif row.heading == "header":
            lines.append("original\tnormalised\n")
        elif row.heading:
            lines.append(f"{row.cells[0]}\n")
        else:
            lines.append("\t\n" if row.cells else "\n")
    numbers = (row.line for sentence in tokens for row in sentence)
    return Rewritten("".join(lines).encode(), at_lines(numbers, results))
