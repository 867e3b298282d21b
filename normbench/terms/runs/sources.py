"""Any file as notes, or as lines that may belong together."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from normbench.concordance.files import CorpusFiles
from normbench.core.changes import Normalised
from normbench.core.errors import NormbenchError
from normbench.formats import delimited, registry
from normbench.formats.base import Source
from normbench.terms.annotated.documents import Document
from normbench.terms.annotated.files import TextSource
from normbench.terms.runs import tables

log = logging.getLogger(__name__)

_TABLES = {
    "csv": tables.delimited_notes,
    "tsv": tables.delimited_notes,
    "xlsx": tables.sheet_notes,
    "jsonl": tables.json_notes,
}
_LONGEST_HEADING = 3


class Notes(NamedTuple):
    kind: str
    """`text` for lines of plain text, `passages` for those of a document, `annotated` for
    PubTator, BRAT and BIO, and `notes` for the rows of a table and whole files."""
    documents: Iterable[Document]
    whole: Callable[[], Iterable[Document]] | None = None
    """Gives a plain text as one note, in place of its lines."""

    def joined(self) -> "Notes":
        return Notes("notes", self.whole()) if self.whole else self

    @property
    def are_lines(self) -> bool:
        return self.kind in ("text", "passages")


class _Reader:
    """An editor that changes nothing."""

    def texts(self, texts: Sequence[str]) -> list[Normalised]:
        return [Normalised(text, ()) for text in texts]

    def tokens(self, sentences: Sequence[Sequence[str]]) -> list[Normalised]:
        return self.texts(list(chain.from_iterable(sentences)))


def read_notes(source: Source, format_name: str | None, id_column: str | None) -> Iterator[Notes]:
    """A folder of text files gives a note for each, and any other folder what its files give."""
    if not source.path.is_dir() or _is_text_folder(source, format_name):
        yield _of_file(source, format_name, id_column)
        return
    files = sorted(filter(registry.name_by_suffix, source.path.rglob("[!.~]*")))
    if source.column:
        registry.require_table(files, format_name)
        files = [file for file in files if registry.name_by_suffix(file) in _TABLES]
    if not files:
        raise NormbenchError(f"{source.path} holds no file of a format that normbench reads.")
    for file in files:
        name = file.relative_to(source.path).as_posix()
        if registry.name_by_suffix(file) == "text":
            yield Notes("notes", [Document(name, source.reader.read(file))])
        else:
            notes = _of_file(replace(source, path=file), format_name, id_column)
            yield notes._replace(documents=_within(name, notes.documents))


def _is_text_folder(source: Source, format_name: str | None) -> bool:
    has_texts = any(file.suffix in (".txt", ".ann") for file in source.path.iterdir())
    return has_texts and not source.column and format_name in (None, "text", "note")


def _within(file_name: str, documents: Iterable[Document]) -> Iterator[Document]:
    return (replace(document, name=f"{file_name}: {document.name}") for document in documents)


def _of_file(source: Source, format_name: str | None, id_column: str | None) -> Notes:
    kind = (
        registry.checked_name(format_name) if format_name else registry.name_by_suffix(source.path)
    )
    if source.column and not format_name and kind in (None, "text"):
        kind = "csv"
    if kind in _TABLES and (kind != "tsv" or source.column):
        return Notes("notes", _TABLES[kind](source, id_column))
    if source.column or id_column:
        raise NormbenchError(
            "--column and --id-column go together with a table: CSV, TSV, XLSX or JSON Lines."
        )
    if source.path.is_dir() or kind in (None, "text", "note", "tsv"):
        if not format_name:
            registry.require_possible_text(source)
        text = TextSource(source.path, source.reader)
        if text.format != "text" and (source.path.is_dir() or not format_name):
            return Notes("annotated", text.documents())
        if kind == "note":
            return Notes("notes", _whole(text))
        if kind != "tsv" or not (format_name or _has_tabs(text)):
            if not format_name:
                _warn_of_table(text)
            return Notes("text", _lines(text), partial(_whole, text))
    return Notes("passages", _passages(source, format_name))


def _has_tabs(text: TextSource) -> bool:
    sample, text.lines = delimited.peek(text.lines)
    return any("\t" in line for line in sample)


def _whole(text: TextSource) -> list[Document]:
    return [Document(text.stem, "".join(text.lines))]


def _lines(text: TextSource) -> Iterator[Document]:
    for number, line in enumerate(text.lines, 1):
        yield Document(str(number), line.rstrip("\r\n"))


def _warn_of_table(text: TextSource) -> None:
    sample, text.lines = delimited.peek(text.lines)
    if _looks_like_table(sample):
        log.warning(
            "%s looks like a table, but is read a line at a time. Give --column for its notes, "
            "or --format text.",
            text.name,
        )


def _looks_like_table(sample: Sequence[str]) -> bool:
    """Whether short headings stand over rows with as many cells."""
    for dialect in delimited.dialects(sample) if len(sample) > 1 else ():
        header, *rows = [*map(dialect.cells, delimited.sample_records(dialect, sample))] or [[]]
        is_header = all(
            len(cell.split()) <= _LONGEST_HEADING and cell[:1] != " " for cell in header
        )
        widths = [len(row) for row in rows if any(row)]
        if len(header) > 1 and is_header and 2 * widths.count(len(header)) > len(widths):
            return True
    return False


def _passages(source: Source, format_name: str | None) -> Iterator[Document]:
    for line in CorpusFiles([source.path], format_name).lines(source, _Reader()):
        yield Document(line.passage.place, line.passage.result.original)
