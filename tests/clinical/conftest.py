"""The notes of these tests are model-written."""

from pathlib import Path

import pytest

import normbench

NOTES = Path(__file__).with_name("notes.txt")


@pytest.fixture(scope="session")
def notes_file(tmp_path_factory):
    """The sample notes several times over, as the phrases of real notes recur."""
    path = tmp_path_factory.mktemp("notes") / "notes.txt"
    path.write_text(NOTES.read_text(encoding="utf-8") * 5, encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def model(notes_file, tmp_path_factory):
    """A saved English cleaner: the starter lists and the sample notes."""
    path = tmp_path_factory.mktemp("models") / "en"
    normbench.train_clinical("en", corpus=notes_file).save(path)
    return path


@pytest.fixture(scope="session")
def cleaner(model):
    return normbench.load_clinical(model, decisions=False)


@pytest.fixture(scope="session")
def clean(cleaner):
    return lambda text: cleaner.normalise(text).text


@pytest.fixture(scope="session")
def small_english(tmp_path_factory):
    """English without its word frequencies and dictionary, which trains in an instant."""
    folder = tmp_path_factory.mktemp("plugin")
    shipped = Path(normbench.__file__).parent / "languages" / "data" / "en" / "clinical"
    (folder / "language.toml").write_text(
        'format_version = 1\ncode = "en"\nname = "English"\n'
        'alphabet = "abcdefghijklmnopqrstuvwxyz"\n'
    )
    (folder / "clinical").mkdir()
    profile = (shipped / "profile.toml").read_text(encoding="utf-8").partition("[public]")[0]
    (folder / "clinical" / "profile.toml").write_text(
        profile.replace('dictionary = "en/en_US"', ""), encoding="utf-8"
    )
    return folder


@pytest.fixture(scope="session")
def train_small(small_english, notes_file):
    """Trains on the sample notes, with their words as the lexicon."""
    words = set(
        NOTES.read_text(encoding="utf-8").lower().replace(".", " ").replace(",", " ").split()
    )

    def train(**given):
        given = {"corpus": notes_file, "lexicons": [words - {"bp", "htn", "chf"}], **given}
        return normbench.train_clinical(small_english, **given)

    return train
