"""Writing a new table as TSV, CSV, XLSX or JSON Lines. No cell of text becomes a formula."""

import codecs
import math
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import IO, TypeAlias

from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.json_line import json_line
from normbench.core.model_folder import require_no_model_part
from normbench.core.overwriting import result_file
from normbench.formats.cells import as_text
from normbench.formats.delimited import Dialect
from normbench.formats.workbook import MOST_ROWS, TextRun, cell_reference, text_cell

Value: TypeAlias = str | int | float | None
Rows: TypeAlias = Iterable[Sequence[Value]]

_KINDS = {".tsv": "tsv", ".csv": "csv", ".xlsx": "xlsx", ".jsonl": "jsonl", ".ndjson": "jsonl"}
_BREAKS = re.compile(r"\r\n|[\t\r\n]")

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_SPREADSHEET = f"{_SCHEMAS}/spreadsheetml/2006/main"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_RELATIONSHIP = (
    f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_RELATIONS}/{{kind}}" Target="{{target}}"/></Relationships>'
)
_SHEET = "xl/worksheets/sheet1.xml"
_FIXED_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_CONTENT}.sheet.main+xml"/>'
        f'<Override PartName="/{_SHEET}" ContentType="{_CONTENT}.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _RELATIONSHIP.format(kind="officeDocument", target="xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": _RELATIONSHIP.format(
        kind="worksheet", target="worksheets/sheet1.xml"
    ),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_SPREADSHEET}" xmlns:r="{_RELATIONS}"><sheets>'
        '<sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
}
_SHEET_TOP = (
    f'{_DECLARATION}<worksheet xmlns="{_SPREADSHEET}"><sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>'
    '</sheetViews><sheetFormatPr defaultColWidth="18" defaultRowHeight="15"/><sheetData>'
)


def table_kind(path: Path | None) -> str:
    """`tsv`, `csv`, `xlsx` or `jsonl` by the extension; `tsv` for any other, or for no file."""
    return _KINDS.get(path.suffix.lower(), "tsv") if path else "tsv"


def save_table(path: Path, headings: Sequence[str], rows: Rows) -> None:
    """Write a table of the kind that the extension names. It appears whole or not at all."""
    require_no_model_part(path)
    with result_file(path) as file:
        write_table(file.buffer, table_kind(path), headings, rows)


def write_table(stream: IO[bytes], kind: str, headings: Sequence[str], rows: Rows) -> None:
    """Write a table under a header.

    Args:
        stream: Takes the bytes.
        kind: `tsv`, `csv`, `xlsx` or `jsonl`.
        headings: The names of the columns.
        rows: Each with a value for each heading. None leaves a cell empty.
    """
    if kind == "jsonl":
        stream.writelines(json_line(dict(zip(headings, row, strict=True))).encode() for row in rows)
    elif kind == "tsv":
        stream.writelines(_delimited_lines("\t", chain([headings], rows)))
    elif kind == "csv":
        _write_csv(stream, chain([headings], rows))
    elif kind == "xlsx":
        _write_xlsx(stream, chain([headings], rows))
    else:
        raise unknown_name("kind of table", kind, set(_KINDS.values()))
    stream.flush()


def _delimited_lines(separator: str, rows: Rows) -> Iterator[bytes]:
    dialect = Dialect(separator, quotes=True)

    def field(value: Value) -> str:
        if not isinstance(value, str):
            return "" if value is None else str(value)
        # Between tabs a row is a line, as `cut` and `sort` expect.
        return dialect.field(as_text(_BREAKS.sub(" ", value) if separator == "\t" else value))

    return (f"{separator.join(map(field, row))}\n".encode(errors="replace") for row in rows)


def _write_csv(stream: IO[bytes], rows: Rows) -> None:
    """Excel needs a byte-order mark for letters beyond ASCII; scripts are better off without."""
    with tempfile.SpooledTemporaryFile(max_size=1 << 24) as held:
        only_ascii = True
        for line in _delimited_lines(",", rows):
            only_ascii = only_ascii and line.isascii()
            held.write(line)
        stream.write(b"" if only_ascii else codecs.BOM_UTF8)
        held.seek(0)
        shutil.copyfileobj(held, stream)


def _write_xlsx(stream: IO[bytes], rows: Rows) -> None:
    with zipfile.ZipFile(stream, "w") as archive:
        for name, markup in _FIXED_PARTS.items():
            archive.writestr(_entry(name), _DECLARATION + markup)
        with archive.open(_entry(_SHEET), "w") as sheet:
            sheet.write(_SHEET_TOP.encode())
            for number, row in enumerate(rows, 1):
                sheet.write(_sheet_row(number, row).encode(errors="replace"))
            sheet.write(b"</sheetData></worksheet>")


def _entry(name: str) -> zipfile.ZipInfo:
    """With no date, so that the same table gives the same bytes."""
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    return entry


def _sheet_row(number: int, values: Sequence[Value]) -> str:
    if number > MOST_ROWS:
        raise NormbenchError(
            f"The table has more than the {MOST_ROWS:,} rows that a sheet holds. Save it as CSV."
        )
    cells = []
    for column, value in enumerate(values):
        reference = cell_reference(column, number)
        if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
            cells.append(f'<c r="{reference}"><v>{value}</v></c>')
        elif value is not None and value != "":
            cells.append(text_cell([TextRun(str(value))], reference, "The table"))
    return f'<row r="{number}">{"".join(cells)}</row>'
