"""Every test runs offline, in a home of its own, and sees real data only if it asks for it."""

import io
import os
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

import normbench
from normbench.cli import main

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

_DATA = os.environ.get("NORMBENCH_DATA")
_UPSTREAM = Path(_DATA).expanduser().resolve() if _DATA else None


class Outcome(NamedTuple):
    code: int
    stdout: str
    stderr: str


@pytest.fixture(scope="session", autouse=True)
def _isolated_session(tmp_path_factory):
    """Covers the fixtures that outlive a test, which are set up before `home`."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NORMBENCH_")]:
            patch.delenv(name)
        patch.setenv("NORMBENCH_OFFLINE", "1")
        patch.setenv("NORMBENCH_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """This test's NORMBENCH_HOME."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("NORMBENCH_HOME", str(folder))
    return folder


@pytest.fixture
def run(capfd, monkeypatch):
    """Calls the command line in this process: `run("normalise", "--lang", "en", stdin="vnto")`."""

    def call(*arguments, stdin=b""):
        content = stdin.encode() if isinstance(stdin, str) else stdin
        stream = io.TextIOWrapper(io.BufferedReader(io.BytesIO(content)), encoding="utf-8")
        monkeypatch.setattr(sys, "stdin", stream)
        capfd.readouterr()
        try:
            main([str(argument) for argument in arguments])
            code = 0
        except SystemExit as stop:
            code = stop.code or 0
        return Outcome(code, *capfd.readouterr())

    return call


@pytest.fixture
def refused(run):
    """Runs a command that must be refused as a user's mistake, and gives the message."""

    def call(*arguments, stdin=b""):
        outcome = run(*arguments, stdin=stdin)
        assert (outcome.code, outcome.stdout) == (2, ""), outcome
        return outcome.stderr

    return call


@pytest.fixture
def upstream(monkeypatch):
    """The downloaded benchmarks, which NORMBENCH_DATA names for the length of this test."""
    if _UPSTREAM is None or not (_UPSTREAM / "coastalcph").is_dir():
        pytest.skip("needs the real data: point NORMBENCH_DATA at the downloaded benchmarks")
    monkeypatch.setenv("NORMBENCH_DATA", str(_UPSTREAM))
    return _UPSTREAM


@pytest.fixture(scope="session")
def prepared():
    """Real files such as users bring."""
    if _UPSTREAM is None or not _UPSTREAM.with_name("prepared").is_dir():
        pytest.skip("needs the real data: a folder named prepared beside NORMBENCH_DATA")
    return _UPSTREAM.with_name("prepared")


@pytest.fixture(scope="session")
def english_sample():
    """The shipped file of model-written English pairs."""
    return Path(normbench.__file__).parent / "corpora" / "samples" / "en.tsv"


@pytest.fixture
def install_package(tmp_path, monkeypatch):
    """Puts a package `addon` with these entry points and files where Python finds it."""

    def install(entry_points, files):
        site = tmp_path / "site"
        contents = {
            "addon-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: addon\nVersion: 1\n",
            "addon-1.dist-info/entry_points.txt": entry_points,
            **{f"addon/{name}": text for name, text in {"__init__.py": "", **files}.items()},
        }
        for name, text in contents.items():
            (site / name).parent.mkdir(parents=True, exist_ok=True)
            (site / name).write_text(textwrap.dedent(text), encoding="utf-8")
        monkeypatch.syspath_prepend(site)

    yield install
    sys.modules.pop("addon", None)
