import pytest

import normbench
from normbench.core.errors import NormbenchError
from normbench.languages.clinical_profile import Profile
from normbench.languages.registry import load_language

DUTCH = {
    "language.toml": 'format_version = 1\ncode = "nl-test"\nname = "Dutch"\n',
    "clinical/profile.toml": """
        format_version = 1
        vowels = "aeiouy"
        negations = "geen niet"
        sides = "links rechts"
        units = "mg ml"
        opposites = ["hyper hypo"]
    """,
    "clinical/abbreviations.tsv": "abbreviation\tsense\nvg\tvoorgeschiedenis\n",
    "clinical/words.txt": "koorts\nhypertensie\nlongontsteking\nvoorgeschiedenis\n",
}


@pytest.fixture
def dutch(tmp_path):
    (tmp_path / "nl" / "clinical").mkdir(parents=True)
    for name, text in DUTCH.items():
        (tmp_path / "nl" / name).write_text(text, encoding="utf-8")
    return tmp_path / "nl"


def test_a_clinical_language_is_data_alone(dutch):
    cleaned = normbench.train_clinical(dutch).normalise("vg longontsteking, geen hypotensie")
    assert cleaned.text == "voorgeschiedenis longontsteking, geen hypotensie"


def test_a_newer_profile_is_refused_by_name(dutch):
    (dutch / "clinical" / "profile.toml").write_text("format_version = 99\nnew_key = 1\n")
    with pytest.raises(NormbenchError, match=r"profile\.toml has format version 99"):
        Profile.of(load_language(dutch))


@pytest.mark.parametrize(
    ("code", "word", "other", "opposed"),
    [
        ("en", "dysphasia", "dysphagia", True),
        ("en", "afebrile", "febrile", True),
        ("en", "hypertention", "hypertension", False),
        ("hu", "hipertónia", "hipotónia", True),
        ("sv", "bradykardi", "takykardi", True),
    ],
)
def test_opposed_words(code, word, other, opposed):
    assert Profile.of(load_language(code)).are_opposed(word, other) is opposed
