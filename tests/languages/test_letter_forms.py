import pytest

from normbench.core.changes import Change
from normbench.languages.letter_forms import LetterForms
from normbench.languages.registry import load_language


def as_a_name(language, written, proposed):
    change = Change(0, len(written), written, proposed, "spelling", 0.9)
    kept = LetterForms.of(load_language(language)).restricted(change)
    return kept.replacement if kept else written


@pytest.mark.parametrize(
    ("language", "written", "proposed", "name"),
    [
        (None, "Iames", "James", "James"),
        (None, "Mor", "More", "Mor"),
        (None, "Dauies", "Davis", "Davies"),
        (None, "Louis", "Loves", "Louis"),
        (None, "Iuuenall", "Juvenal", "Juvenall"),
        (None, "IVLIVS", "JULIUS", "JULIUS"),
        (None, "VVilliam", "William", "William"),
        ("en", "Iſabell", "Isabel", "Isabell"),
        ("en", "Cliﬀorde", "Clifford", "Clifforde"),
        ("en", "Smythe", "Smith", "Smythe"),
        ("en", "Lōdō", "London", "London"),
        ("en", "Þomas", "Thomas", "Thomas"),
        ("de", "Meyer", "Meier", "Meyer"),
        ("de", "Muͤnſterr", "Münster", "Münsterr"),
        ("sl", "Preſhern", "Prešeren", "Prešern"),
    ],
)
def test_a_name_takes_letter_forms_and_nothing_else(language, written, proposed, name):
    assert as_a_name(language, written, proposed) == name


def test_a_plug_in_has_the_forms_that_its_rules_name(tmp_path):
    (tmp_path / "language.toml").write_text(
        'format_version = 1\ncode = "xx"\nname = "X"\nalphabet = "абвгдежзиклмнопрст"', "utf-8"
    )
    (tmp_path / "rules.toml").write_text(
        'rules = [{old = "ѣ", new = "е", cost = 0.02}, {old = "о", new = "а", cost = 0.02}]',
        "utf-8",
    )
    assert as_a_name(tmp_path, "Бѣлов", "Белав") == "Белов"
    assert as_a_name(tmp_path, "Iames", "James") == "Iames"
