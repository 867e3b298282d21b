"""Tables of id, name, synonyms, type and parent, such as the editions of ICD."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.formats.rows import Row, all_rows
from normbench.terms.concepts import Concept

# In the order of a table without a header. Headings are compared by their letters alone.
_HEADINGS = {
    "id": ("id", "code", "conceptid", "cui", "diseaseid", "identifier", "kod", "kód"),
    "name": ("name", "description", "term", "label", "title", "diseasename", "titel", "név"),
    "synonyms": ("synonyms", "synonym", "inclusionterms", "variants", "aliases"),
    "type": ("type", "types", "semantictype", "semantictypes"),
    "parent": ("parent", "parents", "parentid", "parentids", "parentcode"),
}
_OTHER_IDS = "altdiseaseids"
_TITLE_ROWS = 40
_ICD_CODE = re.compile(r"[A-Z]\d\d[\w.]*")
_LONGEST_ID = 64
_LAYOUT = "A table has the columns id and name, and may have synonyms, type and parent."


def read_table(path: Path, reader: TextReader) -> Iterator[Concept]:
    name = display_name(path)
    rows = (row for row in all_rows(path, reader) if row.cells)
    top = list(islice(rows, _TITLE_ROWS))
    header = next((number for number, row in enumerate(top) if _columns(row.cells)), None)
    if header is None:
        columns = {field: number for number, field in enumerate(_HEADINGS)}
        body, width = [row for row in top if row.heading != "title"], len(columns)
    else:
        columns = _columns(top[header].cells)
        body, width = top[header + 1 :], len(top[header].cells)
    concepts = (
        _concept(row, columns, width, name)
        for row in chain(body, rows)
        if not row.cells[0].startswith("#")
    )
    # The national editions of ICD leave the hierarchy to the codes.
    return concepts if "parent" in columns and header is not None else _by_prefix(list(concepts))


def _columns(cells: Sequence[str]) -> dict[str, int]:
    """Where each field is, if the cells are a header."""
    headings = ["".join(filter(str.isalpha, cell.lower())) for cell in cells]
    columns = {
        field: headings.index(known)
        for field, names in {**_HEADINGS, "other ids": (_OTHER_IDS,)}.items()
        for known in reversed(names)
        if known in headings
    }
    if "id" not in columns:
        foreign = [number for number, heading in enumerate(headings) if heading.endswith("id")]
        if foreign and foreign[0] not in columns.values():
            columns["some ids"] = foreign[0]
    return columns if "name" in columns and len(columns) > 1 else {}


def _concept(row: Row, columns: dict[str, int], width: int, name: str) -> Concept:
    def cell(field: str) -> str:
        return "".join(row.cells[columns[field] :][:1]) if field in columns else ""

    def several(field: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, cell(field).split("|"))))

    place = f"{name}, line {row.line}"
    if any(row.cells[width:]):
        raise NormbenchError(
            f"{place}: {len(row.cells)} cells, where the table has {width} columns. "
            "Put quotation marks round a cell that holds the separator."
        )
    identifier = cell("id") if "id" in columns else cell("some ids") or cell("name")
    if not identifier or not cell("name"):
        raise NormbenchError(f"{place}: no {'name' if identifier else 'id'}. {_LAYOUT}")
    if "id" in columns and (len(identifier) > _LONGEST_ID or identifier.count(" ") > 1):
        raise NormbenchError(f"{place}: '{identifier[:_LONGEST_ID]}' is no id. {_LAYOUT}")
    types = several("type") or (("Disease",) if "other ids" in columns else ())
    return Concept(
        identifier,
        " ".join(cell("name").split()),
        several("synonyms"),
        types,
        group="".join(types[:1]),
        other_ids=several("other ids"),
        parents=several("parent"),
    )


def _by_prefix(concepts: list[Concept]) -> Iterator[Concept]:
    codes = {concept.id for concept in concepts if _ICD_CODE.fullmatch(concept.id)}
    for concept in concepts:
        prefixes = (concept.id[:end] for end in range(len(concept.id) - 1, 2, -1))
        parent = next((prefix for prefix in prefixes if prefix in codes), None)
        yield replace(concept, parents=(parent,)) if parent and not concept.parents else concept
