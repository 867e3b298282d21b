"""Downloads, from a server on the loopback interface that stands in as NORMBENCH_MIRROR."""

import base64
import csv
import hashlib
import socket
import threading
import time
import traceback
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import unquote

import pytest

from normbench import NormbenchError
from normbench.corpora import transfer
from normbench.corpora.benchmarks import benchmark
from normbench.corpora.download import RemoteFile, remote_files

CONTENT = b"loue\tlove\n" * 1000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(unquote(self.path))
        self.server.login = self.headers["Authorization"]
        status, body, length, *retry_after = self.server.answer(unquote(self.path))
        self.send_response(status)
        if retry_after:
            self.send_header("Retry-After", *retry_after)
        self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def go_online(monkeypatch, port):
    monkeypatch.setenv("NORMBENCH_MIRROR", f"http://127.0.0.1:{port}/")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("NORMBENCH_OFFLINE", raising=False)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(transfer, "time", SimpleNamespace(sleep=taken.append))
    return taken


@pytest.fixture
def server(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.answer = [], lambda _: (200, CONTENT, len(CONTENT))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        go_online(monkeypatch, server.server_port)
        yield server
        server.shutdown()


@pytest.fixture
def file():
    digest = hashlib.sha256(CONTENT).hexdigest()
    return RemoteFile("owner/repository/1 Peter.txt", "its-url", digest, len(CONTENT))


def put(path, content):
    path.parent.mkdir(parents=True)
    path.write_bytes(content)


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_file_is_downloaded_once_with_progress(server, file, home, caplog):
    caplog.set_level("INFO", "normbench")
    assert file.fetch().read_bytes() == file.fetch().read_bytes() == CONTENT
    assert server.requests == ["/owner/repository/1 Peter.txt"]
    assert files_in(home) == [file.cached]
    shares = [record.share for record in caplog.records if hasattr(record, "share")]
    assert 0 < shares[0] < shares[-1] == 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((200, b"<html>Log in</html>", 19), "does not match its SHA-256"),
        ((200, CONTENT[:5000], len(CONTENT)), "the connection failed"),
        ((404, b"", 0), "answered 404"),
    ],
)
def test_a_failed_download_leaves_nothing(server, file, home, answer, cause):
    server.answer = lambda _: answer
    with pytest.raises(NormbenchError, match=cause):
        file.fetch()
    assert files_in(home) == []


def test_a_busy_server_and_a_cut_body_are_tried_again(server, file, pauses):
    in_a_minute = formatdate(time.time() + 60, usegmt=True)
    answers = [
        (503, b"", 0, "soon"),
        (200, CONTENT[:5000], 5000),
        (429, b"", 0, "7"),
        (200, CONTENT[:5000], len(CONTENT)),
        (503, b"", 0, in_a_minute),
        (200, CONTENT, len(CONTENT)),
    ]
    server.answer = lambda _: answers.pop(0)
    assert file.fetch().read_bytes() == CONTENT
    assert pauses[:4] == [0.5, 1, 7, 4]
    assert 30 < pauses[4] <= 60


@pytest.mark.parametrize(
    ("answer", "requests", "advice"),
    [
        ((404, b"", 0), 1, "NORMBENCH_DATA"),
        ((503, b"", 0), 6, "NORMBENCH_DATA"),
        ((429, b"", 0, "3600"), 1, "in 60 minutes"),
    ],
)
def test_trying_again_has_an_end(server, file, answer, requests, advice):
    server.answer = lambda _: answer
    with pytest.raises(NormbenchError, match=advice):
        file.fetch()
    assert len(server.requests) == requests


@pytest.mark.parametrize("password", ["sesame", "sesame%40x", "sesame@x", "sesame/x"])
def test_a_mirrors_password_is_sent_and_never_shown(server, file, monkeypatch, caplog, password):
    caplog.set_level("DEBUG")
    monkeypatch.setenv("NORMBENCH_MIRROR", f"http://ali:{password}@127.0.0.1:{server.server_port}")
    server.answer = lambda _: (503, b"", 0)
    with pytest.raises(NormbenchError, match="answered 503") as caught:
        file.fetch()
    assert "sesame" not in "".join(traceback.format_exception(caught.value)) + caplog.text
    assert base64.b64decode(server.login.split()[1]).decode() == f"ali:{unquote(password)}"


def test_no_network_is_reported_with_the_cure(refused, monkeypatch, home):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        go_online(monkeypatch, deaf.getsockname()[1])
        message = refused("compare", "swedish-gaw")
    assert "the connection failed" in message
    assert "NORMBENCH_DATA" in message
    assert files_in(home) == []


def test_offline_asks_no_server(server, file, monkeypatch):
    monkeypatch.setenv("NORMBENCH_OFFLINE", "1")
    with pytest.raises(NormbenchError, match="NORMBENCH_OFFLINE"):
        file.fetch()
    assert server.requests == []


def test_a_damaged_download_is_fetched_again(server, file):
    put(file.cached, CONTENT[:10])
    assert file.fetch().read_bytes() == CONTENT


def test_the_users_data_folder_is_checked_and_never_written(server, file, tmp_path, monkeypatch):
    monkeypatch.setenv("NORMBENCH_DATA", str(tmp_path))
    put(tmp_path / file.path, CONTENT)
    assert file.fetch() == tmp_path / file.path
    (tmp_path / file.path).write_bytes(b"edited")
    with pytest.raises(NormbenchError, match=r"1 Peter\.txt does not match"):
        file.fetch()
    assert (tmp_path / file.path).read_bytes() == b"edited"
    assert server.requests == []


def test_compare_with_no_dataset_asks_no_server(server, run, refused):
    assert run("compare", "--lang", "hu", "--methods", "filter").code == 0
    for file in benchmark("hungarian-hgds").files:
        file.cached.parent.mkdir(parents=True, exist_ok=True)
        file.cached.write_bytes(b"damaged")
    assert "does not match its SHA-256" in refused("compare", "--methods", "filter")
    assert server.requests == []


def test_a_fetched_benchmark_is_then_compared_offline(upstream, server, run, monkeypatch):
    def answer(path):
        content = (upstream / path.lstrip("/")).read_bytes()
        return 200, content, len(content)

    server.answer = answer
    monkeypatch.delenv("NORMBENCH_DATA")
    fetched = run("datasets", "fetch", "icelandic-icepahc")
    assert "Downloading" in fetched.stderr
    assert "Licence: LGPL 3" in fetched.stdout
    monkeypatch.setenv("NORMBENCH_OFFLINE", "1")
    assert run("compare", "--methods", "identity").stdout.startswith("icelandic-icepahc")


def test_the_pinned_addresses_are_those_that_the_data_came_from(upstream):
    if not (upstream / "MANIFEST.tsv").exists():
        pytest.skip("needs a MANIFEST.tsv of the downloads in NORMBENCH_DATA")
    with (upstream / "MANIFEST.tsv").open(encoding="utf-8") as table:
        known = {(row["url"], row["sha256"]) for row in csv.DictReader(table, delimiter="\t")}
    assert {(file.url, file.sha256) for file in remote_files().values()} <= known
