"""Corpora to and from tables: DataFrames, Parquet, Arrow and the Hugging Face hub."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from normbench.core import environment
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.pairs import Sentence, Sentences
from normbench.core.paths import as_path
from normbench.core.tokens import Tokeniser
from normbench.corpora.corpus import SPLIT_NAMES, Corpus
from normbench.corpora.editions import as_token_pairs
from normbench.formats.cells import count_in
from normbench.formats.pair_files import repeated_pairs
from normbench.formats.pair_tables import count_column, pair_columns

HUB_PREFIX = "hf:"
SUFFIXES = (".parquet", ".arrow")
COLUMNS = ("original", "normalised")

_SENTENCE_COLUMN = "sentence"
_SAVED_MARKS = ("dataset_dict.json", "state.json")


def to_dataset_dict(corpus: Corpus) -> Any:
    """A row for each token, with the number of its sentence."""
    from datasets import Dataset, DatasetDict

    tables = {}
    for split, sentences in corpus.splits.items():
        rows = [(*pair, number) for number, pairs in enumerate(sentences) for pair in pairs]
        if rows:
            columns = map(list, zip(*rows, strict=True))
            tables[split] = Dataset.from_dict(
                dict(zip((*COLUMNS, _SENTENCE_COLUMN), columns, strict=True))
            )
    return DatasetDict(tables)


def open_table(source: str) -> Any:
    """A Parquet or Arrow file, a folder that `datasets` saved, or `hf:owner/name[:config]`."""
    import datasets

    datasets.disable_progress_bars()
    if source.startswith(HUB_PREFIX) and environment.is_offline():
        raise NormbenchError(
            f"NORMBENCH_OFFLINE forbids fetching {source}. Unset it, or name a local copy."
        )
    cache, path = str(environment.cache_folder() / "datasets"), as_path(source)
    if path.is_dir() and not any((path / mark).is_file() for mark in _SAVED_MARKS):
        raise NormbenchError(
            f"The folder {source} holds no dataset. It needs a train.tsv or train.parquet, "
            "or what `save_to_disk` of the datasets library writes."
        )
    try:
        if source.startswith(HUB_PREFIX):
            name, _, configuration = source.removeprefix(HUB_PREFIX).partition(":")
            return datasets.load_dataset(name, configuration or None, cache_dir=cache)
        if path.is_dir():
            return datasets.load_from_disk(str(path))
        return datasets.Dataset(_read_arrow_table(path))
    except Exception as error:
        raise NormbenchError(
            f"Cannot load the dataset {source}: {error}. Check its name and that it is whole."
        ) from error


def _read_arrow_table(path: Path) -> Any:
    from pyarrow import ipc, parquet

    if path.suffix.lower() == ".parquet":
        return parquet.read_table(path)
    content = path.read_bytes()
    return (ipc.open_file if content.startswith(b"ARROW1") else ipc.open_stream)(content).read_all()


def from_table(table: Any, name: str, columns: tuple[str, str], tokeniser: Tokeniser) -> Corpus:
    """A `DatasetDict` gives its splits; a `Dataset` or an Arrow table is all training data."""
    if hasattr(table, "to_pydict"):
        from datasets import Dataset

        table = Dataset(table)
    if not isinstance(table, Mapping):
        table = {"train": table}
    splits = {
        split: _sentences(table[found], name, columns, tokeniser)
        for split, names in SPLIT_NAMES.items()
        if (found := next((alias for alias in names if alias in table), None))
    }
    if not splits.get("train"):
        raise NormbenchError(f"{name} has no training pairs. It needs a split named 'train'.")
    return Corpus(name, splits["train"], splits.get("dev", ()), splits.get("test", ()))


def from_frame(frame: Any, name: str, columns: tuple[str, str], tokeniser: Tokeniser) -> Corpus:
    """A DataFrame of pandas or Polars, or a dict of columns.

    Unless `columns` names them, they are told by their headings, as in a file, or are the only two.
    """
    headings = list(getattr(frame, "columns", frame))
    if columns == COLUMNS:
        if places := pair_columns(list(map(str, headings))):
            columns = headings[places[0]], headings[places[1]]
        elif len(headings) == 2 and not set(headings) & set(COLUMNS):
            columns = headings[0], headings[1]
    _require_columns(columns, headings, name)
    values = {
        heading: list(map(_plain_cell, frame[heading]))
        for heading in {*columns, _SENTENCE_COLUMN} & {*headings}
    }
    if len(set(map(len, values.values()))) > 1:
        raise NormbenchError(f"{name}: the columns differ in length. Give a form for each token.")
    if (counts := count_column(list(map(str, headings)))) is not None:
        pairs = _cells(zip(*(values[column] for column in columns), strict=True), name)
        return Corpus(name, _counted(pairs, frame[headings[counts]]))
    return Corpus(name, _from_columns(values, name, columns, tokeniser))


def _counted(pairs: Sentence, counts: Iterable[Any]) -> Sentences:
    """A table of spellings means the same in a frame as in its file."""
    rows = zip(pairs, (count_in(str(count)) or 1 for count in counts), strict=False)
    return repeated_pairs([(pair, max(count, 1)) for pair, count in rows if all(pair)])


def _plain_cell(cell: Any) -> Any:
    """Frames have arrays for lists, and their own marks for an empty cell."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Iterable):
        return list(cell)
    return None if str(cell) in ("None", "nan", "<NA>") else cell


def _require_columns(columns: Iterable[str], headings: Sequence[Any], name: str) -> None:
    for column in columns:
        if column not in headings:
            cure = "Name the old and the modern one with --columns OLD,NEW, or columns=(OLD, NEW)."
            raise NormbenchError(
                f"{name}: {unknown_name('column', column, list(map(str, headings)), cure)}"
            )


def _sentences(table: Any, name: str, columns: tuple[str, str], tokeniser: Tokeniser) -> Sentences:
    _require_columns(columns, table.column_names, name)
    wanted = table.select_columns(list({*columns, _SENTENCE_COLUMN} & {*table.column_names}))
    return _from_columns(wanted.to_dict(), name, columns, tokeniser)


def _from_columns(
    values: Mapping[str, list[Any]], name: str, columns: tuple[str, str], tokeniser: Tokeniser
) -> Sentences:
    """A row may hold a token, a list of tokens, or a sentence still to be aligned."""
    rows = list(zip(*(values[column] for column in columns), strict=True))
    if any(isinstance(old, list) for old, _ in rows):
        return [_token_lists(row, f"{name}, row {number}") for number, row in enumerate(rows, 1)]
    pairs = _cells(rows, name)
    numbers = values.get(_SENTENCE_COLUMN, [0] * len(pairs))
    runs = groupby(zip(numbers, pairs, strict=True), lambda row: (row[0], any(row[1])))
    sentences = [[pair for _, pair in run] for (_, filled), run in runs if filled]
    return as_token_pairs(sentences, name, tokeniser)


def _token_lists(row: tuple[Any, Any], place: str) -> Sentence:
    if not all(isinstance(cell, list) for cell in row) or len(row[0]) != len(row[1]):
        raise NormbenchError(f"{place}: the two columns must hold token lists of the same length.")
    return _cells(zip(*row, strict=True), place)


def _cells(rows: Iterable[tuple[Any, Any]], place: str) -> Sentence:
    pairs = []
    for old, new in rows:
        if not all(cell is None or isinstance(cell, str) for cell in (old, new)):
            raise NormbenchError(f"{place}: the columns must hold text, not {old!r} and {new!r}.")
        # A tab or a line end in a cell would break the rows of a pair file.
        pairs.append((" ".join((old or "").split()), " ".join((new or "").split())))
    return pairs
