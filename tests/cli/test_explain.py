import json

import pytest

import normbench


@pytest.fixture(scope="module")
def model(english_sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    normbench.train(english_sample, method="smt").save(folder)
    return folder


def test_an_unseen_word_shows_its_features(run, model):
    heading, _, best, *others = run("explain", "Vnfit", "--model", model).stdout.splitlines()
    assert "transducer cost" in heading
    assert best.startswith("Unfit ")
    assert others


def test_a_seen_word_shows_its_count(run, model):
    (candidate,) = json.loads(run("explain", "wch", "--model", model, "--json").stdout)[
        "candidates"
    ]
    assert (candidate["form"], candidate["evidence"]) == ("which", {"times seen": 1})


def test_a_language_alone_explains_by_its_rules(run):
    heading, _, best, *_ = run("explain", "zhlovek", "--lang", "sl").stdout.splitlines()
    assert "rule distance" in heading
    assert best.startswith("človek ")


def test_it_needs_a_model_or_a_language(refused):
    assert "--model" in refused("explain", "loue")
