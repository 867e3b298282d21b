"""Lists of words or phrases, with or without counts: lexicons, and the words to keep."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.tokens import has_letter
from normbench.formats.cells import COUNT, count_in, is_missing, is_total, unguarded
from normbench.formats.rows import Row
from normbench.formats.tables import Layout, Table, read_table
from normbench.languages.hunspell import is_hunspell, read_hunspell
from normbench.languages.language import Language

log = logging.getLogger(__name__)

_WORD_THEN_COUNT = re.compile(rf"(?P<word>.*?\S)\s*[\s,;]\s*\"?(?P<count>{COUNT})\"?")
_COUNT_THEN_WORD = re.compile(rf"(?P<count>{COUNT})[\s,;]+(?P<word>\D+)")
_WORD_HEADINGS = (
    *("keep", "word", "words", "wordform", "token", "form", "phrase", "term", "name", "names"),
    *("surname", "lemma", "headword", "entry"),
)
_COUNT_HEADINGS = ("count", "freq", "frequency", "n")
# With no header, a comma may be part of a phrase or of a count.
_LEXICON = Layout(
    {"word": (*_WORD_HEADINGS, "modern"), "count": _COUNT_HEADINGS},
    order=("word",),
    separators="\t",
    comment=re.compile(r"\s*#"),
)
_KEEP_LIST = replace(
    _LEXICON,
    headings={"word": (*_WORD_HEADINGS, "original", "spelling"), "count": _COUNT_HEADINGS},
    separators="\t;,",
)


def read_word_list(path: Path, reader: TextReader) -> dict[str, float]:
    """Words or phrases with their counts; 0 where the file gives none."""
    if is_hunspell(path):
        return dict.fromkeys(read_hunspell(path), 0.0)
    is_csv = path.suffix.lower() == ".csv"
    table = read_table(path, reader, replace(_LEXICON, separators="\t;,") if is_csv else _LEXICON)
    counts: defaultdict[str, float] = defaultdict(float)
    total = 0.0
    for word, count in _headed_entries(table) if table.header else _unheaded_entries(table):
        if not (count == total > 0 and is_total([word])):
            counts[word] += count
            total += count
    return dict(counts)


def _headed_entries(table: Table) -> Iterator[tuple[str, float]]:
    table = _with_word_column(table)
    for row in table.body():
        if table.cell(row, "word") or not is_total(row.cells):
            yield _word(table, row), _count(table, row)


def _unheaded_entries(table: Table) -> Iterator[tuple[str, float]]:
    for row in table.body():
        if len(row.cells) == 1 and row.cells[0].isalpha():
            yield row.cells[0], 0.0
        elif entry := _unheaded_entry(row, table.separator):
            yield entry
        else:
            raise NormbenchError(
                f"{table.place(row)}: a column that is not a count. A word list has a word or "
                "phrase a line, and optionally its count; or head its column of words 'word'."
            )


def plugin_word_lists(language: Language) -> list[dict[str, float]]:
    """Those that the language's plug-in names."""
    reader = TextReader(alphabet=language.alphabet)
    return [read_word_list(path, reader) for path in language.word_lists]


def read_keep_list(path: Path, reader: TextReader) -> list[str]:
    """The words or phrases to leave alone. Other columns may say what they are."""
    if is_hunspell(path):
        return list(read_hunspell(path))
    table = read_table(path, reader, _KEEP_LIST)
    if not (words := _words_to_keep(table)):
        log.warning("%s lists no word, so none is kept.", table.name)
    return words


def _words_to_keep(table: Table) -> list[str]:
    if table.header:
        table = _with_word_column(table)
        return [_word(table, row) for row in table.body() if table.cell(row, "word")]
    words, doubtful = [], None
    for row in table.body():
        if entry := _unheaded_entry(row, table.separator):
            words.append(entry[0])
            continue
        cells = [_spaced(cell) for cell in row.cells if has_letter(cell)]
        words += cells
        # Any column may be the one that is meant, and to keep too much does little harm.
        doubtful = doubtful or (row if len(cells) > 1 else None)
    if doubtful:
        log.warning(
            "%s has several columns of words, and all are kept. To choose one, head it 'word'.",
            table.place(doubtful),
        )
    return words


def _with_word_column(table: Table) -> Table:
    """Under a header that names only the counts, the words are the first column of letters."""
    if "word" in table.columns:
        return table
    others = [column for column in range(len(table.header)) if column != table.columns["count"]]
    lettered = (
        column
        for column in others
        if any(has_letter("".join(row.cells[column : column + 1])) for row in table.top)
    )
    return replace(table, columns={**table.columns, "word": next(lettered, others[0])})


def _word(table: Table, row: Row) -> str:
    if not (word := _spaced(unguarded(table.cell(row, "word")))):
        raise NormbenchError(f"{table.place(row)}: there is no word. Mend that row, or remove it.")
    return word


def _count(table: Table, row: Row) -> float:
    cell = _spaced(table.cell(row, "count"))
    if (count := 0.0 if is_missing(cell) else count_in(cell)) is None:
        raise NormbenchError(
            f"{table.place(row)}: '{cell}' is not a count. Mend that row, or remove it."
        )
    return count


def _unheaded_entry(row: Row, separator: str) -> tuple[str, float] | None:
    """A word with any count before or after it. None for a row of other columns."""
    cells = [cell for cell in row.cells if cell]
    if len(cells) == 2 and has_letter(cells[0]) and (count := count_in(cells[1])) is not None:
        return _spaced(cells[0]), count
    if sum(map(has_letter, cells)) > 1:
        return None
    line = separator.join(cells).rstrip(",;") or cells[0]
    if found := _WORD_THEN_COUNT.fullmatch(line) or _COUNT_THEN_WORD.fullmatch(line):
        word, count = found["word"], count_in(found["count"]) or 0.0
    else:
        word, count = line, 0.0
    return None if len(cells) > 1 and separator in word else (_spaced(word.strip('"')), count)


def _spaced(phrase: str) -> str:
    return " ".join(phrase.split())
