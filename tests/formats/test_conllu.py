import re

import pytest

from normbench.core.errors import NormbenchError
from tests.formats.editors import ListEditor, WildEditor, rewrite


def conllu(*rows):
    return "# text = loue\r\n" + "".join(
        "\t".join([number, form, *"_" * 7, misc]) + "\r\n" for number, form, misc in rows
    )


def test_results_go_in_misc(tmp_path):
    rows = [
        ("1", "Loue", "_", "Norm=Love"),
        ("2", "haue", "SpaceAfter=No", "SpaceAfter=No|Norm=have"),
        ("3-4", "shalbe", "_", "Norm=shall be"),
        ("3", "loue", "_", "_"),
        ("4", "loue", "_", "_"),
        ("4.1", "loue", "_", "_"),
        ("5", "my", "_", "Norm=myself"),
        ("6", "selfe", "_", "Norm=_"),
        ("7", "vnto", "Norm=to", "Norm=to"),
        ("8", "me", "_", "_"),
    ]
    old, new = conllu(*(row[:3] for row in rows)), conllu(*((*row[:2], row[3]) for row in rows))
    assert rewrite(tmp_path / "a.conllu", f"{old}\r\n{old}") == f"{new}\r\n{new}"
    assert rewrite(tmp_path / "a.conllu", new) == new


def test_a_bar_does_not_start_another_entry(tmp_path):
    new = rewrite(tmp_path / "a.conllu", conllu(("1", "a", "_")), ListEditor({"a": "b|c"}))
    assert new == conllu(("1", "a", r"Norm=b\pc"))


def test_a_short_row_is_named(tmp_path):
    with pytest.raises(NormbenchError, match="line 2: not CoNLL-U"):
        rewrite(tmp_path / "a.conllu", "# a\n1\tloue\n")


def test_a_real_treebank_loses_nothing(prepared, tmp_path):
    old = (prepared / "format-samples" / "sv_old-ud-test.conllu").read_bytes().decode()
    new = rewrite(tmp_path / "a.conllu", old, WildEditor())
    assert new != old
    assert re.sub(r"\|Norm=.*", "", re.sub(r"\tNorm=.*", "\t_", new)) == old
