import csv
import io
import json

import openpyxl
import pytest

from normbench.core.errors import NormbenchError
from normbench.formats.table_writer import save_table, write_table

HEADINGS = ("word", "count", "note")
ROWS = [("ſo", 3, 'a "b", c\nd'), ("=1+1", 0.5, None)]


def written(path, rows=ROWS):
    save_table(path, HEADINGS, rows)
    return path.read_bytes()


def test_tsv_has_a_line_a_row_and_no_formula(tmp_path):
    expected = 'word\tcount\tnote\nſo\t3\t"a ""b"", c d"\n\'=1+1\t0.5\t\n'
    assert written(tmp_path / "a.tsv") == written(tmp_path / "a.txt") == expected.encode()


def test_csv_is_marked_for_excel_only_where_that_is_needed(tmp_path):
    rows = list(csv.reader(io.StringIO(written(tmp_path / "a.csv").decode(), newline="")))
    assert rows == [["\ufeffword", "count", "note"], ["ſo", "3", ROWS[0][2]], ["'=1+1", "0.5", ""]]
    assert written(tmp_path / "b.csv", []) == b"word,count,note\n"


def test_json_lines_keep_the_values(tmp_path):
    objects = map(json.loads, written(tmp_path / "a.jsonl").splitlines())
    assert list(objects) == [dict(zip(HEADINGS, row, strict=True)) for row in ROWS]


def test_xlsx_keeps_numbers_and_text_apart(tmp_path):
    sheet = openpyxl.load_workbook(io.BytesIO(written(tmp_path / "a.xlsx"))).active
    assert list(sheet.values) == [HEADINGS, *ROWS]
    assert sheet["A3"].data_type == "s"


def test_a_table_that_cannot_be_written_leaves_no_file(tmp_path):
    with pytest.raises(NormbenchError, match="A2 is longer than"):
        written(tmp_path / "a.xlsx", [("a" * 40_000, 1, "")])
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(NormbenchError, match="Unknown kind of table 'ods'"):
        write_table(io.BytesIO(), "ods", HEADINGS, ROWS)
