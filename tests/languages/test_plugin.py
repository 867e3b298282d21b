import shutil

import pytest

import normbench
from normbench.fst.edit import Edit
from normbench.languages.plugin import read_plugin


def test_the_stored_plugin_loads(plugin):
    language = read_plugin(plugin)
    assert language.rules == (
        Edit("v", "u", 0.1, "^", "[^aeiou]"),
        Edit("y", "i", 0.2),
        Edit("ij", "i", 0.2),
        Edit("l", "ll", 0.3),
        Edit("nn", "n", 0.3),
    )
    tokens = language.tokeniser.split("d'hill-side ⁊c")
    assert [token.text for token in tokens] == ["d'", "hill-side", "⁊c"]
    assert language.casing.fold("Iİ") == "ıi"
    assert (language.code, language.benchmarks) == ("toy", ("english-kjv1611",))


def test_a_model_carries_its_plugin(plugin, tmp_path):
    normbench.train(method="levenshtein", lang=plugin).save(tmp_path / "model")
    shutil.rmtree(plugin)
    model = normbench.load(tmp_path / "model")
    assert model.normalise("Vnnder ⁊ hyl").text == "Under and hill"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_load(plugin, encoding):
    expected = read_plugin(plugin)
    for file in plugin.glob("*.toml"):
        file.write_text(file.read_text("utf-8"), encoding, newline="\r\n")
    assert read_plugin(plugin) == expected


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("language.toml", "format_version = 1", "format_version = 9", "version 9.*Upgrade"),
        ("language.toml", "format_version = 1", "format_version = 0", "from 1 up"),
        ("language.toml", 'name = "Toy"', "", "'name' is missing"),
        ("language.toml", 'name = "Toy"', "name = Toy", "not valid TOML.*line 4"),
        ("language.toml", "compounds", "compound", "Did you mean 'compounds'"),
        ("language.toml", "true", '"yes"', "must be true or false"),
        ("language.toml", '"I" =', '"II" =', "single letters"),
        ("rules.toml", "cost = 0.2", "cost = 2", "rule 2: the cost is 2"),
        ("rules.toml", ", cost = 0.2", "", "rule 2: 'cost' is missing"),
        ("rules.toml", "[^aeiou]", "[^aeiou", "rule 1: 'right' is no regular expression"),
        ("rules.toml", 'new = "u"', 'new = "v"', "rule 1 changes nothing"),
        ("rules.toml", 'double = "l", ', 'old = "l", ', "rule 3: 'new' is missing"),
    ],
)
def test_a_fault_is_reported_with_its_place(plugin, name, old, new, message):
    file = plugin / name
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(normbench.NormbenchError, match=f"{name}.*{message}"):
        read_plugin(plugin)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ('{ ending = "s", odds = 0 }', "ending 1: give odds above 0"),
        ('{ ending = "s" }', "ending 1: 'odds' is missing"),
        ('{ ending = "s", odds = 2, before = "(" }', "'before' is no regular expression"),
    ],
)
def test_a_faulty_rule_for_an_ending_is_named(plugin, rule, message):
    (plugin / "rules.toml").write_text(f"endings = [{rule}]", encoding="utf-8")
    with pytest.raises(normbench.NormbenchError, match=message):
        read_plugin(plugin)
