import shutil

import pytest

import normbench
from normbench.languages.registry import language_codes, load_language

ENTRY_POINT = "[normbench.languages]\ntoy = addon\n"


def test_the_shipped_languages():
    assert language_codes() == ["de", "en", "es", "fr", "hu", "is", "pt", "sl", "sv"]


@pytest.mark.parametrize(
    ("code", "old", "modern"),
    [
        ("de", "vnſer", "unser"),
        ("en", "vnto", "unto"),
        ("es", "quaderno", "cuaderno"),
        ("fr", "faisoit", "faisait"),
        ("hu", "vagÿok", "vagyok"),
        ("is", "hafdi", "hafði"),
        ("pt", "aquelle", "aquele"),
        ("sl", "zhlovek", "človek"),
        ("sv", "medh", "med"),
    ],
)
def test_each_works_with_no_pairs(code, old, modern):
    assert normbench.train(method="levenshtein", lang=code).normalise(old).text == modern


def test_an_unknown_language_lists_the_known():
    with pytest.raises(normbench.NormbenchError, match=r"'swe'.*sl, sv.*languages new"):
        load_language("swe")


def test_a_users_plugin_overrides_a_shipped_one(plugin, home):
    shutil.copytree(plugin, home / "languages" / "sv")
    assert load_language("sv").name == "Toy"


def test_a_package_adds_a_language_by_entry_point(plugin, install_package):
    install_package(ENTRY_POINT, {file.name: file.read_text("utf-8") for file in plugin.iterdir()})
    assert normbench.train(method="levenshtein", lang="toy").normalise("vnder").text == "under"


def test_a_broken_package_spoils_only_its_own_language(install_package):
    install_package(ENTRY_POINT, {"__init__.py": "raise ImportError('half installed')"})
    with pytest.raises(normbench.NormbenchError, match=r"'toy'.*half installed"):
        load_language("toy")
    assert load_language("sv").name == "Swedish"
