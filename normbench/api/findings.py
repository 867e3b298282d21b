"""From files of notes to tables of coded findings."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain, islice

from normbench.api.clinical import load_clinical
from normbench.api.inputs import PathName
from normbench.api.terms import coverage_extractor, load_extractor, open_index
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.paths import as_path
from normbench.core.workers import Workers
from normbench.corpora.term_datasets import paths_of
from normbench.formats.base import Source
from normbench.formats.table_writer import save_table
from normbench.languages.registry import language_codes, load_language
from normbench.terms.annotated.documents import Document
from normbench.terms.runs.extracting import Extraction, Tools
from normbench.terms.runs.rows import HEADINGS, finding_rows
from normbench.terms.runs.sources import Notes, read_notes

METHODS = ("lookup", "coverage")


class Findings:
    """The notes of a file, each as a `Document` with its spans. They can be gone through once."""

    def __init__(self, kind: str, documents: Iterator[Document]) -> None:
        self.kind, self._documents = kind, documents

    def __iter__(self) -> Iterator[Document]:
        return self._documents

    def save(self, path: PathName) -> None:
        """Write a row for each finding to `path`: CSV, TSV, XLSX or JSON Lines, by extension."""
        save_table(as_path(path), HEADINGS, finding_rows(self))


def extract_findings(
    source: PathName,
    *,
    lang: PathName | None = None,
    model: PathName | None = None,
    index: PathName | None = None,
    method: str | None = None,
    column: str | None = None,
    id_column: str | None = None,
    format: str | None = None,
    types: Mapping[str, str] | None = None,
    shortcuts: PathName | None = None,
    cleaner: PathName | bool = False,
    jobs: int = 1,
    encoding: str | None = None,
    whole_text: bool = False,
) -> Findings:
    """Find the terms in a file of notes, as `terms extract` does.

    Args:
        source: A file in any format of `normalise_files`, PubTator, BRAT or BIO, or a folder.
        lang: Use this language's ready extractor.
        model: Or a trained extractor.
        index: Or an index, with no training.
        method: For an index: `lookup`, or the thesis's `coverage`.
        column: The column of a table that holds the notes, by heading or number.
        id_column: The one that names them. By default `id`, `note_id` or the like, or else the
            rows are counted from 1.
        format: By default the extension tells. `note` takes a text file as one note.
        types: Keep only these types, renamed. `*` stands for all others.
        shortcuts: The user's file of them, by default the one in NORMBENCH_HOME.
        cleaner: A model of `train_clinical` to read the notes through, or True for the starter.
        jobs: The number of processes; 0 for one on each core.
        encoding: For files that are not Unicode.
        whole_text: Take a file that turns out to be plain text as one note, and not line by line.
    """
    if method not in (None, *METHODS):
        raise unknown_name("method", str(method), METHODS)
    if method and model:
        raise NormbenchError("A --model has its own method. Drop --method.")
    extraction = Extraction(partial(_tools, lang, model, index, method, shortcuts, cleaner))
    extractor, kept = extraction.tools.extractor, types or {}
    if missing := [kind for kind in kept if kind not in ("*", *extractor.types)]:
        raise unknown_name("type", missing[0], extractor.types)
    files = notes_in(source, extractor.language, column, id_column, format, encoding)
    if whole_text:
        files = [notes.joined() for notes in files]
    found = (document for notes in files for document in extraction.run(notes, Workers(jobs)))
    # So that a file that cannot be read is refused here, before anything is written.
    first = list(islice(found, 1))
    return Findings(files[0].kind, (document.retyped(kept) for document in chain(first, found)))


def notes_in(
    source: PathName,
    language: str,
    column: str | None,
    id_column: str | None,
    format: str | None,
    encoding: str | None,
) -> list[Notes]:
    alphabet = load_language(language).alphabet if language in language_codes() else ""
    return [
        notes
        for path in paths_of(source, ["test"])
        for notes in read_notes(
            Source(as_path(path), TextReader(encoding, alphabet), column=column), format, id_column
        )
    ]


def _tools(
    lang: PathName | None,
    model: PathName | None,
    index: PathName | None,
    method: str | None,
    shortcuts: PathName | None,
    cleaner: PathName | bool,
) -> Tools:
    if method == "coverage":
        extractor = coverage_extractor(open_index(index, lang=lang, shortcuts=shortcuts))
    else:
        extractor = load_extractor(model, index=index, lang=lang, shortcuts=shortcuts)
    if cleaner is False:
        return Tools(extractor, None)
    own = None if cleaner is True else cleaner
    return Tools(extractor, load_clinical(own, lang=extractor.language))
