"""CSV and TSV tables. The results go in a column of their own; the other cells stay as written."""

import codecs
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

from normbench.core.decoding import has_byte_order_mark
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.formats import delimited
from normbench.formats.base import Editor, Part, Rewritten, Source, at_lines, batches
from normbench.formats.cells import as_text, unguarded
from normbench.formats.columns import Columns, find_columns, likely_header, no_column, require_spare
from normbench.formats.delimited import Dialect, Record


def parts(source: Source) -> Iterator[Part]:
    sample, lines = delimited.peek(source.reader.lines(source.path))
    if not sample:
        return
    dialect, columns = layout(sample, source)
    # Without the mark, Excel would take the result for a Windows code page.
    top = codecs.BOM_UTF8 if source.to_file and has_byte_order_mark(source.path) else b""
    records = dialect.records(lines, source.name)
    if columns.header is not None:
        *titles, header = islice(records, columns.header + 1)
        if columns.target == columns.width:
            header = _with_cell(header, dialect.field(columns.target_name), columns)
        top += _joined([*titles, header], dialect)
    elif delimited.announced_separator(sample):
        top += _joined([next(records)], dialect)
    # The header goes out with the first rows, so that a table refused for them prints nothing.
    runs = batches(records, _size)
    for batch, size in chain([next(runs, ([], 0))], runs):
        yield Part(partial(_rewrite, source, dialect, columns, top, batch), len(top) + size)
        top = b""


def layout(sample: Sequence[str], source: Source) -> tuple[Dialect, Columns]:
    tables = {
        dialect: [dialect.cells(record) for record in delimited.sample_records(dialect, sample)]
        for dialect in delimited.dialects(sample)
    }
    for dialect, rows in tables.items():
        if not (columns := find_columns(rows, source)):
            continue
        if columns.header is not None:
            width = len(rows[columns.header])
            columns = columns._replace(width=width, target=min(columns.target, width))
        return _for_one_column(sample, source) if columns.width == 1 else dialect, columns
    raise no_column(likely_header(next(iter(tables.values()))), source)


def require_width(record: Record, columns: Columns, dialect: Dialect, source: Source) -> None:
    if any(map(str.strip, record.fields[columns.width :])):
        raise NormbenchError(
            f"{source.name}, line {record.line}: {len(record.fields)} cells in a table of "
            f"{columns.width} columns. Put quotation marks round text that holds "
            f"{dialect.separator!r}, and give each column a heading."
        )


def _for_one_column(sample: Sequence[str], source: Source) -> Dialect:
    """With no separator to go by, the usual one serves, unless it stands bare in the text."""
    separators = "\t" if source.path.suffix.lower() == ".tsv" else ",;\t"
    options = (delimited.dialects(sample, separator)[0] for separator in separators)
    return min(options, key=lambda dialect: delimited.regularity(dialect, sample))


def _size(record: Record) -> int:
    return sum(map(len, record.fields)) + len(record.fields)


def _rewrite(
    source: Source,
    dialect: Dialect,
    columns: Columns,
    top: bytes,
    records: list[Record],
    editor: Editor,
) -> Rewritten:
    filled = [record for record in records if any(map(str.strip, record.fields))]
    for record in filled:
        require_width(record, columns, dialect, source)
    texts = [_cell(record, columns.source, dialect) for record in filled]
    results = normalise_wrapped(texts, editor.texts)
    if columns.target < columns.width:
        for record, result in zip(filled, results, strict=True):
            old = unguarded(_cell(record, columns.target, dialect))
            place = f"{source.name}, line {record.line}"
            require_spare(old, unguarded(result.text), columns.target_name, place, source)
    changed = {
        record.line: _with_cell(record, dialect.field(as_text(result.text)), columns)
        for record, result in zip(filled, results, strict=True)
        if result.changes or columns.target != columns.source
    }
    content = top + _joined([changed.get(record.line, record) for record in records], dialect)
    return Rewritten(content, at_lines((record.line for record in filled), results))


def _cell(record: Record, column: int, dialect: Dialect) -> str:
    return dialect.cell(record.fields[column]) if column < len(record.fields) else ""


def _with_cell(record: Record, field: str, columns: Columns) -> Record:
    fields = record.fields + [""] * (columns.target + 1 - len(record.fields))
    fields[columns.target] = field
    return record._replace(fields=fields)


def _joined(records: Sequence[Record], dialect: Dialect) -> bytes:
    return "".join(dialect.separator.join(row.fields) + row.end for row in records).encode()
