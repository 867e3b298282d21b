import pytest

import normbench

ENTRY_POINT = "[normbench.normalisers]\nlong-s = addon:LongS\n"
METHOD = """
    import normbench

    class LongS(normbench.WordNormaliser):
        def __init__(self, *, letter="s"):
            self.letter = letter

        def propose_words(self, words, limit):
            return [
                [normbench.Candidate(word.replace("ſ", self.letter), 1.0)] if "ſ" in word else []
                for word in words
            ]

        def learn(self, data): ...
        def write(self, folder): ...
        def read(self, folder): ...
"""


def test_another_packages_method_chains_saves_and_compares(install_package, tmp_path):
    install_package(ENTRY_POINT, {"__init__.py": METHOD})
    pairs = [("loue", "love")]
    normbench.train(pairs, method="filter+long-s", letter="z").save(tmp_path / "model")
    assert normbench.load(tmp_path / "model").normalise("Loue ſo").text == "Love zo"
    (row,) = normbench.compare(pairs, test=[("ſo", "so")], methods=["long-s"]).to_dicts()
    assert (row["method"], row["accuracy"]) == ("long-s", 1)


@pytest.mark.parametrize(
    ("source", "message"),
    [("", "cannot be loaded"), ("import absent", "cannot be loaded"), ("LongS = 1", "subclass")],
)
def test_a_broken_entry_point_is_named(install_package, source, message):
    install_package(ENTRY_POINT, {"__init__.py": source})
    with pytest.raises(normbench.NormbenchError, match=f"'long-s'.*{message}"):
        normbench.train(method="long-s")


def test_an_unknown_method_gets_a_guess():
    with pytest.raises(normbench.NormbenchError, match="Did you mean 'levenshtein'"):
        normbench.train(method="filter+levenstein")


def test_a_setting_that_no_part_has_is_refused():
    with pytest.raises(normbench.NormbenchError, match="threshold"):
        normbench.train([("loue", "love")], method="filter", threshold=1)
