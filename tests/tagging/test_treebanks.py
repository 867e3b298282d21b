import re

import pytest

from normbench import NormbenchError
from normbench.core.decoding import TextReader
from normbench.tagging.treebanks import Treebank, choose_column
from tests.tagging.samples import GENERAL, NOTES, conllu, tagged, two_columns, universal

SIGNS = tagged("\"/`` to/TO #/# ,/, \"/''", "go/VB ;/:")


@pytest.fixture
def read(write):
    return lambda text, name="text.txt": Treebank.read(write(name, text), TextReader())


@pytest.mark.parametrize(
    "text",
    [
        two_columns(SIGNS),
        two_columns(SIGNS).replace("\t", " "),
        "\ufeff" + two_columns(SIGNS).replace("\n", "\t\r\n"),
        two_columns(SIGNS).replace('"', '""""'),
        "My sample\nToken\tPOS\n# sent_id = 1\n" + two_columns(SIGNS),
        two_columns(SIGNS).replace('"', '""""').replace(",", '","').replace("\t", ","),
        re.sub(r"[^\t\n]+", r'"\g<0>"', two_columns(SIGNS).replace('"', '""')),
        "n\tPOS\tword\n" + re.sub(r"(.+)\t(.+)", r"1\t\2\t\1", two_columns(SIGNS)),
        conllu(SIGNS),
        conllu(SIGNS).replace("\n", "\r\n").rstrip(),
    ],
)
def test_signs_are_tokens_however_the_file_was_saved(read, text):
    assert read(text).columns["xpos"] == SIGNS


def test_multiword_tokens_and_empty_nodes_are_not_words(read):
    lines = conllu(tagged("do/VB n't/RB")).splitlines(keepends=True)
    lines[1:1] = ["1-2\tdon't" + "\t_" * 8 + "\n", "0.1\twe" + "\t_" * 8 + "\n"]
    assert read("".join(lines)).columns["upos"] == tagged("do/VERB n't/X")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\tDT\ncat\n", "line 2: no tag in 'cat'"),
        ("a\tDT\n\tNN\n", "line 2: no token"),
        ("a\tDT\ncat\tcat\tNN\n", "line 2: 3 columns"),
        ("a\tD T\n", "line 1: the tag 'D T' holds a space"),
        ('"a","DT"\n"b","NN"\n",Q\n",Q\n', "line 3: a quotation mark opens a cell"),
        ("This is raw text.\n", "line 1: 4 columns"),
        (conllu(SIGNS).replace("\tto\t_", "\tto"), "line 3: this CoNLL-U row has 9 columns"),
        (conllu(SIGNS).replace("2\tto", "two\tto"), "line 3: .* 'two' in place of"),
        ("".join(f"NN\tword{n}\n" for n in range(30)), "token in the first column"),
        ("\n\n", "holds no tagged words"),
    ],
)
def test_malformed_rows_are_named(read, text, message):
    with pytest.raises(NormbenchError, match=message):
        read(text)


def test_the_column_is_the_one_that_the_files_share(read):
    source = read(conllu(GENERAL))
    in_upos = [[(word, universal(tag)) for word, tag in sentence] for sentence in NOTES]
    assert choose_column([source, read(two_columns(NOTES))], None) == "xpos"
    assert choose_column([source, read(two_columns(in_upos))], None) == "upos"
    assert choose_column([source, read(conllu(NOTES, xpos=str.lower))], None) == "upos"
    assert choose_column([read(conllu(NOTES, xpos=lambda _: "_"))], None) == "upos"
    assert choose_column([read(two_columns(in_upos))], None) == "upos"
    assert choose_column([source], "UPOS") == "upos"


def test_a_column_that_cannot_serve_is_refused_with_the_cure(read):
    with pytest.raises(NormbenchError, match=r"hardly overlap: only 0% .*NN.*NOUN.*--tags xpos"):
        choose_column([read(conllu(GENERAL)), read(two_columns(NOTES))], "upos")
    with pytest.raises(NormbenchError, match=r"line 2: no tag in the XPOS column.*--tags upos"):
        choose_column([read(conllu(NOTES, xpos=lambda _: "_"))], "xpos")
