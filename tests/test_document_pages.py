import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
TYPED = ("$ ", "> ")


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are for a POSIX shell")
@pytest.mark.parametrize(
    "page", ["documents.md", "files.md", "scale.md", "editions.md", "tutorial.md"]
)
def test_the_commands_print_what_the_page_shows(page, tmp_path):
    text = (ROOT / "docs" / page).read_text("utf-8")
    lines = "".join(re.findall(r"```console\n(.*?)```", text, re.DOTALL)).splitlines(keepends=True)
    commands = "".join(line[2:] for line in lines if line.startswith(TYPED))
    shown = "".join(line for line in lines if not line.startswith(TYPED))
    printed = subprocess.run(
        ["bash", "-ec", f'normbench() {{ "$PYTHON" -m normbench "$@"; }}\n{commands}'],
        cwd=tmp_path,
        env={**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ).stdout
    printed = re.sub(r"(?m)^(Normalising: |.*Compiling inner loops ).*\n", "", printed)
    assert shown
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def test_the_python_of_the_editions_page_prints_what_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = str(ROOT / "docs" / "editions.md")
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
