"""The package as users get it: built, and installed away from the checkout.

Dependencies come from the running environment, so nothing is downloaded.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir")


def pip(command, *arguments):
    subprocess.run([sys.executable, "-m", "pip", command, *OFFLINE, *arguments], check=True)


def package_files(folder):
    files = (path for path in (folder / "normbench").rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in files if "__pycache__" not in path.parts}


def built_wheel(project):
    pip("wheel", "--wheel-dir", project / "dist", project)
    return next((project / "dist").glob("*.whl"))


def git_url(project):
    if not shutil.which("git"):
        pytest.skip("needs git")
    settings = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for command in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        subprocess.run(["git", *settings, *command], cwd=project, check=True)
    return f"git+{project.as_uri()}"


# A new copy compiles its inner loops anew, so only one of the two runs a method that has any.
@pytest.mark.parametrize(("source", "method"), [(built_wheel, "smt"), (git_url, "filter")])
def test_compare_runs_from_an_installed_copy(source, method, tmp_path):
    project, site = tmp_path / "project", tmp_path / "site"
    shutil.copytree(
        ROOT / "normbench", project / "normbench", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, project)
    pip("install", "--no-compile", "--target", site, source(project))
    assert package_files(site) == package_files(project)
    shutil.rmtree(project, ignore_errors=True)

    def output_of(*command):
        variables = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=variables, encoding="utf-8")

    assert str(site) in output_of(sys.executable, "-c", "import normbench as n; print(n.__file__)")
    program = shutil.which("normbench", path=site / "bin")
    table = output_of(program, "compare", "--lang", "hu", "--methods", method)
    assert "sample-hu" in table
    assert f"\n{method} " in table
