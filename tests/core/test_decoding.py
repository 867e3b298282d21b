import io
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.core import decoding, limits
from normbench.core.decoding import STANDARD_INPUT, TextReader
from normbench.core.errors import NormbenchError
from normbench.languages.registry import load_language

HUNGARIAN = "Az erdő fűje zöld,\r\nés őszi.\n"
PORTUGUESE = "As lições, põe a mão.\n"


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@pytest.fixture(params=["file", "pipe"])
def lines(request, tmp_path, monkeypatch):
    def read(content, lang=None, encoding=None):
        path = tmp_path / "a.txt"
        path.write_bytes(content)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(content)))
        reader = TextReader(encoding, load_language(lang).alphabet)
        return list(reader.lines(path if request.param == "file" else STANDARD_INPUT))

    return read


@pytest.mark.parametrize(
    ("text", "lang", "encoding"),
    [
        *[(HUNGARIAN, None, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32")],
        *[(HUNGARIAN, None, name) for name in ("utf-16-le", "utf-16-be")],
        *[(HUNGARIAN, "hu", name) for name in ("windows-1250", "iso-8859-2")],
        *[(PORTUGUESE, "pt", name) for name in ("windows-1252", "latin-1", "mac-roman")],
        *[("Človek že piše.", "sl", name) for name in ("windows-1250", "iso-8859-2")],
        ("þe Cæsar", "en", "latin-1"),
        ("Hær är", "sv", "latin-1"),
        ("“Loue’s”", "en", "windows-1252"),
    ],
)
def test_the_alphabet_settles_the_encoding(lines, text, lang, encoding):
    assert lines(text.encode(encoding), lang) == text.splitlines(keepends=True)


def test_a_code_page_may_show_itself_late(lines):
    text = "plain\n" * 100_000 + HUNGARIAN
    assert "".join(lines(text.encode("windows-1250"), "hu")) == text


def test_doubt_is_voiced_and_the_option_ends_it(lines):
    content = "a\nerdő".encode("windows-1250")
    with pytest.raises(NormbenchError, match=r"line 2.*windows-1252 \(õ\).*\(ő\).*--encoding"):
        lines(content)
    assert lines(content, encoding="windows-1250") == ["a\n", "erdő"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HUNGARIAN.encode() + b"\xff", "line 3: a broken character"),
        (HUNGARIAN.encode() + b"\xc5", "line 3: a broken character"),
        (HUNGARIAN.encode("utf-16")[:-1], "not valid utf-16"),
        (b"some words\nand\0\0 more of them", "line 2: binary data"),
    ],
)
def test_damage_is_refused(lines, content, message):
    with pytest.raises(NormbenchError, match=message):
        lines(content, "hu")


def test_an_endless_line_is_refused(lines, monkeypatch):
    monkeypatch.setattr(limits, "LINE_LENGTH", 300_000)
    assert len(lines(b"a\n" + b"a" * 300_000)) == 2
    with pytest.raises(NormbenchError, match="line 2: longer than 300,000"):
        lines(b"a\n" + b"a" * 2_000_000)


def test_a_pipe_is_read_as_it_flows(monkeypatch):
    pipe = Pipe("é\n".encode() * 1_000_000)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(pipe))
    assert next(TextReader().lines(STANDARD_INPUT)) == "é\n"
    assert pipe.tell() < 1_000_000


@given(st.text("aé𝔞\r\n\x0c\u2028"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_lines_do_not_depend_on_where_blocks_end(tmp_path_factory, text, encoding):
    path = tmp_path_factory.getbasetemp() / "blocks.txt"
    path.write_bytes(text.encode(encoding))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "_BLOCK", 5)
        assert list(TextReader().lines(path)) == io.StringIO(text, newline="").readlines()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.4\n%\xe2\xe3", "a PDF"),
        (b"PK\3\4\x14\0", "a zip"),
        (b"\x1f\x8b\x08\0", "compressed"),
    ],
)
def test_a_file_of_another_kind_is_called_by_its_name(tmp_path, content, kind):
    (tmp_path / "upload").write_bytes(content)
    with pytest.raises(NormbenchError, match=f"upload is {kind}"):
        TextReader().read(tmp_path / "upload")


def test_the_line_limit_holds_for_a_file_that_is_read_whole(tmp_path, monkeypatch):
    monkeypatch.setattr("normbench.core.limits.LINE_LENGTH", 10)
    (tmp_path / "long").write_text("loue " * 3)
    with pytest.raises(NormbenchError, match="line 1: longer than 10"):
        TextReader().read(tmp_path / "long")
