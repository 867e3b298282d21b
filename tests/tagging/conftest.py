import pytest

import normbench
from tests.tagging.samples import GENERAL, NOTES, conllu, two_columns


@pytest.fixture(scope="package")
def source_model(tmp_path_factory):
    path = tmp_path_factory.mktemp("tagger") / "source"
    normbench.train_tagger(GENERAL).save(path)
    return path


@pytest.fixture(scope="package")
def source_tagger(source_model):
    return normbench.load_tagger(source_model)


@pytest.fixture(scope="package")
def old_spelling(tmp_path_factory):
    """A normaliser that knows three old forms."""
    path = tmp_path_factory.mktemp("normaliser") / "model"
    pairs = [("ye", "the"), ("hovs", "house"), ("thetoun", "the town")]
    normbench.train(pairs, method="filter").save(path)
    return path


@pytest.fixture
def write(tmp_path):
    def call(name, text):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return call


@pytest.fixture
def general(write):
    return write("general.conllu", conllu(GENERAL))


@pytest.fixture
def notes(write):
    return write("notes.tsv", two_columns(NOTES))


@pytest.fixture(scope="package", autouse=True)
def _few_frequencies():
    """The English frequency list takes longer to load than all these taggers take to train."""
    with pytest.MonkeyPatch.context() as patch:
        words = {"the": 0.05, "house": 1e-3, "houses": 1e-4, "paint": 1e-4, "painted": 1e-4}
        patch.setattr("normbench.tagging.families.wordfreq_probabilities", lambda _: words)
        yield
