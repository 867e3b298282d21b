"""Tables of id, name, synonyms, type and parent, such as the editions of ICD."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.formats import tables
from normbench.formats.rows import Row
from normbench.formats.tables import Layout, Table
from normbench.terms.concepts import Concept

_HEADINGS = {
    "id": ("id", "code", "conceptid", "cui", "diseaseid", "identifier", "kod", "kód"),
    "name": ("name", "description", "term", "label", "title", "diseasename", "titel", "név"),
    "synonyms": ("synonyms", "synonym", "inclusionterms", "variants", "aliases"),
    "type": ("type", "types", "semantictype", "semantictypes"),
    "parent": ("parent", "parents", "parentid", "parentids", "parentcode"),
}
_COLUMNS = Layout(
    {**_HEADINGS, "other ids": ("altdiseaseids",)}, required=("name",), order=tuple(_HEADINGS)
)
_ICD_CODE = re.compile(r"[A-Z]\d\d[\w.]*")
_LONGEST_ID = 64
_LAYOUT = "A table has the columns id and name, and may have synonyms, type and parent."


def read_table(path: Path, reader: TextReader) -> Iterator[Concept]:
    table = _with_ids(tables.read_table(path, reader, _COLUMNS))
    _require_names(table)
    concepts = (_concept(table, row) for row in table.body() if not row.cells[0].startswith("#"))
    # The national editions of ICD leave the hierarchy to the codes.
    return concepts if table.header and "parent" in table.columns else _by_prefix(list(concepts))


def _require_names(table: Table) -> None:
    """A header with no known column of names must not be read as a concept."""
    if table.header or not table.top:
        return
    first = table.top[0]
    if len(replace(_COLUMNS, required=()).columns_named(first.cells, loosely=False)) > 1:
        raise NormbenchError(f"{table.place(first)}: no column is headed 'name'. {_LAYOUT}")


def _with_ids(table: Table) -> Table:
    """A heading such as "MeSH ID" gives the ids of some rows; the others go by their names."""
    if "id" in table.columns:
        return table
    free = [column for column in range(len(table.header)) if column not in table.columns.values()]
    foreign = [column for column in free if table.header[column].lower().endswith("id")]
    if foreign:
        return replace(table, columns={**table.columns, "some ids": foreign[0]})
    if len(table.columns) == 1 and 0 in free:
        return replace(table, columns={**table.columns, "id": 0})
    return table


def _concept(table: Table, row: Row) -> Concept:
    def cell(field: str) -> str:
        return table.cell(row, field)

    def several(field: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, cell(field).split("|"))))

    place, columns = table.place(row), table.columns
    width = len(table.header or columns)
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
