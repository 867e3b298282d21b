"""XLSX. Results are added as text cells; styles, formulas, charts and the rest stay as they are."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from normbench.core.decoding import read_bytes
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches
from normbench.formats.columns import HEADER_SEARCH, Columns, find_columns, likely_header, no_column
from normbench.formats.office import Package
from normbench.formats.xml_tree import Document, Edit, Element, escape

_CELL_LENGTH = 32_767
_LETTERS = re.compile("[A-Z]{1,3}")
_ESCAPED = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class _Cell(NamedTuple):
    element: Element
    value: str
    is_text: bool


class SheetRow(NamedTuple):
    element: Element
    number: int
    cells: dict[int, _Cell]

    @property
    def values(self) -> list[str]:
        filled = {column: cell.value for column, cell in self.cells.items() if cell.value}
        return [filled.get(column, "") for column in range(max(filled, default=-1) + 1)]


class Sheet(NamedTuple):
    name: str
    path: str
    document: Document
    rows: list[SheetRow]


def parts(source: Source) -> Iterator[Part]:
    content = read_bytes(source.path)
    yield Part(partial(_rewrite, source, content), len(content))


def read_sheets(package: Package) -> Iterator[Sheet]:
    path, workbook = package.main_part("workbook")
    strings = [
        _string(item)
        for table in package.related(path, "sharedStrings").values()
        for item in package.parse(table).root.elements("si")
    ]
    paths = package.related(path, "worksheet")
    for sheet in workbook.root.descendants("sheet"):
        if sheet_path := paths.get(sheet.get("id")):
            document = package.parse(sheet_path)
            try:
                rows = list(_rows(document, strings))
            except (ValueError, IndexError) as error:
                raise package.damaged() from error
            yield Sheet(sheet.get("name"), sheet_path, document, rows)


def _string(item: Element) -> str:
    """Plain, or in runs of rich text."""
    text = "".join(t.text for holder in (item, *item.elements("r")) for t in holder.elements("t"))
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)


def _rows(sheet: Document, strings: list[str]) -> Iterator[SheetRow]:
    number = 0
    for row in (row for data in sheet.root.elements("sheetData") for row in data.elements("row")):
        number, column, cells = int(row.get("r") or number + 1), -1, {}
        for cell in row.elements("c"):
            letters = _LETTERS.match(cell.get("r"))
            column = _column_index(letters[0]) if letters else column + 1
            kind, stored, inline = cell.get("t"), cell.child("v"), cell.child("is")
            value = _string(inline) if inline else stored.text if stored else ""
            value = strings[int(value)] if kind == "s" and value else value
            cells[column] = _Cell(cell, value, kind in ("s", "inlineStr", "str"))
        yield SheetRow(row, number, cells)


def _column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def _reference(column: int, row: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row}"


def _rewrite(source: Source, content: bytes, editor: Editor) -> Rewritten:
    """Every sheet that has the column."""
    package = Package(content, source.name, "XLSX")
    rewritten = {}
    headings: list[str] = []
    passages: list[Passage] = []
    for sheet in read_sheets(package):
        top = [row.values for row in sheet.rows[:HEADER_SEARCH]]
        headings += likely_header(top)
        if columns := find_columns(top, source):
            if columns.target == columns.width:
                columns = columns._replace(target=_first_free_column(sheet))
            edits = list(_sheet_edits(sheet, columns, editor, passages))
            rewritten[sheet.path] = sheet.document.edited(edits)
    if not rewritten:
        raise no_column(headings, source)
    return Rewritten(package.with_parts(rewritten), passages)


def _first_free_column(sheet: Sheet) -> int:
    used = (
        column
        for row in sheet.rows
        for column, cell in row.cells.items()
        if cell.value or cell.element.child("f")
    )
    return max(used) + 1


def _sheet_edits(
    sheet: Sheet, columns: Columns, editor: Editor, passages: list[Passage]
) -> Iterator[Edit]:
    in_place, body = columns.target == columns.source, sheet.rows
    if columns.header is not None:
        header, *body = sheet.rows[columns.header :]
        if not (old := header.cells.get(columns.target)) or not old.value:
            yield from _put(sheet, header, columns, columns.target_name)
    cells = [
        (row, cell.value)
        for row in body
        if (cell := row.cells.get(columns.source))
        and cell.is_text
        and not (in_place and cell.element.child("f"))
    ]
    for batch, _ in batches(cells, lambda cell: len(cell[1])):
        results = normalise_wrapped([text for _, text in batch], editor.texts)
        for (row, _), result in zip(batch, results, strict=True):
            place = f"{sheet.name}!{_reference(columns.source, row.number)}"
            passages.append(Passage(place, result))
            if result.changes or not in_place:
                yield from _put(sheet, row, columns, result.text)
    if extent := sheet.document.root.child("dimension"):
        width = max(columns.target, *(max(row.cells, default=0) for row in sheet.rows))
        corner = _reference(width, sheet.rows[-1].number)
        yield sheet.document.set_attribute(extent, "ref", f"A1:{corner}")


def _put(sheet: Sheet, row: SheetRow, columns: Columns, text: str) -> Iterator[Edit]:
    """As an inline string, which is never taken for a formula, styled like the source."""
    reference, x = _reference(columns.target, row.number), row.element.prefix
    if len(text) > _CELL_LENGTH:
        raise NormbenchError(
            f"{sheet.document.name}: the result for {reference} is longer than the "
            f"{_CELL_LENGTH:,} characters that a cell holds. Divide the text, or save it as CSV."
        )
    style = row.cells[columns.source].element.get("s")
    styled = f' s="{style}"' if style.isdecimal() else ""
    content = escape(_TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    markup = (
        f'<{x}c r="{reference}"{styled} t="inlineStr">'
        f'<{x}is><{x}t xml:space="preserve">{content}</{x}t></{x}is></{x}c>'
    )
    if old := row.cells.get(columns.target):
        yield Edit(old.element.start, old.element.end, markup)
        return
    later = (cell.element.start for column, cell in row.cells.items() if column > columns.target)
    yield sheet.document.insert(row.element, markup, next(later, None))
    if row.element.get("spans"):
        width = max(columns.target, *row.cells) + 1
        yield sheet.document.set_attribute(row.element, "spans", f"1:{width}")
