"""The sheets and cells of an XLSX file, and how a cell of text is written."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.formats.office import Package
from normbench.formats.xml_tree import Document, Element, escape

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384

_CELL_LENGTH = 32_767
_LETTERS = re.compile("[A-Z]{1,3}")
_ESCAPED = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_BOOLEANS = {"0": "FALSE", "1": "TRUE"}


class Cell(NamedTuple):
    element: Element
    value: str
    is_text: bool


class SheetRow(NamedTuple):
    element: Element
    number: int
    cells: dict[int, Cell]

    @property
    def values(self) -> list[str]:
        filled = {column: cell.value for column, cell in self.cells.items() if cell.value}
        return [filled.get(column, "") for column in range(max(filled, default=-1) + 1)]


class Sheet(NamedTuple):
    name: str
    path: str
    document: Document
    rows: list[SheetRow]
    hidden: bool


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
            hidden = sheet.get("state", "visible") != "visible"
            yield Sheet(sheet.get("name"), sheet_path, document, rows, hidden)


def _string(item: Element) -> str:
    """Plain, or in runs of rich text."""
    text = "".join(t.text for holder in (item, *item.elements("r")) for t in holder.elements("t"))
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)


def _rows(sheet: Document, strings: list[str]) -> Iterator[SheetRow]:
    number = 0
    for row in (row for data in sheet.root.elements("sheetData") for row in data.elements("row")):
        number, column, cells = int(row.get("r") or number + 1), -1, {}
        if not 0 < number <= MOST_ROWS:
            raise ValueError(f"row {number}")
        for cell in row.elements("c"):
            letters = _LETTERS.match(cell.get("r"))
            column = column_index(letters[0]) if letters else column + 1
            kind, stored, inline = cell.get("t"), cell.child("v"), cell.child("is")
            value = _string(inline) if inline else stored.text if stored else ""
            if kind == "s" and value:
                value = strings[int(value)]
            elif kind == "b":
                value = _BOOLEANS.get(value, value)
            cells[column] = Cell(cell, value, kind in ("s", "inlineStr", "str"))
        yield SheetRow(row, number, cells)


def column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def cell_reference(column: int, row: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row}"


def text_cell(text: str, reference: str, name: str, prefix: str = "", style: str = "") -> str:
    """The markup of an inline string, which is never taken for a formula."""
    if len(text) > _CELL_LENGTH:
        raise NormbenchError(
            f"{name}: the result for {reference} is longer than the {_CELL_LENGTH:,} characters "
            "that a cell holds. Divide the text, or save it as CSV."
        )
    styled = f' s="{style}"' if style.isdecimal() else ""
    content = escape(_TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    return (
        f'<{prefix}c r="{reference}"{styled} t="inlineStr"><{prefix}is>'
        f'<{prefix}t xml:space="preserve">{content}</{prefix}t></{prefix}is></{prefix}c>'
    )
