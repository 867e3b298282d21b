#!/usr/bin/env python3
"""Run normbench from a clone, in an environment that this script makes and keeps up to date.

    python3 run.py compare           or any other normbench command
    python3 run.py test [ARGUMENTS]  the tests; the arguments go to pytest
    python3 run.py lint              the checks of style, types and layers

The environment is .venv beside this file, or the folder that NORMBENCH_VENV names.
"""

# An older Python must get as far as the message that says it is too old.
from __future__ import annotations

import hashlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, NoReturn

ROOT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
NEWEST_PINNED_PYTHON = (3, 13)
CHECKS = (
    ("ruff", "check", "."),
    ("ruff", "format", "--check", "."),
    ("mypy",),
    ("lint-imports",),
)


def fail(message: str) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(2)


class Environment:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._record = folder / "normbench-install.json"

    def program(self, name: str) -> str:
        if os.name == "nt":
            return str(self.folder / "Scripts" / f"{name}.exe")
        return str(self.folder / "bin" / name)

    def provide(self, extra: str | None) -> None:
        """Install whatever is missing or out of date. Extras that were installed before stay."""
        installed = self._installed()
        extras = sorted({*installed.get("extras", ()), *([extra] if extra else [])})
        wanted = {"inputs": self._fingerprint(), "extras": extras}
        if installed == wanted and Path(self.program("python")).exists():
            return
        python = self.program("python")
        # An environment that another tool made may lack pip, and must not be cleared for that.
        has_pip = succeeds([python, "-m", "pip", "--version"])
        if not has_pip and not succeeds([python, "-m", "ensurepip"]):
            self._create()
        self._record.unlink(missing_ok=True)
        self._install(extras)
        self._record.write_text(json.dumps(wanted), encoding="utf-8")

    def _installed(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self._record.read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def _fingerprint(self) -> str:
        # The paths count too: an environment refers to the clone, and to itself, by them.
        digest = hashlib.sha256(os.fsencode(ROOT) + os.fsencode(self.folder))
        for name in ("pyproject.toml", "constraints.txt"):
            digest.update((ROOT / name).read_bytes())
        return digest.hexdigest()

    def _create(self) -> None:
        is_environment = (self.folder / "pyvenv.cfg").is_file()
        is_vacant = not self.folder.exists() or (
            self.folder.is_dir() and not any(self.folder.iterdir())
        )
        if not is_environment and not is_vacant:
            fail(f"{self.folder} is not a Python environment. Move it away, or set NORMBENCH_VENV.")
        if subprocess.call(
            [sys.executable, "-m", "venv", "--clear", self.folder], stdout=sys.stderr
        ):
            fail(
                f"Cannot make an environment in {self.folder}. Check that it can be written. "
                "On Debian and Ubuntu, first run: sudo apt install python3-venv"
            )

    def _install(self, extras: list[str]) -> None:
        print(
            f"Installing normbench in {self.folder}. This takes a few minutes, once.",
            file=sys.stderr,
            flush=True,
        )
        # The pinned releases may have no wheels for a Python that is newer than they are.
        pins = ["-c", "constraints.txt"] if sys.version_info[:2] <= NEWEST_PINNED_PYTHON else []
        project = f".[{','.join(extras)}]" if extras else "."
        pip = [self.program("python"), "-m", "pip", "--disable-pip-version-check"]
        command = [*pip, "install", "--quiet", "--prefer-binary", *pins, "--editable", project]
        # Standard output is for the command's results alone.
        if subprocess.call(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr):
            fail("The installation failed, as pip says above. Check the network and run it again.")


def succeeds(command: list[str]) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def hand_over(command: list[str]) -> NoReturn:
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl+C reaches both, and is the command's to handle.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def main(arguments: list[str]) -> NoReturn:
    if sys.version_info[:2] < OLDEST_PYTHON:
        fail(f"normbench needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    environment = Environment(Path(os.environ.get("NORMBENCH_VENV") or ROOT / ".venv").resolve())
    task = arguments[0] if arguments and arguments[0] in ("test", "lint") else None
    environment.provide(extra=task)
    if task is None:
        os.environ["NORMBENCH_COMMAND"] = f"{'py' if os.name == 'nt' else 'python3'} {sys.argv[0]}"
        # -P keeps the user's own files from being imported in place of libraries.
        hand_over([environment.program("python"), "-P", "-m", "normbench", *arguments])
    os.chdir(ROOT)
    if task == "test":
        hand_over([environment.program("python"), "-m", "pytest", *arguments[1:]])
    failures = [subprocess.call([environment.program(name), *rest]) for name, *rest in CHECKS]
    sys.exit(any(failures))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
