from pathlib import Path

import pytest

import normbench


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).with_name("samples")


@pytest.fixture(scope="session")
def index(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("terms") / "index"
    normbench.build_index(samples / "vocabulary.tsv", path)
    return path


@pytest.fixture
def terminology(index, home):
    return normbench.open_index(index)


@pytest.fixture(scope="session")
def extractor_folder(samples, index, tmp_path_factory):
    path = tmp_path_factory.mktemp("terms") / "model"
    normbench.train_extractor(samples / "notes.pubtator", index=index).save(path)
    return path


@pytest.fixture(scope="session")
def extractor(extractor_folder):
    return normbench.load_extractor(extractor_folder)


@pytest.fixture
def written(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return write
