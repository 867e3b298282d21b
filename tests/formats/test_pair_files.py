from collections import Counter

import pytest

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.formats.pair_files import read_pairs, read_replacements
from normbench.formats.table_writer import save_table
from tests.formats.editors import rewrite

PAIRS = [[("loue", "love"), (",", ","), ('"', '"'), ("shalbe", "shall be")], [(";", ";")]]
CLEAN = 'loue\tlove\n,\t,\n"\t"\nshalbe\tshall be\n\n;\t;\n'
COMMAS = 'loue,love\n",",","\n"""",""""\nshalbe,shall be\n,\n;,;\n'
SEMICOLONS = 'loue;love\n,;,\n"""";""""\nshalbe;shall be\n;\n";";";"\n'
SAVED = [
    CLEAN,
    CLEAN.replace("\n", "  \r\n").rstrip(),
    CLEAN.replace("\n", "\r"),
    CLEAN.replace('"', '""""'),
    CLEAN.replace("\n", "\t\t\n"),
    f"\ufeff\n\n{CLEAN}\n\n",
    f"Original\tNormalised\n{CLEAN}",
    f"Pairs\n\nold form\tnew form\n{CLEAN}",
    f"Pairs from the letters\n{CLEAN}",
    COMMAS,
    f"Pairs from the letters,\nold,new\n{COMMAS}",
    SEMICOLONS,
    f"sep=;\n{SEMICOLONS}",
]


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "list.txt").write_bytes(content.encode())
        return tmp_path / "list.txt", TextReader()

    return write


@pytest.mark.parametrize("content", SAVED)
def test_pairs_read_the_same_however_saved(file, content):
    assert read_pairs(*file(content)) == PAIRS


@pytest.mark.parametrize("content", SAVED)
def test_a_token_list_gets_a_line_for_each_line(tmp_path, content):
    lines = rewrite(tmp_path / "a.tsv", content).splitlines()
    assert len(lines) == len(content.splitlines())
    rows = [tuple(line.split("\t")) for line in lines if "\t" in line]
    assert [row for row in rows if row[0] != "original"] == [*PAIRS[0], *PAIRS[1]]


@pytest.mark.parametrize("tokens", [[",", ";", ","], ['"', "a", '"'], ["1,000"], ["a b", "c"]])
def test_tokens_are_not_taken_for_separators_or_quotes(tmp_path, tokens):
    new = rewrite(tmp_path / "a.tsv", "\n".join(tokens))
    assert new.splitlines() == [f"{token}\t{token}" for token in tokens]


def test_quotation_marks_do_not_swallow_the_rows_between_them(file):
    pairs = [('"', "``"), ("loue", "love"), ("''", '"'), ("a", "a")]
    assert read_pairs(*file("".join(f"{old}\t{new}\n" for old, new in pairs))) == [pairs]
    pairs = [('"Loue', "Love"), ("is", "is"), ("blinde", 'blind"')]
    assert read_pairs(*file("".join(f"{old}\t{new}\n" for old, new in pairs))) == [pairs]


def test_nor_do_they_when_only_the_modern_side_has_them(file):
    pairs = read_pairs(*file('“\t"\nloue\tlove\n”\t"\nvp\tup\n'))
    assert pairs == [[("“", '"'), ("loue", "love"), ("”", '"'), ("vp", "up")]]


def test_a_header_says_which_column_is_which(file):
    assert read_pairs(*file("id;Modern;Original\n1;love;loue\n")) == [[("loue", "love")]]


def test_two_columns_may_have_spaces_between_them(file):
    assert read_pairs(*file("vnd und\nſo   so\n")) == [[("vnd", "und"), ("ſo", "so")]]


def test_a_row_without_its_second_cell_is_named(file):
    with pytest.raises(NormbenchError, match="line 3: no tab in 'haue'"):
        read_pairs(*file("a\ta\nb\tb\nhaue\n"))


def test_multilexnorm_joins_but_not_dropped_words(file):
    rows = "my\tmyself\nselfe\t\nneuer\tnevertheless\nthe\t\nlesse\t\nloue\tlove\num\t\n"
    assert read_pairs(*file(rows)) == [
        [("my selfe", "myself"), ("neuer the lesse", "nevertheless"), ("loue", "love"), ("um", "")]
    ]


def test_a_replacement_list(file):
    assert read_replacements(*file("# mine\nye\tthe\n\nye\tthe\n")) == {"ye": "the"}
    assert read_replacements(*file("")) == {}
    with pytest.raises(NormbenchError, match="line 2: 'ye' is already replaced by 'the'"):
        read_replacements(*file("ye\tthe\nye\tyou\n"))
    with pytest.raises(NormbenchError, match="line 2: a row needs"):
        read_replacements(*file("ye\tthe\nyt\n"))


@pytest.mark.parametrize(
    "content",
    [
        "Date,Amount,Note\n" + "".join(f"2024-01-{n:02},{n}.50,rent\n" for n in range(1, 30)),
        "id\tAlt\tNeu\n1\tvnd\tund\n2\tſo\tso\n",
        "Oslo;Norway\nRome;Italy\nBern;Switzerland\nLima;Peru\n" * 3,
        "the\tDT\ncat\tNN\nsat\tVBD\n.\tPUNCT\n" * 3,
        "Start,End,Note\n" + "2024-01-01,2024-01-01,rent\n" * 9,
        "love\t12\nblind\t3\n" * 5,
    ],
)
def test_a_table_of_something_else_is_no_pairs(file, content):
    with pytest.raises(NormbenchError, match=r"does not look like pairs.*line 1 has.*'original'"):
        read_pairs(*file(content))


@pytest.mark.parametrize(
    "content",
    [
        "мир\tmir\nдом\tdom\n" * 5,
        "pt\tpatient\nabx\tantibiotics\nsr.\tsenior\nhx\thistory\n" * 3,
        "original\tmodern\n" + "eek\talso\nyclept\tcalled\n" * 5,
    ],
)
def test_pairs_need_not_look_alike(file, content):
    assert len(read_pairs(*file(content))[0]) >= 10


def test_a_spreadsheet_s_quotation_marks_far_down_a_list(file):
    (pairs,) = read_pairs(*file("vp\tup\n" * 300 + '""""\t""""\n'))
    assert pairs[-1] == ('"', '"')


SPELLINGS = [
    ("Vppon", "Upon", 3, 0.9, '"Vppon my word," quoth he; and went'),
    ("vppon", "upon", 2, 0.9, "- vppon, and vppon"),
    ("trewe", "TRUE", 1, 0.8, "a trewe tale"),
    ("-yng", "-ing", 1, 0.5, "=-yng"),
    ("doe", "do", 2, 0.7, "I doe"),
    ("doe", "doe", 1, 0.6, "a doe"),
    ("?oule", "soul", 1, 0.9, "my ?oule"),
    ("whilome", None, 4, 0.2, "whilome"),
]


@pytest.mark.parametrize("name", ["a.tsv", "a.csv", "a.xlsx"])
def test_a_table_of_spellings_serves_to_replace_and_to_train(tmp_path, name, caplog):
    save_table(tmp_path / name, ("original", "modern", "count", "confidence", "example"), SPELLINGS)
    replacements = read_replacements(tmp_path / name, TextReader())
    assert replacements == {"vppon": "upon", "trewe": "true", "-yng": "-ing"}
    assert "left to the model: doe" in caplog.text
    assert "line 8: passing over 1 row(s) with ?" in caplog.text
    assert Counter(pair for (pair,) in read_pairs(tmp_path / name, TextReader())) == {
        ("Vppon", "Upon"): 3,
        ("vppon", "upon"): 2,
        ("trewe", "true"): 1,
        ("-yng", "-ing"): 1,
        ("doe", "do"): 2,
        ("doe", "doe"): 1,
    }


@pytest.mark.parametrize(
    "content", ["Date,Amount\n1.1.,3\n2.1.,4\n", "id,Alt,Neu\n1,vnd,und\n2,ſo,so\n"]
)
def test_a_table_of_figures_is_no_list_of_replacements(file, content):
    with pytest.raises(NormbenchError, match="figures where words should be"):
        read_replacements(*file(content))
    assert read_replacements(*file("1\tone\n2\ttwo\n3\tthree\n"))["2"] == "two"


def test_no_form_holds_a_line_end(file):
    assert read_pairs(*file('old,new\nshalbe,"shall\nbe"\n')) == [[("shalbe", "shall be")]]
