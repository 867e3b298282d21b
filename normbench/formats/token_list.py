"""A token a line in the first column, with blank lines between sentences."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest

from normbench.core.changes import Normalised
from normbench.core.errors import NormbenchError
from normbench.core.tokens import has_letter
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches
from normbench.formats.pair_tables import OLD_HEADINGS, open_pairs, pair_rows
from normbench.formats.rows import Row, is_spreadsheet
from normbench.formats.tables import Table

_LONGEST_SENTENCE = 100_000


def parts(source: Source, *, guessed: bool = False) -> Iterator[Part]:
    table = open_pairs(source.path, source.reader)
    if guessed and (_is_table_of_texts(table.top) or _has_words_further_right(table)):
        raise NormbenchError(
            f"{source.name} looks like a table, not a token a line in the first column. "
            "Name the column to normalise with --column, or insist with --format tsv."
        )
    if source.in_place:
        table = replace(table, rows=_tokens_alone(table, source))
    rows = pair_rows(table)
    for batch, size in batches(_sentences(rows), _size):
        yield Part(partial(_rewrite, batch), size)


def _is_table_of_texts(rows: list[Row]) -> bool:
    wordy = sum(any(len(cell.split()) > 2 for cell in row.cells) for row in rows)
    return 2 * wordy >= max(len(rows), 1)


def _has_words_further_right(table: Table) -> bool:
    """As when the first column holds ids."""
    if table.header or not table.top or not any(table.top[0].cells[1:]):
        return False
    first, *others = (cell.lower() for cell in table.top[0].cells)
    # "worde" beside "word" is a pair.
    if any(cell in (*OLD_HEADINGS, "text") and cell[0] != first[:1] for cell in others):
        return first not in OLD_HEADINGS
    numbered = sum(row.cells[0].isdecimal() and has_letter("".join(row.cells)) for row in table.top)
    return 2 * numbered > len(table.top)


def _tokens_alone(table: Table, source: Source) -> Iterator[Row]:
    """The result holds only each token and its new form, so nothing else may stand there."""
    for row in table.rows:
        if any(row.cells[1:]) or is_spreadsheet(source.path):
            raise NormbenchError(
                f"{table.place(row)}: --in-place would drop all columns but the first. Name the "
                "column of words with --column, which keeps the others, or write elsewhere with -o."
            )
        yield row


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
    return Rewritten("".join(lines).encode(), _passages(tokens, results))


def _passages(sentences: list[list[Row]], results: list[Normalised]) -> Iterator[Passage]:
    """A list does not say where the spaces were, so punctuation is set as is usual."""
    remaining = iter(results)
    for sentence in sentences:
        for row, following in zip_longest(sentence, sentence[1:]):
            touches = following and (row.cells[0] in "([" or following.cells[0] in ".,;:!?)]")
            ending = "" if touches else " " if following else "\n"
            yield Passage(f"line {row.line}", next(remaining), ending=ending)
