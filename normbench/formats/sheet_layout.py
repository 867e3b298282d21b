"""What lies over a sheet's cells: merged ranges, tables, filters and the widths of columns.

A new column must keep clear of some of these, and the others must grow to hold it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple, Self

from normbench.formats.office import Package
from normbench.formats.workbook import Sheet, cell_reference, column_index, escaped
from normbench.formats.xml_tree import Edit, Element, XmlDocument, attribute_markup

_AREA = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?")
_USUAL_WIDTH = "18"
_NAMED_RANGES = ("_xlnm._FilterDatabase", "_xlnm.Print_Area")


class Area(NamedTuple):
    columns: range
    """From 0."""
    rows: range
    """From 1, as they are shown."""

    @classmethod
    def of(cls, reference: str) -> Self:
        """Empty if the reference is no plain range."""
        if not (found := _AREA.fullmatch(reference)):
            return cls(range(0), range(0))
        left, top = found[1], found[2]
        right, bottom = found[3] or left, found[4] or top
        columns = range(column_index(left), column_index(right) + 1)
        return cls(columns, range(int(top), int(bottom) + 1))

    def reaching(self, column: int) -> str:
        """Its reference, widened as far as `column`."""
        first = cell_reference(self.columns[0], self.rows[0])
        return f"{first}:{cell_reference(max(column, self.columns[-1]), self.rows[-1])}"


class ExcelTable(NamedTuple):
    """What Format as Table makes. Excel calls a file damaged if it disagrees with its cells."""

    path: str
    document: XmlDocument

    @property
    def area(self) -> Area:
        return Area.of(self.document.root.get("ref"))

    @property
    def header_row(self) -> int | None:
        return None if self.document.root.get("headerRowCount") == "0" else self.area.rows[0]

    @property
    def totals_row(self) -> int | None:
        return None if self.document.root.get("totalsRowCount", "0") == "0" else self.area.rows[-1]

    def can_take(self, column: int, heading: str) -> bool:
        """One that a query fills gets its columns from there."""
        root = self.document.root
        names = [entry.get("name").casefold() for entry in root.descendants("tableColumn")]
        is_plain = root.get("tableType", "worksheet") == "worksheet"
        return is_plain and column == self.area.columns.stop and heading.casefold() not in names

    def with_column(self, heading: str) -> bytes:
        document, root = self.document, self.document.root
        column = self.area.columns.stop
        edits = [_widened(document, root, column), *_widened_filters(document, column)]
        for listing in root.elements("tableColumns"):
            ids = [entry.get("id") for entry in listing.elements("tableColumn")]
            new_id = 1 + max((int(number) for number in ids if number.isdecimal()), default=0)
            name = escaped(heading).replace("\n", "_x000a_")
            attributes = attribute_markup({"id": str(new_id), "name": name})
            edits.append(document.set_attribute(listing, "count", str(len(ids) + 1)))
            edits.append(document.insert(listing, f"<{listing.prefix}tableColumn{attributes}/>"))
        return document.edited(edits)


def excel_tables(package: Package, sheet: Sheet) -> list[ExcelTable]:
    if not sheet.document.root.child("tableParts"):
        return []
    paths = package.related(sheet.path, "table").values()
    tables = (ExcelTable(path, package.parse(path)) for path in paths)
    return [table for table in tables if table.area.rows and table.area.columns]


def merged_areas(sheet: Sheet) -> list[Area]:
    listings = sheet.document.root.elements("mergeCells")
    return [Area.of(merge.get("ref")) for listing in listings for merge in listing.elements()]


def computed_areas(sheet: Sheet) -> list[Area]:
    """The ranges that one formula fills, though only their first cell holds it."""
    formulas = (cell.element.child("f") for row in sheet.rows for cell in row.cells.values())
    return [
        Area.of(formula.get("ref"))
        for formula in formulas
        if formula and formula.get("t") in ("array", "dataTable")
    ]


def grown_filter(sheet: Sheet, source: int, target: int) -> Iterator[Edit]:
    """So that sorting takes each result along with its text."""
    found = sheet.document.root.child("autoFilter")
    if found and source in Area.of(found.get("ref")).columns:
        yield from _widened_filters(sheet.document, target)


def grown_names(workbook: XmlDocument, sheet: Sheet, source: int, target: int) -> Iterator[Edit]:
    """The workbook's own note of the filter's range, and the area that is printed."""
    for name in workbook.root.descendants("definedName"):
        if name.get("name") in _NAMED_RANGES and name.get("localSheetId") == str(sheet.position):
            sheet_name, _, reference = name.text.rpartition("!")
            if source in (area := Area.of(reference)).columns and name.text.count("!") == 1:
                absolute = re.sub(r"[A-Z]+|\d+", r"$\g<0>", area.reaching(target))
                yield workbook.set_text(name, f"{sheet_name}!{absolute}")


def _widened_filters(document: XmlDocument, column: int) -> Iterator[Edit]:
    filters = document.root.elements("autoFilter")
    sorts = [sort for holder in (document.root, *filters) for sort in holder.elements("sortState")]
    for element in (*filters, *sorts):
        if all(Area.of(element.get("ref"))):
            yield _widened(document, element, column)


def _widened(document: XmlDocument, element: Element, column: int) -> Edit:
    return document.set_attribute(element, "ref", Area.of(element.get("ref")).reaching(column))


def shown_column(sheet: Sheet, column: int, like: int | None) -> Iterator[Edit]:
    """Unhide a column, and make it as wide as the column `like` if there is one."""
    listing = sheet.document.root.child("cols")
    if listing is None:
        return
    old, model = _settings_of(listing, column), _settings_of(listing, like)
    width = model.get("width") if model and not _is_hidden(model) else ""
    if not width and not (old and _is_hidden(old)):
        return
    number, tag = column + 1, f"{listing.prefix}col"
    shown = {"width": width or _USUAL_WIDTH, "customWidth": "1"}

    def markup(first: int, last: int, attributes: dict[str, str]) -> str:
        span = {"min": str(first), "max": str(last)}
        return f"<{tag}{attribute_markup(attributes | span)}/>" if first <= last else ""

    if old is None:
        later = (entry.start for entry in listing.elements() if _span(entry).start > number)
        yield sheet.document.insert(listing, markup(number, number, shown), next(later, None))
        return
    span, others = _span(old), dict(old.attributes)
    style = {"style": others["style"]} if "style" in others else {}
    parts = (
        markup(span.start, number - 1, others),
        markup(number, number, shown | style),
        markup(number + 1, span.stop - 1, others),
    )
    yield Edit(old.start, old.end, "".join(parts))


def _span(settings: Element) -> range:
    """The numbers, from 1, of the columns that a `col` describes."""
    first, last = settings.get("min"), settings.get("max")
    return range(int(first), int(last) + 1) if first.isdecimal() and last.isdecimal() else range(0)


def _settings_of(listing: Element, column: int | None) -> Element | None:
    if column is None:
        return None
    return next((entry for entry in listing.elements() if column + 1 in _span(entry)), None)


def _is_hidden(settings: Element) -> bool:
    is_sliver = settings.get("width", "1").partition(".")[0] == "0"
    return is_sliver or settings.get("hidden") in ("1", "true")
