import json
from pathlib import Path

import pytest

import normbench


@pytest.fixture
def new_plugin(run):
    return Path(run("languages", "new", "xx", "--name", 'The "X" tongue').stdout.strip())


def test_a_new_language_is_valid_listed_and_usable(run, new_plugin, home):
    assert new_plugin.is_relative_to(home)
    checked = run("languages", "check", "xx")
    assert 'valid. The "X" tongue' in checked.stdout
    assert "The lexicon is empty" in checked.stderr
    assert "xx" in [row["code"] for row in json.loads(run("languages", "list", "--json").stdout)]
    (new_plugin / "words.txt").write_text("sister\n")
    assert normbench.train(method="levenshtein", lang="xx").normalise("ſiſter").text == "sister"


def test_a_language_that_wordfreq_has_starts_with_its_words(run, tmp_path):
    run("languages", "new", "lv", "-o", tmp_path / "latvian")
    model = normbench.train(method="levenshtein", lang=tmp_path / "latvian")
    assert model.normalise("walodas").text == "valodas"


@pytest.mark.parametrize(
    ("code", "cause"), [("sv", "would hide it"), ("xx", "already exists"), ("a/b", "cannot be")]
)
def test_new_replaces_nothing(refused, new_plugin, code, cause):
    assert cause in refused("languages", "new", code)
    assert list(new_plugin.parent.iterdir()) == [new_plugin]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("benchmarks = []", 'benchmarks = ["absent"]', "Unknown benchmark 'absent'"),
        ('# wordfreq = "en"', 'wordfreq = "xx"', "Unknown wordfreq language"),
        ("words.txt", "absent.txt", "absent.txt"),
        ("alphabet =", "alfabet =", "Did you mean 'alphabet'"),
    ],
)
def test_check_finds_faults(refused, new_plugin, old, new, cause):
    settings = new_plugin / "language.toml"
    settings.write_text(settings.read_text("utf-8").replace(old, new), "utf-8")
    assert cause in refused("languages", "check", new_plugin)


def test_list_passes_over_a_broken_plugin(run, new_plugin):
    (new_plugin / "rules.toml").write_text("rules = [")
    outcome = run("languages", "list")
    assert "Swedish" in outcome.stdout
    assert "Skipping 'xx'" in outcome.stderr
