import ast
import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
COMMAND = runpy.run_path(str(ROOT / "benchmarks" / "doc_tables.py"))
PAGE = """\
Before.
<!-- table: toy_tables.sizes -->
stale
<!-- end table -->
<!-- table: toy_tables.absent -->
kept
<!-- end table -->
"""


@pytest.fixture
def page(tmp_path, monkeypatch):
    (tmp_path / "toy_tables.py").write_text(
        "def sizes(): return '| a\\\\1 |'\ndef absent(): open('no such file')\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "README.md").write_text(PAGE)
    yield tmp_path / "README.md"
    sys.modules.pop("toy_tables", None)


@pytest.mark.parametrize(
    ("name", "status"), [("toy_tables.sizes", 0), ("toy_tables", 1), ("README.md", 1)]
)
def test_a_table_is_rewritten_and_one_without_its_data_is_kept(page, name, status):
    assert COMMAND["main"]([name], page.parent) == status
    assert page.read_text() == PAGE.replace("stale\n", "| a\\1 |\n\n")


def test_an_unknown_name_is_refused(page, capsys):
    with pytest.raises(SystemExit):
        COMMAND["main"](["sizes"], page.parent)
    assert "see --list" in capsys.readouterr().err


def test_every_table_in_the_docs_has_its_function():
    for name, pages in COMMAND["pages_by_table"](ROOT).items():
        module, _, function = name.rpartition(".")
        source = (ROOT / "benchmarks" / f"{module}.py").read_text(encoding="utf-8")
        assert function in [getattr(node, "name", None) for node in ast.parse(source).body], name
        for page in pages:
            text = page.read_text(encoding="utf-8")
            assert text.count("<!-- table:") == text.count("<!-- end table -->"), page
