import pytest

from normbench import NormbenchError
from normbench.core.decoding import TextReader
from normbench.languages.registry import load_language
from normbench.languages.word_sources import read_word_list, wordfreq_probabilities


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


def test_wordfreq_is_cut_to_the_alphabet_and_gets_its_sharp_s_back():
    words = wordfreq_probabilities(load_language("de"))
    assert words["straße"] > words["strasse"]
    assert "waßer" not in words
    assert "café" not in words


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
    (tmp_path / "words.csv").write_text("word,count\nlove,n/a\n")
    with pytest.raises(NormbenchError, match="line 2: 'n/a' is not a count"):
        read_word_list(tmp_path / "words.csv", TextReader())
