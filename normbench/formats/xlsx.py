"""XLSX. Results are added as text cells; styles, formulas, charts and the rest stay as they are."""

from collections.abc import Iterator
from functools import partial

from normbench.core.decoding import read_bytes
from normbench.core.line_breaks import normalise_wrapped
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches
from normbench.formats.columns import Columns, find_columns, likely_header, no_column
from normbench.formats.office import Package
from normbench.formats.tables import HEADER_SEARCH
from normbench.formats.workbook import Sheet, SheetRow, cell_reference, read_sheets, text_cell
from normbench.formats.xml_tree import Edit


def parts(source: Source) -> Iterator[Part]:
    content = read_bytes(source.path)
    yield Part(partial(_rewrite, source, content), len(content))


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
            place = f"{sheet.name}!{cell_reference(columns.source, row.number)}"
            passages.append(Passage(place, result))
            if result.changes or not in_place:
                yield from _put(sheet, row, columns, result.text)
    if extent := sheet.document.root.child("dimension"):
        width = max(columns.target, *(max(row.cells, default=0) for row in sheet.rows))
        corner = cell_reference(width, sheet.rows[-1].number)
        yield sheet.document.set_attribute(extent, "ref", f"A1:{corner}")


def _put(sheet: Sheet, row: SheetRow, columns: Columns, text: str) -> Iterator[Edit]:
    """Styled like the source."""
    reference = cell_reference(columns.target, row.number)
    style = row.cells[columns.source].element.get("s")
    markup = text_cell(text, reference, sheet.document.name, row.element.prefix, style)
    if old := row.cells.get(columns.target):
        yield Edit(old.element.start, old.element.end, markup)
        return
    later = (cell.element.start for column, cell in row.cells.items() if column > columns.target)
    yield sheet.document.insert(row.element, markup, next(later, None))
    if row.element.get("spans"):
        width = max(columns.target, *row.cells) + 1
        yield sheet.document.set_attribute(row.element, "spans", f"1:{width}")
