"""DOCX and XLSX, written and read back by other libraries."""

import io
import zipfile

import docx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.chart import BarChart
from openpyxl.styles import Font

from normbench.core import limits
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.formats.pair_files import read_pairs
from tests.formats.editors import ListEditor, WildEditor, rewrite


def saved(document):
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def word_file(*paragraphs):
    """Every second run is bold."""
    document = docx.Document()
    for runs in paragraphs:
        paragraph = document.add_paragraph()
        for number, text in enumerate(runs):
            paragraph.add_run(text).bold = bool(number % 2)
    return document


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def changed_parts(old, new):
    before, after = (zipfile.ZipFile(io.BytesIO(content)) for content in (old, new))
    assert before.namelist() == after.namelist()
    return [name for name in before.namelist() if before.read(name) != after.read(name)]


def test_docx_runs_keep_their_formatting(tmp_path):
    document = word_file(["Lo", "ue", " my ", "selfe\thaue"], ["shal", "be lo-\nue v-"], ["nto"])
    document.add_table(1, 2).cell(0, 1).text = "blinde"
    old = saved(document)
    new = rewrite(tmp_path / "a.docx", old)
    result = docx.Document(io.BytesIO(new))
    assert [[run.text for run in paragraph.runs] for paragraph in result.paragraphs] == [
        ["Lo", "ve", " my", "self\thave"],
        ["shall ", "be lo-\nve u-"],
        ["nto"],
    ]
    assert [run.bold for run in result.paragraphs[0].runs] == [False, True, False, True]
    assert result.tables[0].cell(0, 1).text == "blind"
    assert changed_parts(old, new) == ["word/document.xml"]
    assert b'xml:space="preserve">shall <' in zipfile.ZipFile(io.BytesIO(new)).read(
        "word/document.xml"
    )


def test_docx_never_makes_half_a_change(tmp_path):
    old = saved(word_file(["my\tselfe"]))
    new = rewrite(tmp_path / "a.docx", old, ListEditor({"my\tselfe": "myself"}))
    assert changed_parts(old, new) == []


@settings(max_examples=15)
@given(st.lists(st.text("ab é<&", min_size=1), min_size=2, max_size=6))
def test_docx_text_is_the_plain_result_however_runs_fall(tmp_path_factory, runs):
    new = rewrite(tmp_path_factory.getbasetemp() / "a.docx", saved(word_file(runs)), WildEditor())
    (expected,) = normalise_wrapped(["".join(runs)], WildEditor().texts)
    assert docx.Document(io.BytesIO(new)).paragraphs[0].text == expected.text


def test_xlsx_gains_a_column_of_text(tmp_path):
    book = workbook(["Letters"], [], ["text", "n"], ["loue", "=1+1"], [7, 2], ["a", None, "aside"])
    book.active["A4"].font = Font(italic=True)
    book.active.add_chart(BarChart(), "F1")
    book.create_sheet("other").append(["loue"])
    old = saved(book)
    new = rewrite(tmp_path / "a.xlsx", old, ListEditor({"loue": "love", "a": "=A1&<b>"}))
    sheet = openpyxl.load_workbook(io.BytesIO(new)).active
    assert [cell.value for cell in sheet["D"]][2:] == ["text_normalised", "love", None, "=A1&<b>"]
    assert (sheet["D6"].data_type, sheet["B4"].data_type) == ("s", "f")
    assert sheet["D4"].font.italic
    assert [cell.value for cell in sheet["A"]][3:] == ["loue", 7, "a"]
    assert changed_parts(old, new) == ["xl/worksheets/sheet1.xml"]
    assert openpyxl.load_workbook(io.BytesIO(new), read_only=True).active.max_column == 4


def test_xlsx_in_place_leaves_other_uses_of_a_shared_string(tmp_path):
    old = saved(workbook(["a", "b"], ["loue", "loue"]))
    new = rewrite(tmp_path / "a.xlsx", old, column="a", into="a")
    assert list(openpyxl.load_workbook(io.BytesIO(new)).active.values)[1] == ("love", "loue")
    with pytest.raises(NormbenchError, match="--column with one of: a, b"):
        rewrite(tmp_path / "a.xlsx", old)


def test_xlsx_serves_as_pairs(tmp_path):
    workbook(["old", "new"], ["loue", "love"], [], ["a", "a"]).save(tmp_path / "a.xlsx")
    assert read_pairs(tmp_path / "a.xlsx", TextReader()) == [[("loue", "love")], [("a", "a")]]


def test_damaged_and_oversized_packages_are_refused(tmp_path, monkeypatch):
    whole = saved(word_file(["loue"]))
    for content in (b"", b"loue", whole[:-100], saved(workbook(["text"]))):
        with pytest.raises(NormbenchError, match="is no DOCX file"):
            rewrite(tmp_path / "a.docx", content)
    monkeypatch.setattr(limits, "DOCUMENT_SIZE", 2 * len(whole))
    with pytest.raises(NormbenchError, match="unpacks to more than"):
        rewrite(tmp_path / "a.docx", whole)
