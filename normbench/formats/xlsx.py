"""XLSX. Results are added as text cells; styles, formulas, charts and the rest stay as they are."""

from collections.abc import Iterator
from functools import partial

from normbench.core.changes import Normalised
from normbench.core.decoding import read_bytes
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.core.spans import share_letters, spans_of
from normbench.formats import sheet_layout
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches
from normbench.formats.columns import (
    Columns,
    find_columns,
    likely_header,
    no_column,
    require_spare,
    target_name,
)
from normbench.formats.office import Package
from normbench.formats.tables import HEADER_SEARCH
from normbench.formats.workbook import (
    MOST_COLUMNS,
    Sheet,
    SheetRow,
    TextRun,
    cell_reference,
    read_sheets,
    text_cell,
)
from normbench.formats.xml_tree import Edit


def parts(source: Source) -> Iterator[Part]:
    content = read_bytes(source.path)
    yield Part(partial(_rewrite, source, content), len(content))


def _rewrite(source: Source, content: bytes, editor: Editor) -> Rewritten:
    """Every sheet that has the column."""
    package = Package(content, source.name, "XLSX")
    workbook_path, workbook = package.main_part("workbook")
    rewritten: dict[str, bytes] = {}
    headings: list[str] = []
    passages: list[Passage] = []
    warnings: list[str] = []
    workbook_edits: list[Edit] = []
    for sheet in read_sheets(package):
        top = [row.values for row in sheet.rows[:HEADER_SEARCH]]
        headings += likely_header(top)
        if columns := find_columns(top, source):
            column = _ResultColumn(package, sheet, columns, source)
            passages += column.fill(editor)
            rewritten |= column.parts()
            warnings += column.warnings
            if column.is_new:
                workbook_edits += sheet_layout.grown_names(
                    workbook, sheet, columns.source, column.target
                )
    if not rewritten:
        raise no_column(headings, source)
    if workbook_edits:
        rewritten[workbook_path] = workbook.edited(workbook_edits)
    return Rewritten(package.with_parts(rewritten), passages, warnings)


class _ResultColumn:
    """The column of one sheet that takes the results: a new one, a named one, or the text's own."""

    def __init__(self, package: Package, sheet: Sheet, columns: Columns, source: Source) -> None:
        self._sheet, self._columns, self._source = sheet, columns, source
        self._header = None if columns.header is None else sheet.rows[columns.header]
        self._body = sheet.rows[0 if columns.header is None else columns.header + 1 :]
        self._all_tables = sheet_layout.excel_tables(package, sheet)
        self._tables = [table for table in self._all_tables if columns.source in table.area.columns]
        self._merged = sheet_layout.merged_areas(sheet)
        self._computed = sheet_layout.computed_areas(sheet)
        self._edits: list[Edit] = []
        self._grown_tables: dict[str, bytes] = {}
        self.is_new = columns.target == columns.width
        self.target = self._free_column() if self.is_new else columns.target
        self.warnings: list[str] = []

    def fill(self, editor: Editor) -> Iterator[Passage]:
        source, in_place = self._columns.source, self.target == self._columns.source
        writes = self._source.wanted in ("both", "content")
        frame = {row for table in self._tables for row in (table.header_row, table.totals_row)}
        formulas, covered = self._rows_with_formulas(), self._rows_under_merges()
        rows = [
            row
            for row in self._body
            if (cell := row.cells.get(source))
            and cell.is_text
            and row.number not in frame
            and not (in_place and (row.number in formulas or row.number in covered))
        ]
        for batch, _ in batches(rows, lambda row: len(row.cells[source].value)):
            results = normalise_wrapped([row.cells[source].value for row in batch], editor.texts)
            for row, result in zip(batch, results, strict=True):
                yield Passage(self._place(source, row), result)
                if not writes or (in_place and not result.changes):
                    continue
                if row.number in formulas or row.number in covered:
                    raise self._unusable(row, is_formula=row.number in formulas)
                self._put_result(row, result)

    def parts(self) -> dict[str, bytes]:
        """The sheet, once filled, and any tables that have grown with it."""
        sheet, source = self._sheet, self._columns.source
        if self.is_new:
            self._add_headings()
            self._edits += sheet_layout.grown_filter(sheet, source, self.target)
        if self.target != source:
            like = source if self.is_new else None
            self._edits += sheet_layout.shown_column(sheet, self.target, like)
        if extent := sheet.document.root.child("dimension"):
            width = max(self.target, *(max(row.cells, default=0) for row in sheet.rows))
            corner = cell_reference(width, sheet.rows[-1].number)
            self._edits.append(sheet.document.set_attribute(extent, "ref", f"A1:{corner}"))
        return {sheet.path: sheet.document.edited(self._edits), **self._grown_tables}

    def _free_column(self) -> int:
        """The one beside the text's table if that is free, or else the first beyond all in use."""
        first_row = (self._header or self._sheet.rows[0]).number
        taken = {
            column
            for row in self._sheet.rows
            for column, cell in row.cells.items()
            if cell.value or cell.element.child("f")
        }
        areas = [*self._merged, *self._computed, *(table.area for table in self._all_tables)]
        # A title may be merged across the whole page.
        taken.update(*{area.columns for area in areas if area.rows.stop > first_row})
        beside = [table.area.columns.stop for table in self._tables]
        column = next(column for column in (*beside, max(taken) + 1) if column not in taken)
        if column >= MOST_COLUMNS:
            raise NormbenchError(
                f"{self._source.name}: the sheet '{self._sheet.name}' has no free column. "
                "Name one for the results with --into."
            )
        return column

    def _rows_with_formulas(self) -> set[int]:
        cells = ((row.number, row.cells.get(self.target)) for row in self._body)
        own = {number for number, cell in cells if cell and cell.element.child("f")}
        return own.union(*(area.rows for area in self._computed if self.target in area.columns))

    def _rows_under_merges(self) -> set[int]:
        """Of a merged range, only the first cell is seen."""
        merged = (area for area in self._merged if self.target in area.columns)
        return set().union(
            *(area.rows[1:] if area.columns[0] == self.target else area.rows for area in merged)
        )

    def _add_headings(self) -> None:
        source = self._columns.source
        headings = {self._header.number: self._columns.target_name} if self._header else {}
        rows = {row.number: row for row in self._sheet.rows if source in row.cells}
        for table in self._tables:
            own = rows.get(table.header_row or 0)
            heading = target_name(own.cells[source].value.strip() if own else "text", self._source)
            if own:
                headings[own.number] = heading
            if table.can_take(self.target, heading):
                self._grown_tables[table.path] = table.with_column(heading)
            else:
                self.warnings.append(
                    f"{self._source.name}: the table on the sheet '{self._sheet.name}' cannot grow "
                    "to hold the results, so sorting it will not move them."
                )
        for number, heading in headings.items():
            self._put(rows[number], [TextRun(heading)])

    def _put_result(self, row: SheetRow, result: Normalised) -> None:
        if (old := row.cells.get(self.target)) and self.target != self._columns.source:
            place = f"{self._source.name}, {self._place(self.target, row)}"
            require_spare(old.value, result.text, self._columns.target_name, place, self._source)
        runs = row.cells[self._columns.source].runs
        shares = share_letters(result, spans_of(run.text for run in runs)) if runs else []
        styled = [run._replace(text=share.text) for run, share in zip(runs, shares, strict=True)]
        self._put(row, styled or [TextRun(result.text)])

    def _put(self, row: SheetRow, runs: list[TextRun]) -> None:
        """Styled like the source."""
        document, reference = self._sheet.document, cell_reference(self.target, row.number)
        style = row.cells[self._columns.source].element.get("s")
        markup = text_cell(runs, reference, self._source.name, row.element.prefix, style)
        if old := row.cells.get(self.target):
            self._edits.append(Edit(old.element.start, old.element.end, markup))
            return
        later = (cell.element.start for column, cell in row.cells.items() if column > self.target)
        self._edits.append(document.insert(row.element, markup, next(later, None)))
        if row.element.get("spans"):
            width = max(self.target, *row.cells) + 1
            self._edits.append(document.set_attribute(row.element, "spans", f"1:{width}"))

    def _place(self, column: int, row: SheetRow) -> str:
        return f"{self._sheet.name}!{cell_reference(column, row.number)}"

    def _unusable(self, row: SheetRow, is_formula: bool) -> NormbenchError:
        cause = "a formula, which would be lost" if is_formula else "hidden under a merged cell"
        return NormbenchError(
            f"{self._source.name}, {self._place(self.target, row)}: the cell for the result is "
            f"{cause}. Name a new column with --into."
        )
