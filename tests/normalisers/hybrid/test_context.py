"""Invented text in which only context can tell two forms of a word apart."""

import random

import pytest

import normbench
from normbench.normalisers.hybrid import memory

NOUNS = ["horse", "house", "king", "ship", "field", "river", "stone", "bread"]


def sentence(chance):
    noun, other = chance.sample(NOUNS, 2)
    if chance.random() < 0.5:
        words = [(noun, noun), ("bigger", "bigger"), ("then", "than"), (other, other)]
    else:
        words = [(noun, noun), ("and", "and"), ("then", "then"), (other, other)]
    # Nothing tells these apart: one form is right three times in four.
    return [*words, ("deere", "dear" if chance.random() < 0.75 else "deer")]


@pytest.fixture(scope="module")
def text():
    chance = random.Random(1)
    return [sentence(chance) for _ in range(1500)]


@pytest.fixture(scope="module")
def model(text):
    return normbench.train(text)


def test_neighbours_choose_between_the_forms_of_a_word(model):
    result = model.normalise("king bigger then ship\nking and then ship")
    assert result.text == "king bigger than ship\nking and then ship"
    assert result.changes[0].alternatives == ("then",)


def test_a_writers_habit_is_read_from_distant_words():
    def letter(mark, form):
        return [(mark, mark), *[("x", "x")] * 4, ("hann", form), *[("x", "x")] * 4]

    model = normbench.train([letter("north", "han"), letter("south", "hon")] * 300)
    results = model.normalise_texts(["north x x x x hann x x", "south x x x x hann x x"])
    assert [result.changes[0].replacement for result in results] == ["han", "hon"]


def test_the_age_of_a_passage_is_read_from_beyond_its_sentence():
    def book(chance, is_old):
        """Only the other sentences show the age, and with it what the doubtful word stands for."""
        sentences = []
        for _ in range(100):
            nouns = chance.sample(NOUNS, 6)
            sentences.append([(noun + "y" * is_old, noun) for noun in nouns])
            sentences.append([("x", "x"), ("deere", "deer" if is_old else "dear"), ("x", "x")])
        return sentences

    chance = random.Random(1)
    model = normbench.train([s for number in range(20) for s in book(chance, number % 2)])
    for is_old, form in enumerate(["dear", "deer"]):
        results = model.normalise_tokens([[old for old, _ in s] for s in book(chance, is_old)])
        assert {sentence[1] for sentence in results[41:160:2]} == {form}


def test_confidence_is_the_chance_of_being_right(model):
    certain, doubtful = model.normalise("king bigger then ship deere").changes
    assert certain.confidence > 0.95
    assert doubtful.confidence == pytest.approx(0.75, abs=0.1)
    sure = model.normalise("king bigger then ship deere", min_confidence=0.9)
    assert sure.text == "king bigger than ship deere"


def test_dev_data_that_disagrees_lowers_confidence_but_changes_no_result(text, model):
    dev = [[*words[:-1], ("deere", "deer")] for words in text[:200]]
    (before,), (after,) = (
        m.normalise("and then ship deere").changes for m in (model, normbench.train(text, dev=dev))
    )
    assert after.replacement == before.replacement
    assert after.confidence < before.confidence - 0.2


def test_results_do_not_depend_on_batches_or_on_what_is_remembered(model, monkeypatch):
    lines = ["kinge bigger then shippe", "deere", "", "horſe and then riuer , deere"]
    together = model.normalise_texts(lines)
    monkeypatch.setattr(memory, "_CAPACITY", 3)
    assert [model.normalise(line) for line in lines * 2] == together * 2


def test_two_threads_train_the_same_model_as_one(text, tmp_path, monkeypatch):
    manifests = []
    for threads in "12":
        monkeypatch.setenv("NORMBENCH_THREADS", threads)
        normbench.train(text[:400]).save(tmp_path / threads)
        manifests.append((tmp_path / threads / "manifest.json").read_bytes())
    assert manifests[0] == manifests[1]


def test_explain_says_what_each_source_said():
    pairs = [("loue", "love"), ("haue", "have"), ("giue", "give")]
    model = normbench.train(pairs, lexicons=[["dove", "done"]])
    (best, said), *_ = model.explain("doue")
    assert best.form == "dove"
    assert {"smt rank", "levenshtein rank", "transducer cost"} <= said.keys()
    assert "filter rank" not in said
    assert model.explain("loue")[0][1]["times seen"] == 1
