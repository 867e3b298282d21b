import doctest
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "python-api.md"


def test_the_examples_print_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(
        str(PAGE), module_relative=False, encoding="utf-8", optionflags=doctest.ELLIPSIS
    )
    assert attempted
    assert not failed
