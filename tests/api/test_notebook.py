"""Using a model from a notebook or a script."""

import copy
import pickle
from pathlib import Path

import pytest

import normbench
from tests.evaluation.invented import sentences


class Shouting(normbench.WordNormaliser):
    def learn(self, data): ...
    def write(self, folder): ...
    def read(self, folder): ...
    def propose_words(self, words, limit):
        return [[normbench.Candidate(f"{word}!", 1.0)] for word in words]


@pytest.mark.parametrize("method", ["filter+levenshtein", "smt", "hybrid"])
def test_a_pickled_model_gives_the_same_results(method):
    model = normbench.train(sentences(60), method=method)
    text = "wadhe wuko dhasowa liwudhe"
    twice = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(model))))
    assert twice.normalise(text) == model.normalise(text)
    assert model.normalise(text).changes


def test_a_pickled_cleaner_keeps_its_settings():
    cleaner = normbench.train_clinical("en", abbreviations={"xcz": "xanthochromia"}, starter=False)
    assert pickle.loads(pickle.dumps(cleaner)).normalise("has xcz").text == "has xanthochromia"
    cleaner.expand = False
    assert pickle.loads(pickle.dumps(cleaner)).normalise("has xcz").text == "has xcz"


def test_a_class_of_the_users_own_pickles_as_any_object_does():
    model = Shouting().fit(normbench.TrainingData())
    assert pickle.loads(pickle.dumps(model)).normalise("so").text == "so!"


def test_a_shallow_copy_shares_what_was_learned():
    model = normbench.train({"vp": "up"}, method="filter")
    assert all(vars(copy.copy(model))[name] is value for name, value in vars(model).items())


def test_a_language_in_place_of_a_model_names_the_way_to_its_model():
    with pytest.raises(normbench.NormbenchError, match=r'load\(lang="en"\)'):
        normbench.load("en")


def test_a_result_shows_its_changes_as_a_table():
    shown = normbench.train({"vp": "up"}, method="filter").normalise("<b> vp")._repr_html_()
    assert "&lt;b&gt; up" in shown
    assert "<td>vp</td><td>up</td>" in shown


def test_the_citation_names_this_version():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {normbench.__version__}\n" in citation


def test_spellings_and_a_concordance_are_shown_as_tables_of_bounded_length(small_model, tmp_path):
    (text := tmp_path / "a.txt").write_text("my loue & I\n" * 250)
    spellings = normbench.spellings(small_model, text)._repr_html_()
    assert "<td>loue</td><td>love</td><td>250</td>" in spellings
    lines = normbench.search(small_model, text, "love")._repr_html_()
    assert lines.count("&amp; I") == 200
    assert "The first 200 of 250 rows" in lines
