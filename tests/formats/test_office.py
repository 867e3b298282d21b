"""DOCX and XLSX, written and read back by other libraries."""

import io
import shutil
import subprocess
import zipfile

import docx
import openpyxl
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.chart import BarChart
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from normbench.core import limits
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from normbench.formats.pair_files import read_pairs
from normbench.formats.table_writer import save_table
from tests.formats.editors import SAMPLES, WORDS, ListEditor, WildEditor, rewrite, rewritten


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


def seen(tmp_path, content, words=WORDS):
    """The lines of a DOCX result, as normbench reads them again."""
    new = rewrite(tmp_path / "a.docx", content, ListEditor(words))
    (part,) = rewritten(tmp_path / "a.docx", new, ListEditor({"nothing": ""}))
    return [passage.result.text.replace("\xad", "~") for passage in part.passages]


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def of_markup(*paragraphs):
    document = docx.Document()
    for content in paragraphs:
        document.element.body.sectPr.addprevious(parse_xml(f"<w:p {nsdecls('w')}>{content}</w:p>"))
    return saved(document)


def text_box(text):
    box = f"<w:pict><w:txbxContent><w:p>{run(text)}</w:p></w:txbxContent></w:pict>"
    copies = f"<mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback>"
    return f'<w:r><mc:AlternateContent xmlns:mc="urn:mc">{copies}</mc:AlternateContent></w:r>'


SOFT_BREAK = "<w:r><w:softHyphen/><w:br/></w:r>"


@pytest.mark.parametrize(
    ("paragraphs", "lines"),
    [
        ([run("shal") + SOFT_BREAK + run("be")], ["shall", "be"]),
        ([run("to") + "<w:r><w:noBreakHyphen/></w:r>" + run("day")], ["today"]),
        (['<w:pPr><w:framePr w:dropCap="drop"/></w:pPr>' + run("L"), run("oue")], ["Love"]),
        (['<w:pPr><w:rPr><w:del w:id="1"/></w:rPr></w:pPr>' + run("lo"), run("ue")], ["love"]),
        ([run("lo") + run("[sic]", "<w:vanish/>") + run("ue", '<w:vanish w:val="0"/>')], ["love"]),
        ([text_box("haue") + run("lo-"), run("ue")], ["lo-", "ve", "have"]),
        ([text_box("v-"), run("nto")], ["nto", "v-"]),
    ],
)
def test_docx_words_are_those_that_a_reader_sees(tmp_path, paragraphs, lines):
    assert seen(tmp_path, of_markup(*paragraphs), WORDS | {"to-day": "today"}) == lines


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("docx-softhyphen.docx", ["the ye~ar lo~", "ve ye~", "ar"]),
        ("docx-ruby.docx", ["love", "love is blind"]),
        ("docx-table-end.docx", ["love", "a lo-", "ue b"]),
    ],
)
def test_docx_soft_hyphens_glosses_and_cells(tmp_path, name, lines):
    words = {"loue": "love", "blinde": "blind", "ye": "the", "gloss": "SPOILED"}
    assert seen(tmp_path, (SAMPLES / name).read_bytes(), words) == lines


def result_sheet(tmp_path, book, **options):
    content = (SAMPLES / book).read_bytes() if isinstance(book, str) else saved(book)
    new = rewrite(tmp_path / "a.xlsx", content, **options)
    return openpyxl.load_workbook(io.BytesIO(new), rich_text=True).active


def test_xlsx_results_keep_clear_of_merged_cells_but_not_of_a_merged_title(tmp_path):
    assert result_sheet(tmp_path, "merged-cells.xlsx")["E2"].value == "love is blind"
    book = workbook(["Letters"], ["n", "text"], [1, "loue"])
    book.active.merge_cells("A1:F1")
    assert result_sheet(tmp_path, book)["C3"].value == "love"


def test_xlsx_results_are_in_sight(tmp_path):
    sheet = result_sheet(tmp_path, "xlsx-hidden-column.xlsx")
    assert (sheet["C2"].value, sheet.column_dimensions["C"].hidden) == ("love", False)
    book = workbook(["text", "secret"], ["loue", 1])
    book.active.column_dimensions["A"].width = 40
    book.active.column_dimensions.group("B", "XFD", hidden=True)
    settings = result_sheet(tmp_path, book).column_dimensions.values()
    assert [(column.min, column.max, column.hidden) for column in settings] == [
        (1, 1, False),
        (2, 2, True),
        (3, 3, False),
        (4, 16384, True),
    ]
    assert [column.width for column in settings][2] == 40


@pytest.mark.parametrize("column", ["text", "2"])
def test_an_excel_table_grows_to_hold_the_results(tmp_path, column):
    sheet = result_sheet(tmp_path, "excel-table.xlsx", column=column)
    (table,) = sheet.tables.values()
    assert table.ref == table.autoFilter.ref == "A1:C4"
    assert table.column_names == [cell.value for cell in sheet[1]]
    assert table.column_names == ["id", "text", "text_normalised"]


def with_table(*rows):
    book = workbook(*rows)
    book.active.add_table(Table(displayName="T", ref="A1:B3", totalsRowCount=1))
    return book


def test_an_excel_table_leaves_its_totals_and_its_neighbours(tmp_path):
    sheet = result_sheet(
        tmp_path, with_table(["text", "n"], ["loue", 1, None, "note"], ["loue", 1])
    )
    assert [cell.value for cell in sheet["C"]] == ["text_normalised", "love", None]
    assert (sheet.tables["T"].ref, sheet.tables["T"].autoFilter.ref[:4]) == ("A1:C3", "A1:C")
    hemmed_in = saved(with_table(["text", "n"], ["loue", 1, "note"], ["Total", 1]))
    (part,) = rewritten(tmp_path / "a.xlsx", hemmed_in)
    assert "cannot grow" in part.warnings[0]


def test_a_filter_and_the_printed_area_grow_too(tmp_path):
    book = workbook(["n", "text"], [1, "loue"])
    book.active.auto_filter.ref = book.active.print_area = "A1:B2"
    sheet = result_sheet(tmp_path, book)
    assert (sheet.auto_filter.ref, sheet.print_area) == ("A1:C2", "'Sheet'!$A$1:$C$2")


def test_xlsx_cells_of_the_users_own_are_spared(tmp_path):
    with pytest.raises(NormbenchError, match="Sheet!B2: the cell for the result is a formula"):
        result_sheet(tmp_path, "xlsx-formula-target.xlsx", into="text_normalised")
    formulas = (SAMPLES / "xlsx-formula-target.xlsx").read_bytes()
    (viewed,) = rewritten(tmp_path / "a.xlsx", formulas, wanted="passages")
    assert [passage.result.text for passage in viewed.passages] == ["love"]
    book = workbook(["text", "text_normalised"], [1, ArrayFormula("B2:B3", "=A2:A3")], ["loue"])
    with pytest.raises(NormbenchError, match="B3: the cell for the result is a formula"):
        result_sheet(tmp_path, book)
    book = workbook(["text", "text_normalised"], ["loue", "MINE"], ["haue"])
    with pytest.raises(NormbenchError, match=r"B2: .* already holds 'MINE'"):
        result_sheet(tmp_path, book)
    assert result_sheet(tmp_path, book, into="text_normalised")["B2"].value == "love"
    book.active.merge_cells("B2:B3")
    with pytest.raises(NormbenchError, match=r"B3: .* under a merged cell"):
        result_sheet(tmp_path, book, force=True)


def test_xlsx_rich_text_keeps_its_fonts(tmp_path):
    book = workbook(["text"], [CellRichText("my ", TextBlock(InlineFont(i=True), "loue"))])
    plain, italic = result_sheet(tmp_path, book, column="text", into="text")["A2"].value
    assert (plain, italic.text, italic.font.i) == ("my ", "love", True)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_the_results(tmp_path):
    def convert(kind, *files):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path]
        subprocess.run([*command, *files], check=True, capture_output=True, timeout=300)

    def results(*names):
        for name in names:
            (tmp_path / name).write_bytes(rewrite(tmp_path / name, (SAMPLES / name).read_bytes()))
        return [tmp_path / name for name in names]

    def lines(name):
        return (tmp_path / name).read_text(encoding="utf-8-sig").splitlines()

    headings = ("original", "modern", "count", "confidence", "example")
    save_table(tmp_path / "new.xlsx", headings, [("ſo", "so", 2, 0.5, '="ſo", he')])
    sheets = results("excel-table.xlsx", "merged-cells.xlsx", "xlsx-hidden-column.xlsx")
    convert("csv:Text - txt - csv (StarCalc):59,34,76", *sheets, tmp_path / "new.xlsx")
    assert lines("excel-table.csv")[1].replace('"', "") == "1;loue is blinde;love is blind"
    assert lines("merged-cells.csv")[1].replace('"', "") == "1;loue is blinde;;;love is blind"
    assert lines("xlsx-hidden-column.csv")[1].replace('"', "") == "1;loue;love"
    assert lines("new.csv")[1].endswith('"=""ſo"", he"')
    assert read_pairs(tmp_path / "new.csv", TextReader()) == [[("ſo", "so")]] * 2

    ruby = f"<w:rubyPr/><w:rt>{run('gloss')}</w:rt><w:rubyBase>{run('loue')}</w:rubyBase>"
    old = of_markup(
        run("Lo") + run("ue shal") + SOFT_BREAK + run("be"), f"<w:r><w:ruby>{ruby}</w:ruby></w:r>"
    )
    (tmp_path / "a.docx").write_bytes(rewrite(tmp_path / "a.docx", old))
    convert("txt:Text (encoded):UTF8", tmp_path / "a.docx", *results("docx-table-end.docx"))
    assert lines("a.txt") == ["Love shall", "be", "love"]
    assert lines("docx-table-end.txt")[-1] == "FRAGMENT b"
