import shutil
from pathlib import Path

import pytest

import normbench
from normbench.languages.hunspell import read_hunspell

DICTIONARY = Path(__file__).parents[1] / "fixtures" / "hunspell" / "toy.dic"


def test_affixes_are_expanded_as_their_flags_allow():
    assert read_hunspell(DICTIONARY) == {
        *("try", "tries", "untry", "untries"),
        *("lock", "locker", "lockers", "unlock"),
        *("scissors", "sheep"),
    }


def test_a_dictionary_with_too_many_forms_keeps_the_shortest_and_says_so(caplog):
    forms = read_hunspell(DICTIONARY, max_forms=8)
    assert {"try", "lock", "scissors"} <= forms
    assert "untries" not in forms
    assert "has over 8 forms" in caplog.text


def test_the_declared_code_page_is_used(tmp_path):
    (tmp_path / "hu.aff").write_text("SET ISO8859-2\nSFX A Y 1\nSFX A 0 ből .\n", "iso8859-2")
    (tmp_path / "hu.dic").write_text("1\nerdő/A\n", "iso8859-2")
    assert read_hunspell(tmp_path / "hu.dic") == {"erdő", "erdőből"}


def test_a_dictionary_serves_as_the_lexicon():
    model = normbench.train(method="levenshtein", lexicons=[DICTIONARY])
    assert model.normalise("Unlok lokers").text == "Unlock lockers"


def test_a_missing_affix_file_is_named(tmp_path):
    with pytest.raises(normbench.NormbenchError, match=r"toy\.aff"):
        read_hunspell(Path(shutil.copy(DICTIONARY, tmp_path)))


def test_files_saved_by_notepad(tmp_path):
    (tmp_path / "hu.aff").write_text("SET UTF-8\r\nSFX A Y 1\r\nSFX A 0 ből .", "utf-8-sig")
    (tmp_path / "hu.dic").write_text("1\r\nerdő/A\r\n", "utf-8-sig")
    assert read_hunspell(tmp_path / "hu.dic") == {"erdő", "erdőből"}


@pytest.mark.parametrize("encoding", ["cp1250", "utf-16"])
def test_an_encoding_other_than_the_declared_is_refused(tmp_path, encoding):
    (tmp_path / "hu.aff").write_text("SET UTF-8\n")
    (tmp_path / "hu.dic").write_text("1\nerdő\n", encoding)
    with pytest.raises(normbench.NormbenchError, match=r"hu\.dic is not in UTF-8"):
        read_hunspell(tmp_path / "hu.dic")
