import openpyxl
import pytest

import normbench
from tests.formats.tei_samples import edition, with_choices
from tests.small_model import PAIRS


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    folder = tmp_path_factory.mktemp("english") / "model"
    pairs = [*PAIRS, ("iames", "james"), ("mor", "more"), ("to day", "today")]
    normbench.train(pairs, method="filter", lang="en").save(folder)
    return folder


def counted(table):
    return [(row.original, row.modern, row.count) for row in table.rows]


def test_the_table_lists_changed_and_old_looking_words_commonest_first(run, english):
    text = "Loue, my loue, I haue a lo-\nue of the\nwarre and the kyngdome; the kyngdome of 1599\n"
    header, *rows = run("spellings", "--model", english, stdin=text).stdout.splitlines()
    assert header == "original\tmodern\tcount\tconfidence\texample"
    assert [row.split("\t")[:4] for row in rows] == [
        ["loue", "love", "3", "0.67"],
        ["kyngdome", "kyngdome", "2", "0.0"],
        ["haue", "have", "1", "0.67"],
        ["warre", "warre", "1", "0.0"],
    ]
    assert rows[0].endswith("\tLoue, my loue, I haue a loue")


def test_an_edition_is_counted_as_it_would_be_normalised(english, tmp_path):
    body = with_choices(
        "<speaker>Mor.</speaker> <name>Iames</name> <foreign>vnus</foreign> <note>haue</note> "
        "[vertue|virtue] <choice><sic>teh</sic><corr>the</corr></choice> <gap/>rre "
        "<app><lem>loue</lem><rdg>blinde</rdg></app> [loue|luv]"
    )
    (tmp_path / "a.xml").write_text(edition(body))
    assert counted(normbench.spellings(english, tmp_path)) == [
        ("blinde", "blind", 1),
        ("Iames", "James", 1),
        ("loue", "love", 1),
        ("loue", "luv", 1),
        ("vertue", "virtue", 1),
    ]


def test_with_no_lexicon_whatever_the_model_does_not_know_is_listed(tmp_path):
    model = normbench.train([("loue", "love"), ("the", "the")], method="filter")
    (tmp_path / "a.txt").write_text("the olde loue, the love")
    assert counted(normbench.spellings(model, tmp_path)) == [
        ("loue", "love", 1),
        ("olde", "olde", 1),
    ]
    assert counted(normbench.spellings(model, tmp_path, every_word=True))[0] == ("the", "the", 2)


def test_edited_in_a_spreadsheet_it_replaces_and_trains(run, small_model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text('= "olde" loue\n')
    assert run("spellings", "a.txt", "--model", small_model, "-o", "table.xlsx").code == 0
    book = openpyxl.load_workbook("table.xlsx")
    assert [cell.value for cell in book.active["A"]] == ["original", "loue", "olde"]
    assert book.active["E2"].data_type != "f"
    book.active["B3"] = "old"
    book.save("table.xlsx")
    replaced = run("normalise", "a.txt", "--model", small_model, "--replace", "table.xlsx")
    run("train", "--train", "table.xlsx", "--method", "filter", "-o", "mine")
    assert (
        replaced.stdout == run("normalise", "a.txt", "--model", "mine").stdout == '= "old" love\n'
    )
    again = run("spellings", "a.txt", "--model", small_model, "-o", "table.xlsx")
    assert (again.code, "--force" in again.stderr) == (2, True)


def test_a_bad_file_among_several_is_named_and_the_rest_are_counted(run, small_model, tmp_path):
    (tmp_path / "a.xml").write_text("<TEI>")
    (tmp_path / "b.txt").write_text("loue")
    outcome = run("spellings", tmp_path, "--model", small_model)
    assert outcome.code == 2
    assert "a.xml, line 1" in outcome.stderr
    assert "loue\tlove\t1" in outcome.stdout
