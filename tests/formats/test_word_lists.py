import openpyxl
import pytest

from normbench import NormbenchError
from normbench.core.decoding import TextReader
from normbench.formats.table_writer import save_table
from normbench.formats.word_lists import read_keep_list, read_word_list


def read(tmp_path, text):
    (tmp_path / "words.txt").write_bytes(text.encode())
    return read_word_list(tmp_path / "words.txt", TextReader())


@pytest.mark.parametrize(
    "text",
    [
        "år\t1200\ni dag\t3\n",
        "år 1200\r\ni dag 3",
        "   1200 år\n      3 i dag\n",
        '\ufeffword,count\n"år","1,200"\n"i dag",3\n',
        "# A comment\n\når;1 200\ni  dag;3;\n",
        "år\t1000\ni dag\t3\når\t200\n",
    ],
)
def test_counts_as_people_write_them(tmp_path, text):
    assert read(tmp_path, text) == {"år": 1200, "i dag": 3}


def test_counts_are_optional(tmp_path):
    assert read(tmp_path, "år\ni dag\n") == {"år": 0, "i dag": 0}


def test_pairs_given_as_a_word_list_are_refused(tmp_path):
    with pytest.raises(NormbenchError, match="line 2: a column that is not a count"):
        read(tmp_path, "år\nåhr\tår\n")


def test_a_title_above_the_header_is_no_word(tmp_path):
    (tmp_path / "words.csv").write_text("Our word list;\n\nword;count\nlove;3\n")
    assert read_word_list(tmp_path / "words.csv", TextReader()) == {"love": 3}


@pytest.mark.parametrize(
    "content", ["count,word\n3,love\n", "rank;word;freq;note\n1;love;3;checked\n", "3,love\n"]
)
def test_columns_may_stand_in_any_order(tmp_path, content):
    (tmp_path / "words.csv").write_text(content)
    assert read_word_list(tmp_path / "words.csv", TextReader()) == {"love": 3}


def test_a_count_that_is_no_number_is_refused(tmp_path):
    (tmp_path / "words.csv").write_text("word,count\nlove,many\n")
    with pytest.raises(NormbenchError, match="line 2: 'many' is not a count"):
        read_word_list(tmp_path / "words.csv", TextReader())


def test_a_totals_row_is_no_word_but_the_word_total_is(tmp_path):
    assert read(tmp_path, "word\tcount\ntotal\t2\nlove\t3\nTotal\t5\n") == {"total": 2, "love": 3}


def test_a_count_may_be_missing(tmp_path):
    assert read(tmp_path, "word,count\nlove,NA\nblind,2\n") == {"love": 0, "blind": 2}


def test_the_sheet_with_the_header_is_read_wherever_it_begins(tmp_path, caplog):
    book = openpyxl.Workbook()
    book.active.append(["Exported by the archive"])
    names = book.create_sheet("Names")
    names["C3"], names["D3"], names["C4"] = "Name", "Kind", 'Ned "the Fox"'
    book.save(tmp_path / "keep.xlsx")
    assert read_keep_list(tmp_path / "keep.xlsx", TextReader()) == ['Ned "the Fox"']
    assert "only 'Names' is read" in caplog.text


def test_a_comma_may_belong_to_a_phrase_or_a_count(tmp_path):
    assert read(tmp_path, "fracture, closed\nwound, open\n").keys() == {
        "fracture, closed",
        "wound, open",
    }
    assert read(tmp_path, "love 1,200\nword 0,5\n") == {"love": 1200, "word": 0.5}


def test_a_second_column_of_words_is_not_taken_for_part_of_a_phrase(tmp_path):
    (tmp_path / "words.csv").write_text("love,noun\nblind,adjective\n")
    with pytest.raises(NormbenchError, match="line 1: a column that is not a count"):
        read_word_list(tmp_path / "words.csv", TextReader())


@pytest.mark.parametrize(
    "content",
    [
        "Name,Kind\nHeywoode,surname\nSaint Iames,place\n",
        "People of the letters\n\nkind;Name\nsurname;Heywoode\nplace;Saint Iames\n;\n",
        "id\tword\tcount\n1\tHeywoode\tNA\n2\tSaint  Iames\t3\n",
        "Heywoode\t12\nSaint Iames\t3\n",
        "1,Heywoode\n2,Saint Iames\n",
        "# Names\nHeywoode\nSaint Iames,\n",
    ],
)
def test_a_keep_list_may_have_other_columns(tmp_path, content):
    (tmp_path / "keep.txt").write_text(content)
    assert read_keep_list(tmp_path / "keep.txt", TextReader()) == ["Heywoode", "Saint Iames"]


@pytest.mark.parametrize(
    "content", ["Art;Person\nman;Ionson\n", "Heywoode, Ionson, Dekker\n", "Ionson\tsurname\n"]
)
def test_with_no_known_heading_every_column_is_kept(tmp_path, caplog, content):
    (tmp_path / "keep.txt").write_text(content)
    assert "Ionson" in read_keep_list(tmp_path / "keep.txt", TextReader())
    assert "all are kept" in caplog.text


@pytest.mark.parametrize("rows", [[["Browne"], ["Ionson"]], [["Kind", "Name"], ["man", "Browne"]]])
def test_a_keep_list_from_a_spreadsheet(tmp_path, rows):
    save_table(tmp_path / "keep.xlsx", rows[0], rows[1:])
    assert read_keep_list(tmp_path / "keep.xlsx", TextReader())[0] == "Browne"
