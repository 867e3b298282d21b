import http.server
import threading

import pytest

from normbench.core import limits
from normbench.core.errors import NormbenchError
from normbench.formats.xml_tree import parse
from tests.formats.editors import rewrite, rewritten

LOVE = "<choice><orig>{}</orig><reg>love</reg></choice>"


def test_internal_entities_are_read_and_kept(tmp_path):
    top = '<!DOCTYPE TEI [<!ENTITY u "<!-- a letter -->u"><!ENTITY hi "<hi>u</hi><lb/>">]><TEI>'
    new = rewrite(tmp_path / "a.xml", f"{top}lo&u;e <p>lo&hi;e</p></TEI>")
    assert new == f"{top}{LOVE.format('lo&u;e')} <p>lo&hi;e</p></TEI>"


def test_nothing_outside_the_file_is_read(tmp_path):
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    (tmp_path / "other.txt").write_text("elsewhere")
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        top = (
            f'<!DOCTYPE TEI SYSTEM "{url}/a.dtd" [<!ENTITY web SYSTEM "{url}/b">'
            f'<!ENTITY file SYSTEM "{(tmp_path / "other.txt").as_uri()}">'
            f'<!ENTITY % more SYSTEM "{url}/c"> %more;]><TEI>&file; &web; lo&undeclared; '
        )
        (part,) = rewritten(tmp_path / "a.xml", f"{top}loue</TEI>")
        server.shutdown()
    assert part.content.decode() == f"{top}{LOVE.format('loue')}</TEI>"
    assert "elsewhere" not in part.passages[0].result.original
    assert "&file;, &undeclared;, &web;" in part.warnings[0]
    assert requests == []


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-2", "windows-1250", "utf-8-sig"])
def test_the_declared_encoding_is_read_and_corrected(encoding):
    declared = "UTF-8" if encoding == "utf-8-sig" else encoding
    document = parse(f'<?xml version="1.0" encoding="{declared}"?><a>ő</a>'.encode(encoding), "a")
    assert document.source.decode() == '<?xml version="1.0" encoding="UTF-8"?><a>ő</a>'


def multiplying(seed):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return f'<!DOCTYPE a [<!ENTITY e0 "{seed}">{levels}]><a>&e9;</a>'


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<a>\n<b></a>", "a.xml, line 2, column 6: mismatched tag"),
        ("", "no element found"),
        ("<a>&nbsp;</a>", "undefined entity"),
        ("<a>" * 10_000, "nested more than 200"),
        (multiplying("word " * 10), "entities add more than"),
    ],
    ids=["tags", "empty", "entity", "deep", "multiplying"],
)
def test_bad_xml_is_refused(content, message):
    with pytest.raises(NormbenchError, match=message):
        parse(content.encode(), "a.xml")


def test_the_deepest_allowed_markup_works(tmp_path):
    depth = limits.NESTING - 1
    old = "<TEI>" + "<div>" * depth + "{}" + "</div>" * depth + "</TEI>"
    assert rewrite(tmp_path / "a.xml", old.format("loue")) == old.format(LOVE.format("loue"))


def test_too_large_a_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_NODES", 1000)
    with pytest.raises(NormbenchError, match="more than 1,000 tags"):
        rewrite(tmp_path / "a.xml", f"<TEI>{'<lb/>' * 1000}</TEI>")
    monkeypatch.setattr(limits, "DOCUMENT_SIZE", 1 << 20)
    with pytest.raises(NormbenchError, match="larger than 1 MB"):
        rewrite(tmp_path / "a.xml", f"<TEI>{' ' * (1 << 20)}</TEI>")
