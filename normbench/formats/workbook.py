"""The sheets and cells of an XLSX file, and how a cell of text is written."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.formats.office import Package
from normbench.formats.xml_tree import Element, XmlDocument, attribute_markup, escape

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384

_CELL_LENGTH = 32_767
_LETTERS = re.compile("[A-Z]{1,3}")
_ESCAPED = re.compile("_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_BOOLEANS = {"0": "FALSE", "1": "TRUE"}


class TextRun(NamedTuple):
    text: str
    font: Element | None = None


class Cell(NamedTuple):
    element: Element
    value: str
    is_text: bool
    runs: Sequence[TextRun] = ()
    """Of a text whose parts have fonts of their own."""


class _String(NamedTuple):
    text: str
    runs: Sequence[TextRun] = ()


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
    document: XmlDocument
    rows: list[SheetRow]
    hidden: bool
    position: int
    """Among all the sheets, from 0."""


def read_sheets(package: Package) -> Iterator[Sheet]:
    path, workbook = package.main_part("workbook")
    strings = [
        _string(item)
        for table in package.related(path, "sharedStrings").values()
        for item in package.parse(table).root.elements("si")
    ]
    paths = package.related(path, "worksheet")
    for position, sheet in enumerate(workbook.root.descendants("sheet")):
        if sheet_path := paths.get(sheet.get("id")):
            document = package.parse(sheet_path)
            try:
                rows = list(_rows(document, strings))
            except (ValueError, IndexError) as error:
                raise package.damaged() from error
            hidden = sheet.get("state", "visible") != "visible"
            yield Sheet(sheet.get("name"), sheet_path, document, rows, hidden, position)


def _string(item: Element) -> _String:
    """Plain, or in runs of rich text."""
    plain = _text(item)
    runs = [TextRun(_text(run), run.child("rPr")) for run in item.elements("r")]
    if plain and runs:
        runs.insert(0, TextRun(plain))
    return _String("".join(run.text for run in runs) or plain, runs or ())


def _text(holder: Element) -> str:
    return _unescaped("".join(element.text for element in holder.elements("t")))


def _unescaped(text: str) -> str:
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)


def escaped(text: str) -> str:
    """Characters that XML forbids are written like `_x0008_`."""
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _rows(sheet: XmlDocument, strings: list[_String]) -> Iterator[SheetRow]:
    number = 0
    for row in (row for data in sheet.root.elements("sheetData") for row in data.elements("row")):
        number, column, cells = int(row.get("r") or number + 1), -1, {}
        if not 0 < number <= MOST_ROWS:
            raise ValueError(f"row {number}")
        for cell in row.elements("c"):
            letters = _LETTERS.match(cell.get("r"))
            column = column_index(letters[0]) if letters else column + 1
            cells[column] = _cell(cell, strings)
        yield SheetRow(row, number, cells)


def _cell(element: Element, strings: list[_String]) -> Cell:
    kind, stored, inline = element.get("t"), element.child("v"), element.child("is")
    value = stored.text if stored else ""
    if inline or (kind == "s" and value):
        string = _string(inline) if inline else strings[int(value)]
        return Cell(element, string.text, True, string.runs)
    if kind == "b":
        return Cell(element, _BOOLEANS.get(value, value), False)
    return Cell(element, _unescaped(value), kind == "str")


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


def text_cell(
    runs: Sequence[TextRun], reference: str, name: str, prefix: str = "", style: str = ""
) -> str:
    """The markup of an inline string, which is never taken for a formula."""
    if sum(len(run.text) for run in runs) > _CELL_LENGTH:
        raise NormbenchError(
            f"{name}: the result for {reference} is longer than the {_CELL_LENGTH:,} characters "
            "that a cell holds. Divide the text, or save it as CSV."
        )
    styled = f' s="{style}"' if style.isdecimal() else ""
    is_rich = any(run.font for run in runs)
    pieces = runs if is_rich else [TextRun("".join(run.text for run in runs))]
    content = "".join(_run_markup(run, prefix, is_rich) for run in pieces)
    opening = f'<{prefix}c r="{reference}"{styled} t="inlineStr">'
    return f"{opening}<{prefix}is>{content}</{prefix}is></{prefix}c>"


def _run_markup(run: TextRun, prefix: str, is_rich: bool) -> str:
    text = f'<{prefix}t xml:space="preserve">{escape(escaped(run.text))}</{prefix}t>'
    if not is_rich:
        return text
    # The font may come from the shared strings, which are another file with prefixes of its own.
    settings = "".join(
        f"<{prefix}{setting.name}{attribute_markup(_unprefixed(setting))}/>"
        for setting in (run.font.elements() if run.font else ())
    )
    font = f"<{prefix}rPr>{settings}</{prefix}rPr>" if settings else ""
    return f"<{prefix}r>{font}{text}</{prefix}r>"


def _unprefixed(element: Element) -> dict[str, str]:
    return {name: value for name, value in element.attributes.items() if ":" not in name}
