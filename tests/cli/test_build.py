"""`languages build`, on a plug-in whose recipe is small."""

import json

import pytest

SETTINGS = """
format_version = 2
code = "is"
name = "Saga"
[lexicon]
wordfreq = "is"
[build]
datasets = ["icelandic-sagas:Thorsteins"]
hunspell = ["is"]
"""
OLD, MODERN = "Hann var mikill maðr ok svá", "Hann var mikill maður og svo"


@pytest.fixture
def plugin(home):
    folder = home / "languages" / "is"
    folder.mkdir(parents=True)
    (folder / "language.toml").write_text(SETTINGS)
    (folder / "rules.toml").write_text('rules = [{ old = "r", new = "ur", cost = 0.1 }]')
    return folder


def in_force(run):
    rows = json.loads(run("languages", "list", "--json").stdout)
    return next(row for row in rows if row["code"] == "is")


def test_a_built_model_is_what_lang_means(run, refused, upstream, plugin, tmp_path):
    first, second = (run("normalise", "--lang", "is", stdin=OLD) for _ in range(2))
    assert first.stdout == second.stdout != MODERN
    assert "languages build is" in first.stderr
    assert "languages build" not in second.stderr
    assert in_force(run)["model"] == "rules"

    built = run("languages", "build", "is")
    assert "Licence: Public domain" in built.stderr
    after = run("normalise", "--lang", "is", stdin=OLD)
    assert (after.stdout, "--rules-only" in after.stderr) == (MODERN, True)
    assert run("normalise", "--lang", "is", "--rules-only", stdin=OLD).stdout == first.stdout
    assert in_force(run)["model"] == "built"
    assert in_force(run)["data"][1]["licence"] == "CC BY-SA 3.0"

    (tmp_path / "own.tsv").write_text("mikill\tstór\n", encoding="utf-8")
    run("train", "--train", tmp_path / "own.tsv", "--lang", "is", "-o", tmp_path / "own")
    refined = run("normalise", "--model", tmp_path / "own", stdin=f"{OLD}\n\nmikill")
    assert refined.stdout.endswith("maður og svo\n\nstór")

    next(plugin.parents[1].glob("built/*/lexicon.npz")).write_bytes(b"")
    assert "languages build is` replaces it" in refused("normalise", "--lang", "is", stdin=OLD)


def test_a_build_without_its_data_says_so_and_leaves_the_rules(run, refused, plugin):
    assert "NORMBENCH_OFFLINE" in refused("languages", "build", "is")
    assert in_force(run)["model"] == "rules"


def test_every_language_is_checked_before_any_is_built(refused, plugin):
    (plugin / "language.toml").write_text(SETTINGS.partition("[build]")[0])
    assert "names no public data" in refused("languages", "build", "en", "is")
