import json

import pytest

from normbench import NormbenchError
from normbench.core.model_folder import INDEX, MANIFEST, NORMALISER, read_manifest, writing_model


def save(path, content="weights"):
    with writing_model(path, NORMALISER, {"method": "toy"}) as folder:
        (folder / "part").mkdir()
        (folder / "part" / "data").write_text(content)


def edit_manifest(path, **changes):
    manifest = json.loads((path / MANIFEST).read_text())
    (path / MANIFEST).write_text(json.dumps(manifest | changes))


@pytest.fixture
def model(tmp_path):
    save(tmp_path / "model")
    return tmp_path / "model"


def test_a_model_works_after_being_moved(model):
    manifest = read_manifest(model.rename(model.with_name("moved")), NORMALISER)
    assert (manifest["method"], list(manifest["checksums"])) == ("toy", ["part/data"])


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: (path / "part/data").write_text("weig"), "part/data does not match"),
        (lambda path: (path / "part/data").unlink(), "part/data is missing"),
        (lambda path: (path / MANIFEST).unlink(), "is not a model"),
        (lambda path: (path / MANIFEST).write_text('{"form'), "cannot be read"),
        (lambda path: (path / MANIFEST).write_text("[]"), "cannot be read"),
        (lambda path: edit_manifest(path, method="other"), "has been altered"),
        (lambda path: edit_manifest(path, format_version=99), "version 99.*Upgrade"),
        (lambda path: path.rename(path.with_name("gone")), "no model at"),
    ],
)
def test_a_damaged_model_is_refused_by_name(model, damage, cause):
    damage(model)
    with pytest.raises(NormbenchError, match=cause) as error:
        read_manifest(model, NORMALISER)
    assert str(model) in str(error.value)


def test_a_model_replaces_a_model(model):
    (model / ".DS_Store").touch()
    save(model, "better")
    assert (model / "part/data").read_text() == "better"


def test_a_users_file_inside_a_model_is_never_lost(model):
    (model / "notes.txt").write_text("mine")
    with pytest.raises(NormbenchError, match=r"notes\.txt"):
        save(model)
    assert (model / "notes.txt").read_text() == "mine"


def test_another_programs_folder_is_never_replaced(tmp_path):
    (tmp_path / MANIFEST).write_text('{"format": "other", "checksums": {}}')
    with pytest.raises(NormbenchError, match="already exists"):
        save(tmp_path)


def test_a_model_of_another_kind_is_refused_with_its_use(model):
    with pytest.raises(NormbenchError, match="not a term index, but a normaliser for `normbench n"):
        read_manifest(model, INDEX)


def test_each_kind_has_a_version_of_its_own(tmp_path):
    later = INDEX._replace(version=INDEX.version + 1)
    with writing_model(tmp_path / "index", later, {}):
        pass
    with pytest.raises(NormbenchError, match=f"term index .* format version {later.version}"):
        read_manifest(tmp_path / "index", INDEX)
