"""Files of a token a line, with or without a tag beside it."""

import re
from collections.abc import Iterator

from normbench.core.errors import NormbenchError
from normbench.formats.rows import Lines, Row
from normbench.formats.tables import Layout, Table, table_of

_LAYOUT = Layout(
    {"token": ("word", "token", "form"), "tag": ("tag", "tags", "pos", "xpos", "upos", "label")},
    required=("token", "tag"),
    order=("token", "tag"),
    separators="\t;, ",
    comment=re.compile(r'"?# [^\t]*\s*$'),
    by_line=True,
)


def token_rows(lines: Lines, *, further_columns: bool = False) -> Iterator[Row]:
    """A row a line, with the token first and its tag second.

    Under a header, other columns are dropped, unless `further_columns` asks for them.
    """
    table = table_of(lines, _LAYOUT)
    rows = table.rows
    if table.header:
        rows = (_by_headings(table, row, further_columns) for row in rows)
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
        yield row


def _by_headings(table: Table, row: Row, further_columns: bool) -> Row:
    if row.heading in ("title", "comment"):
        return row
    cells = [table.cell(row, "token"), table.cell(row, "tag")]
    if further_columns:
        named = table.columns.values()
        cells += [cell for column, cell in enumerate(row.cells) if column not in named]
    return row._replace(cells=cells)


def tagged_token(row: Row, name: str) -> tuple[str, str]:
    cells = row.cells
    if len(cells) != 2 or not cells[0]:
        cause = {1: "no tag", 2: "no token"}.get(len(cells), f"{len(cells)} columns")
        raise NormbenchError(
            f"{name}, line {row.line}: {cause} in {' '.join(cells)[:40]!r}. "
            "Each row needs a token, a tab and its tag; or give a CoNLL-U file."
        )
    return cells[0], checked_tag(cells[1], name, row.line)


def checked_tag(tag: str, name: str, line: int) -> str:
    if len(tag.split()) != 1:
        raise NormbenchError(
            f"{name}, line {line}: the tag {tag[:40]!r} holds a space. Give one tag a token."
        )
    return tag
