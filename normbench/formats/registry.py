"""The formats by name and by extension."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from normbench.core.decoding import PDF_ADVICE, read_bytes
from normbench.core.errors import NormbenchError, unknown_name
from normbench.formats import (
    alto,
    conllu_norms,
    csv_table,
    docx,
    json_lines,
    page,
    tei,
    text,
    token_list,
    xlsx,
    xml_tree,
)
from normbench.formats.base import Editor, Part, Rewritten, Source

_XML = {"tei": tei, "page": page, "alto": alto}
_NOT_TEXT = {
    *(".doc", ".xls", ".odt", ".ods", ".rtf", ".epub", ".html", ".htm", ".xhtml", ".hocr"),
    *(".json", ".parquet", ".zip", ".gz", ".bz2", ".xz"),
}


class Format(NamedTuple):
    parts: Callable[[Source], Iterator[Part]]
    suffixes: tuple[str, ...]
    streams: bool = True
    """Whether it is made of lines, so that several files can follow one another in one output."""


def _xml_parts(kind: str | None, source: Source) -> Iterator[Part]:
    content = read_bytes(source.path)
    yield Part(partial(_rewrite_xml, kind, source, content), len(content))


def _rewrite_xml(kind: str | None, source: Source, content: bytes, editor: Editor) -> Rewritten:
    document = xml_tree.parse(content, source.name, source.reader)
    root = document.root.name
    found = next((name for name, module in _XML.items() if root in module.ROOTS), None)
    # An edition may come in fragments, such as one <div> a file.
    if found is None and kind != "tei":
        raise NormbenchError(
            f"{source.name}: its root <{root}> is not that of TEI, PAGE or ALTO. "
            "If it is a fragment of TEI, give --format tei."
        )
    if found and kind not in (None, found):
        raise NormbenchError(f"{source.name} is {found.upper()}. Drop --format {kind}.")
    rewritten: Rewritten = _XML[found or "tei"].rewrite(document, source, editor)
    if source.markup.provenance and found in ("page", "alto"):
        warning = f"{source.name} is {found.upper()}: only TEI takes --provenance and --redo."
        return rewritten._replace(warnings=[*rewritten.warnings, warning])
    return rewritten


def _tsv_parts(source: Source) -> Iterator[Part]:
    return csv_table.parts(source) if source.column else token_list.parts(source)


FORMATS = {
    "text": Format(text.parts, (".txt", ".text")),
    "note": Format(text.note_parts, ()),
    "tsv": Format(_tsv_parts, (".tsv", ".tab", ".norm")),
    "csv": Format(csv_table.parts, (".csv",)),
    "jsonl": Format(json_lines.parts, (".jsonl", ".ndjson")),
    "conllu": Format(conllu_norms.parts, (".conllu",)),
    "xml": Format(partial(_xml_parts, None), (".xml",), streams=False),
    **{
        kind: Format(partial(_xml_parts, kind), (".xml", f".{kind}"), streams=False)
        for kind in _XML
    },
    "docx": Format(docx.parts, (".docx",), streams=False),
    "xlsx": Format(xlsx.parts, (".xlsx",), streams=False),
}


def checked_name(name: str) -> str:
    if name.lower() not in FORMATS:
        raise unknown_name("format", name, FORMATS)
    return name.lower()


def name_by_suffix(path: Path) -> str | None:
    suffix = path.suffix.lower()
    return next((name for name, known in FORMATS.items() if suffix in known.suffixes), None)


def fits_suffix(name: str, path: Path) -> bool:
    """Whether a file of that name leads nobody to expect another format. Any lines are text."""
    promised = name_by_suffix(path)
    if name in ("xml", *_XML):
        return promised in ("xml", name) or (name == "xml" and promised in _XML)
    is_lines = name not in FORMATS or FORMATS[name].streams
    return promised == name or (is_lines and promised in (None, "text"))


def parts(source: Source, name: str | None) -> Iterator[Part]:
    """With no name, and no extension that tells, a file is plain text unless it plainly is not."""
    if name is None and name_by_suffix(source.path) == "tsv" and not source.column:
        return token_list.parts(source, guessed=True)
    if name := name or name_by_suffix(source.path):
        return FORMATS[name].parts(source)
    require_possible_text(source)
    return text.parts(source, guessed=True)


def require_possible_text(source: Source) -> None:
    if source.path.suffix.lower() == ".pdf":
        raise NormbenchError(f"{source.name} is {PDF_ADVICE}.")
    if source.path.suffix.lower() in _NOT_TEXT:
        raise NormbenchError(
            f"{source.name}: {source.path.suffix} is not a format that normbench "
            "reads. Save it as text, TEI, DOCX, XLSX, CSV or JSON Lines, or give --format."
        )


def require_table(paths: Iterable[Path], name: str | None) -> None:
    """For a run that names a column. A folder may hold other documents beside its tables."""
    if not any((name or name_by_suffix(path)) in ("csv", "tsv", "jsonl", "xlsx") for path in paths):
        raise NormbenchError("--column needs a table. Give --format csv, tsv, jsonl or xlsx.")


def require_usual_column(paths: Iterable[Path], name: str | None) -> None:
    """For a run that names only the results' column. Without a column, TSV is a list of tokens."""
    if not any((name or name_by_suffix(path)) in ("csv", "jsonl", "xlsx") for path in paths):
        raise NormbenchError("--into needs --column.")


def require_markup(paths: Iterable[Path], name: str | None) -> None:
    """For a run that names elements. A folder may hold other documents beside its XML."""
    if not any((name or name_by_suffix(path)) in ("xml", *_XML) for path in paths):
        raise NormbenchError(
            "--skip, --include, --provenance and --redo are for TEI, PAGE and ALTO. "
            "Drop them, or give --format xml."
        )


def require_readable(paths: Iterable[Path], name: str | None) -> None:
    """For results that are bound for a terminal."""
    for path in paths:
        if (name or name_by_suffix(path)) in ("docx", "xlsx"):
            raise NormbenchError(f"The result for {path} is not text. Name a file for it with -o.")
