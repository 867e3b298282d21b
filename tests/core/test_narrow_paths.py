"""Windows with an accent in the user's name, acted out on any system."""

import tempfile
from pathlib import Path

import kenlm
import pycrfsuite
import pytest

import normbench
from normbench.core import narrow_paths
from normbench.core.narrow_paths import narrow_temporary_folder


@pytest.fixture(autouse=True)
def accented_user(tmp_path, monkeypatch):
    for name in ("József", "JOZSEF~1", "Public"):
        (tmp_path / name).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "József"))
    monkeypatch.setattr(narrow_paths, "_CALLS_ARE_NARROW", True)
    monkeypatch.setattr(narrow_paths, "_short_name", str)
    monkeypatch.setenv("PROGRAMDATA", str(tmp_path / "missing"))
    monkeypatch.setenv("PUBLIC", str(tmp_path / "Public"))


def test_the_short_name_comes_first_then_a_shared_folder_then_advice(tmp_path, monkeypatch):
    with narrow_temporary_folder() as folder:
        assert Path(folder).parent.name == "Public"
    monkeypatch.delenv("PUBLIC")
    with pytest.raises(normbench.NormbenchError, match=r"József.*TEMP"):
        narrow_temporary_folder()
    monkeypatch.setattr(narrow_paths, "_short_name", lambda _: str(tmp_path / "JOZSEF~1"))
    with narrow_temporary_folder() as folder:
        assert Path(folder).parent.name == "JOZSEF~1"


def test_kenlm_is_handed_only_ascii(tmp_path, monkeypatch):
    paths, model = [], kenlm.Model
    monkeypatch.setattr(
        kenlm, "Model", lambda path, *rest: paths.append(path) or model(path, *rest)
    )
    normbench.train([("vp", "up"), ("vs", "us")], method="smt").save(tmp_path / "modèle")
    assert normbench.load(tmp_path / "modèle").normalise("vp").text == "up"
    assert paths
    assert all(map(str.isascii, paths))


def test_crfsuite_is_handed_only_ascii(monkeypatch):
    from normbench.tagging.crf import _Trainer

    paths, train = [], pycrfsuite.Trainer.train
    monkeypatch.setattr(
        _Trainer, "train", lambda self, path: paths.append(path) or train(self, path)
    )
    trainer = _Trainer("ap")
    trainer.append([["0"], ["1"]], ["0", "1"])
    trainer.weights(2, "Training")
    assert [path.isascii() for path in paths] == [True]
