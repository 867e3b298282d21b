"""What the methods and their chains all promise."""

import math

import pytest

import normbench

METHODS = ["filter", "levenshtein", "smt", "filter+levenshtein", "filter+smt", "hybrid"]


@pytest.fixture(scope="module", params=METHODS)
def model(request, english_sample):
    return normbench.train(english_sample, method=request.param)


@pytest.mark.parametrize(
    ("old", "modern"),
    [
        ("Haue, (and hee)  vpon.", "Have, (and he)  upon."),
        ("Vpon VPON vpon", "Upon UPON upon"),
        ("1611, 3.5 -- § 12b?!", "1611, 3.5 -- § 12b?!"),
        ("Henry VIII, II vp", "Henry VIII, II up"),
        ("haue☿ λόγος 文字", "have☿ λόγος 文字"),
        ("\thaue\r\n\n", "\thave\r\n\n"),
        ("", ""),
    ],
)
def test_only_spelling_changes(model, old, modern):
    assert model.normalise(old).text == modern


@pytest.mark.parametrize("method", METHODS)
def test_one_word_may_become_several(method):
    model = normbench.train([("shalbe", "shall be")], method=method, lexicons=[["it"]])
    (change,) = model.normalise("it Shalbe").changes
    assert (change.start, change.end, change.kind) == (3, 9, "split")
    assert change.replacement == "Shall be"


def test_candidates_are_ranked_and_distinct(model):
    for candidates in model.candidates(["haue", "heauie", "zzz", ","], limit=4):
        forms, confidences = zip(*candidates, strict=True)
        assert len(set(forms)) == len(forms) <= 4
        assert list(confidences) == sorted(confidences, reverse=True)
        assert 0 <= confidences[-1] <= confidences[0] <= 1


def test_a_saved_and_moved_model_gives_the_same_candidates(model, tmp_path):
    model.save(tmp_path / "saved")
    loaded = normbench.load((tmp_path / "saved").rename(tmp_path / "moved"))
    words = ["Haue", "heauie", "riuers", "shalbe", "zzz"]
    assert loaded.candidates(words) == model.candidates(words)
    assert (loaded.name, loaded.settings) == (model.name, model.settings)


@pytest.mark.parametrize("method", METHODS)
def test_two_pairs_are_enough(method):
    model = normbench.train([("loue", "love"), ("vp", "up")], method=method)
    assert model.normalise("loue vp").text == "love up"
    ranked = model.candidates(["doue", "x"])
    assert all(math.isfinite(candidate.confidence) for row in ranked for candidate in row)


@pytest.mark.parametrize("method", ["filter", "smt", "filter+levenshtein", "hybrid"])
def test_signs_and_other_tools_special_characters_are_learned(method):
    pairs = [("&", "and"), ("wt", "without"), ("a_b", "ab"), ("c|d", "c[d"), ("e\\f", "e f")]
    old, modern = map(list, zip(*pairs, strict=True))
    assert normbench.train(pairs, method=method).normalise_tokens([old]) == [modern]


@pytest.mark.parametrize("method", ["filter", "smt"])
def test_methods_that_need_pairs_say_so(method):
    with pytest.raises(normbench.NormbenchError, match="learns from pairs"):
        normbench.train(method=method, lexicons=[["love"]])


def test_identity_changes_nothing(english_sample, tmp_path):
    normbench.train(english_sample, method="identity").save(tmp_path / "model")
    assert normbench.load(tmp_path / "model").normalise("Haue vpon").changes == ()


def test_empty_and_over_long_tokens_pass_through(model):
    tokens = ["", " ", "haue" * 50_000]
    assert model.normalise_tokens([tokens, []]) == [tokens, []]
