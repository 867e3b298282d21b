"""CSV, TSV and JSON Lines with a chosen column."""

import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.core import limits
from normbench.core.errors import NormbenchError
from normbench.core.line_breaks import normalise_wrapped
from tests.formats.editors import ListEditor, WildEditor, rewrite


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("id,text\n007,loue\n", "id,text,text_normalised\n007,loue,love\n"),
        ("id;Text \r\n1,5;loue, a", "id;Text ;Text_normalised\r\n1,5;loue, a;love, a"),
        ('id\ttext\n1\t"loue\n', 'id\ttext\ttext_normalised\n1\t"loue\t"love\n'),
        (
            '"n","text"\n1,"lo-\nue ""a"""\n',
            '"n","text",text_normalised\n1,"lo-\nue ""a""","lo-\nve ""a"""\n',
        ),
        ("Text\n\nn;text\n\n;\n1;loue\n", "Text\n\nn;text;text_normalised\n\n;\n1;loue;love\n"),
        ("sep=;\nn;text\n1;loue\n", "sep=;\nn;text;text_normalised\n1;loue;love\n"),
        ("text,n\nloue\nhaue,1,\n", "text,n,text_normalised\nloue,,love\nhaue,1,have\n"),
        (
            'text\n"loue, a"\nhaue; b\n',
            'text,text_normalised\n"loue, a","love, a"\nhaue; b,have; b\n',
        ),
        ("text\nloue, a\nhaue, b\n", "text;text_normalised\nloue, a;love, a\nhaue, b;have, b\n"),
        (
            "text,text_normalised\nloue,\nhaue,have\n",
            "text,text_normalised\nloue,love\nhaue,have\n",
        ),
        ("", ""),
    ],
)
def test_a_table_gains_a_column_and_keeps_the_rest(tmp_path, old, new):
    assert rewrite(tmp_path / "a.csv", old, column="text") == new


def test_a_column_by_number_or_in_place(tmp_path):
    assert rewrite(tmp_path / "a.tsv", "1\tloue\n", column="2") == "1\tloue\tlove\n"
    assert rewrite(tmp_path / "a.csv", "1,a\n2,loue\n", column="2") == "1,a,a\n2,loue,love\n"
    assert rewrite(tmp_path / "a.csv", "n,1\n1,loue", column="1") == "n,1,1_normalised\n1,loue,love"
    new = rewrite(tmp_path / "a.csv", 'a,b\nloue,haue\n"x",y\n', column="a", into="a")
    assert new == 'a,b\nlove,haue\n"x",y\n'


@pytest.mark.parametrize(
    ("cell", "written"),
    [("=a()", "'=a()"), ("@a", "'@a"), ("-no loue", "'-no love"), ("-1.5", "-1.5"), ("b", "'+A1")],
)
def test_a_result_is_never_a_formula(tmp_path, cell, written):
    new = rewrite(tmp_path / "a.csv", f"n,text\n1,{cell}", ListEditor({"b": "+A1", "loue": "love"}))
    assert new.endswith(f"1,{cell},{written}")


def test_a_file_keeps_the_mark_that_excel_needs(tmp_path):
    assert rewrite(tmp_path / "a.csv", "\ufefftext\né", to_file=True).startswith("\ufefftext,")
    assert rewrite(tmp_path / "a.csv", "text\né", to_file=True).startswith("text,")


@pytest.mark.parametrize(
    ("name", "content", "column", "message"),
    [
        ("a.csv", "id,body\n1,a\n", None, "--column with one of: id, body"),
        ("a.csv", "id,body\n1,a\n", "bdy", "Did you mean 'body'"),
        ("a.csv", "a,a\n1,2\n", "a", "several columns"),
        ("a.csv", "id,text\n1,a\n2,b, c\n", "text", "line 3: 3 cells"),
        ("a.csv", "id,text\n1,a, b\n2,b, c\n", "text", "line 2: 3 cells"),
        ("a.csv", 'id,text\n1,"a\n2,b\n', "text", "line 2: a quotation mark opens"),
        ("a.tsv", "id\tbody\n1\tLoue is blinde\n", None, "looks like a table"),
        ("a.tsv", "id\tword\tsource\n1\tloue\tMS A\n", None, "looks like a table"),
        ("a.tsv", "ref\tToken\nA1\tloue\n", None, "looks like a table"),
        ("a.tsv", "1\tloue\n2\thaue\n", None, "looks like a table"),
        ("a.jsonl", '{"body": "a"}\n', None, "--column with one of: body"),
        ("a.jsonl", '{"text": "a"}\n{"text": \n', None, "line 2, column"),
        ("a.jsonl", '["a"]\n', None, "line 1: not an object"),
        ("a.jsonl", '{"text": 5}\n', None, "not a string"),
        ("a.jsonl", '{"text": "\\ud800"}\n', None, "whole characters"),
        pytest.param("a.jsonl", "[" * 100_000, None, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, name, content, column, message):
    with pytest.raises(NormbenchError, match=message):
        rewrite(tmp_path / name, content, column=column)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "text,Text_Normalised\nhaue,have\nloue,MINE\n"),
        ("a.jsonl", '\n\n{"text": "loue", "text_normalised": "MINE"}'),
    ],
)
def test_a_column_of_the_users_own_is_replaced_only_if_named(tmp_path, name, content):
    with pytest.raises(NormbenchError, match=r"line 3: .* holds 'MINE'.*--into 'text_normalised'"):
        rewrite(tmp_path / name, content)
    for options in ({"into": "text_normalised"}, {"force": True}):
        assert rewrite(tmp_path / name, content, **options) == content.replace("MINE", "love")


@pytest.mark.parametrize(
    "content", ["loue\tNN\n", "old;new\nloue;love\n", "loue\n" * 500 + "haue\t\tmy note\n"]
)
def test_a_token_list_with_more_columns_is_not_replaced_in_place(tmp_path, content):
    with pytest.raises(NormbenchError, match="would drop all columns but the first"):
        rewrite(tmp_path / "a.tsv", content, in_place=True)
    assert rewrite(tmp_path / "a.tsv", "loue\t\n", in_place=True) == "loue\tlove\n"


def test_an_overlong_cell_is_called_that(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LINE_LENGTH", 100)
    with pytest.raises(NormbenchError, match="line 2: a cell is longer than 100 characters"):
        rewrite(tmp_path / "a.csv", 'id,text\n1,"' + "loue\n" * 50 + '"\n')


def test_json_lines_keep_their_spelling(tmp_path):
    rest = '\r\n\n{"text":null}\n{"n":1}'
    old = '{"n":1.10, "o":{"text":"}"},"text" : "lou\\u0065" }'
    new = rewrite(tmp_path / "a.jsonl", old + rest)
    assert new == old[:-2] + ', "text_normalised": "love" }' + rest
    assert rewrite(tmp_path / "a.jsonl", new) == new
    in_place = rewrite(tmp_path / "a.jsonl", old + rest, column="text", into="text")
    assert in_place == old.replace("lou\\u0065", "love") + rest


CELLS = st.text('ab é,;"\n\t|', max_size=12).map("x{}".format)


def expected(texts):
    return [result.text for result in normalise_wrapped(texts, WildEditor().texts)]


@given(
    st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_comes_back(tmp_path_factory, rows, separator, quoting):
    old = io.StringIO()
    csv.writer(old, delimiter=separator, quoting=quoting).writerows([("id", "text"), *rows])
    new = rewrite(tmp_path_factory.getbasetemp() / "a.csv", old.getvalue(), WildEditor())
    _, *read = csv.reader(io.StringIO(new, newline=""), delimiter=separator)
    assert [tuple(row[:2]) for row in read] == rows
    assert [row[2] for row in read] == expected([text for _, text in rows])


@given(st.dictionaries(st.text(max_size=3), st.text() | st.lists(st.integers())), CELLS)
def test_any_json_object_comes_back(tmp_path_factory, others, text):
    path = tmp_path_factory.getbasetemp() / "a.jsonl"
    old = json.dumps({**others, "text": text, "last": {}})
    new = rewrite(path, old, WildEditor(), column="text", into="text")
    assert json.loads(new) == {**others, "text": expected([text])[0], "last": {}}
