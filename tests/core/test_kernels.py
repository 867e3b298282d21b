import copy
import importlib
import os
import subprocess
import sys
import tempfile

import numba
import numpy as np
import pytest
from numba.core import caching

import normbench
from normbench.core import environment, uncompiled
from normbench.core.decoding import TextReader
from normbench.core.uncompiled import TieredKernel
from normbench.formats.pair_files import read_pairs

HELPER = """
from normbench.core.kernels import inlined

@inlined
def step():
    return {step}
"""
KERNEL = """
from helper import step
from normbench.core.kernels import kernel, python_when_small

@python_when_small("numbers", seconds_each=0.01)
@kernel
def count(numbers):
    return len(numbers) * step()
"""
LITTLE, MUCH = np.zeros(20), np.zeros(200)


@pytest.fixture
def new_run(tmp_path, monkeypatch):
    """Gives a kernel as a new process would find it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "counting.py").write_text(KERNEL)

    def start(step=1):
        (tmp_path / "helper.py").write_text(HELPER.format(step=step))
        importlib.invalidate_caches()
        forget()
        return importlib.import_module("counting").count

    def forget():
        for name in ("counting", "helper"):
            sys.modules.pop(name, None)

    yield start
    forget()


def was_loaded(count):
    assert count(MUCH) == len(MUCH)
    return bool(count.compiled.stats.cache_hits)


def test_little_work_compiles_nothing_but_uses_what_is_compiled(new_run):
    count = new_run()
    assert (count(LITTLE), count.compiled.signatures) == (len(LITTLE), [])
    assert not was_loaded(count)
    count = new_run()
    assert count(LITTLE) == len(LITTLE)
    assert count.compiled.stats.cache_hits


def test_a_server_compiles_at_once(new_run, monkeypatch):
    monkeypatch.setattr(TieredKernel, "compiles_at_once", True)
    count = new_run()
    assert count(LITTLE) == len(LITTLE)
    assert count.compiled.signatures


def test_little_work_adds_up(new_run, monkeypatch):
    monkeypatch.setattr(uncompiled.time, "thread_time", iter(np.arange(0, 99, 0.2)).__next__)
    count = new_run()
    assert [count(LITTLE) for _ in range(5)] == [len(LITTLE)] * 5
    assert count.compiled.signatures


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_cut_off_cache_is_made_anew(new_run, tmp_path, pattern, share):
    new_run()(MUCH)
    (file,) = tmp_path.rglob(pattern)
    file.write_bytes(file.read_bytes()[: int(file.stat().st_size * share)])
    assert [was_loaded(new_run()), was_loaded(new_run())] == [False, True]


def test_a_changed_helper_in_another_file_is_noticed(new_run):
    assert [new_run(step)(MUCH) for step in (1, 2)] == [200, 400]


@pytest.mark.parametrize("writable", ["home", "temporary", "nothing"])
def test_a_read_only_installation(new_run, tmp_path, monkeypatch, home, writable):
    """Permissions do not bind the root user, so the refusal is acted out."""
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    allowed = str({"home": home, "temporary": temporary}.get(writable, tmp_path / "nowhere"))
    make = caching._CacheLocator.ensure_cache_path

    def make_if_allowed(locator):
        if not locator.get_cache_path().startswith(allowed):
            raise PermissionError
        make(locator)

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", make_if_allowed)
    assert [was_loaded(new_run()), was_loaded(new_run())] == [False, writable != "nothing"]


@pytest.mark.skipif(sys.platform != "linux", reason="sets the home as Linux does")
def test_without_a_home_the_cache_is_a_private_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.delenv("NORMBENCH_HOME")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    folder = environment.cache_folder()
    assert (folder.parent, folder.stat().st_mode & 0o777) == (tmp_path, 0o700)
    folder.chmod(0o777)
    assert environment.cache_folder() != folder


def test_a_first_sentence_compiles_nothing(english_sample, tmp_path):
    normbench.train(english_sample, method="smt").save(tmp_path / "model")
    command = [sys.executable, "-m", "normbench", "normalise", "--model", tmp_path / "model"]
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cold")}
    done = subprocess.run(command, input="vnto vs", env=variables, capture_output=True, text=True)
    assert (done.stdout, list(tmp_path.rglob("*.nbc"))) == ("unto us", [])


def bits(value):
    if isinstance(value, tuple):
        return [bits(part) for part in value]
    return (value.dtype, value.shape, value.tobytes()) if isinstance(value, np.ndarray) else value


def test_python_and_machine_code_give_the_same_bits(english_sample, monkeypatch):
    compared = set()

    def both_ways(self, *arguments):
        copies = copy.deepcopy(arguments)
        result = self.compiled(*arguments)
        if self.seconds_for(arguments) < 0.4:
            assert bits((self.in_python(*copies), copies)) == bits((result, arguments))
            compared.add(self)
        return result

    monkeypatch.setattr(TieredKernel, "__call__", both_ways)
    sentences = read_pairs(english_sample, TextReader())
    pairs = [pair for sentence in sentences for pair in sentence][:120]
    for method in ("levenshtein", "smt", "hybrid"):
        model = normbench.train(pairs, method=method)
        model.normalise("Vnto the kynges ſonne, λόγος æquall heauenlyfather")
    modules = [module for name, module in sys.modules.items() if name.startswith("normbench.")]
    values = [value for module in modules for value in vars(module).values()]
    assert {value for value in values if isinstance(value, TieredKernel)} == compared
