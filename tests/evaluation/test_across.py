"""Several datasets at once: their languages, the matrix, and clinical data."""

import json

import pytest

from normbench import NormbenchError, compare, compare_all, evaluate, render
from normbench.corpora.corpus import Corpus
from normbench.evaluation.cells import Cell
from tests.evaluation.invented import save_splits, sentences

QUICK = {"methods": ["identity", "filter"], "resamples": 1000}
PRINT = Corpus("print", [[("vp", "up"), ("it", "it")]] * 12, test=[[("vp", "up")]] * 12)
HAND = Corpus("hand", [[("vpp", "up")]] * 12, test=[[("vpp", "up"), ("it", "it")]] * 12)


def test_the_matrix_trains_each_method_once_on_each_dataset(monkeypatch):
    trained, run = [], Cell.run

    def counted(cell, tests):
        trained.append(cell.label)
        return run(cell, tests)

    monkeypatch.setattr(Cell, "run", counted)
    comparisons = list(compare_all([PRINT, HAND], cross=True, **QUICK))
    assert trained == ["print, identity", "print, filter", "hand, identity", "hand, filter"]
    rows = json.loads(render(comparisons, "json"))
    assert {
        (row["train_dataset"], row["test_dataset"]): row["accuracy"]
        for row in rows
        if row["method"] == "filter"
    } == {("print", "print"): 1, ("print", "hand"): 0.5, ("hand", "print"): 0, ("hand", "hand"): 1}
    assert "| filter, print | **100.00**\\* | 50.00= |" in render(comparisons, "markdown")
    assert "Across datasets" in render(comparisons, "html")


def test_the_matrix_never_crosses_languages(refused, tmp_path):
    one, other = save_splits(tmp_path / "one"), save_splits(tmp_path / "other", seed=1)
    assert "one language" in refused("compare", f"nl={one}", f"da={other}", "--cross")


def test_each_dataset_keeps_its_own_language(caplog, tmp_path):
    german = Corpus("herbal", sentences(30), language="de")
    folder = save_splits(tmp_path / "letters")
    found = compare_all([german, folder, f"nl={folder}"], lang="sv", **QUICK)
    assert [comparison.language for comparison in found] == ["de", "sv", "nl"]
    assert "herbal is in 'de', so --lang sv does not apply" in caplog.text


def test_a_dataset_given_as_the_test_is_tested_on_its_test_split():
    comparison = compare(PRINT, test=HAND, **QUICK)
    assert (comparison.corpus.name, comparison.corpus.test) == ("print → hand", HAND.test)
    with pytest.raises(NormbenchError, match="one language"):
        compare(
            Corpus("a", PRINT.train, language="de"), test=Corpus("b", test=HAND.test, language="sv")
        )


def test_an_expansion_is_right_in_any_number_and_the_notes_own_abbreviations_are_free():
    gold = [
        ("pts", "patients"),
        ("dz", "disease"),
        ("mg", "mg"),
        ("at", "at"),
        ("extrem", "extremity"),
    ]
    corpus = Corpus("notes", [gold], test=[gold], expansions=True, unjudged=frozenset({"mg"}))
    scores = evaluate(corpus, ["Patient", "dozen", "milligrams", "atrium", "extrem"])
    assert (scores.fixed, scores.botched, scores.kept, scores.spoiled) == (1, 1, 1, 1)
    assert scores.missed == 1


def test_the_clinical_methods_learn_from_the_given_notes_and_inventory(tmp_path):
    (tmp_path / "notes.txt").write_text("the patient has xanthochromia today\n" * 30)
    (tmp_path / "senses.tsv").write_text("xcz\txanthochromia\n")
    pairs = Corpus("ward", [[("a", "a")]], test=[[("has", "has"), ("xcz", "xanthochromia")]])
    comparison = compare(
        pairs,
        methods=["filter", "clinical"],
        lang="en",
        corpus=tmp_path / "notes.txt",
        abbreviations=tmp_path / "senses.tsv",
    )
    assert [row["accuracy"] for row in comparison.to_dicts()] == [0.5, 1]
    assert "|notes=" in comparison.results[1].scores.signature


def test_published_figures_stand_beside_ours_only_under_their_protocol(caplog):
    swedish = Corpus("swedish-gaw", PRINT.train, test=PRINT.test)
    own = compare(swedish, protocol="pettersson2014", **QUICK)
    table = render(own, "markdown", tables=["published"])
    assert "| filter | 100.0 | 86.2 | +13.8 | filter, Pettersson et al. 2014 |" in table
    assert "Table 6" in table
    rows = json.loads(render(own, "json", published=True))
    assert [row["published_accuracy"] for row in rows] == [0.646, 0.862]
    assert "86.2" not in render(compare(swedish, **QUICK), published=True)
    assert "--protocol pettersson2014" in caplog.text


def test_notes_that_no_method_would_read_are_refused():
    with pytest.raises(NormbenchError, match="serve clinical methods"):
        compare(PRINT, corpus="notes.txt", **QUICK)
