import pytest

import normbench

PAIRS = [
    *[[("to day", "today"), ("my selfe", "myself"), ("my self", "myself")]] * 3,
    *[[("in", "in"), ("to", "to"), ("it", "it")]] * 5,
    [("in to", "into"), ("ſelfe", "self"), ("browne", "brown")],
]


@pytest.fixture(scope="module")
def model():
    return normbench.train(PAIRS)


def test_a_join_spans_its_words_and_the_space_between(model):
    (change,) = model.normalise("it, To  day").changes
    assert (change.start, change.end, change.replacement, change.kind) == (4, 11, "Today", "join")


def test_a_new_spelling_joins_by_its_modern_forms(model):
    assert model.normalise("my ſelfe").text == "myself"


@pytest.mark.parametrize("text", ["in to it", "to, day", "to\nday"])
def test_words_that_are_mostly_apart_or_not_neighbours_stay_apart(model, text):
    assert model.normalise(text).text == text


def test_given_tokens_are_never_joined(model):
    assert model.normalise_tokens([["to", "day"]]) == [["to", "day"]]


@pytest.mark.parametrize("options", [{"keep": ["day"]}, {"min_confidence": 0.99}])
def test_the_user_can_prevent_a_join(model, options):
    assert model.normalise("to day", **options).text == "to day"


def test_a_replaced_word_is_not_joined_away(model):
    assert model.normalise("to day", replace={"day": "dawn"}).text == "to dawn"


def test_a_kept_phrase_counts_only_as_a_whole(model):
    assert model.normalise("Mr. Browne, browne", keep=["Mr. Browne"]).text == "Mr. Browne, brown"


def test_a_phrase_can_be_replaced(model):
    assert model.normalise("In to it", replace={"in to": "into"}).text == "Into it"


def test_a_chain_joins_as_its_hybrid_does(tmp_path):
    normbench.train(PAIRS, method="filter+hybrid").save(tmp_path / "model")
    assert normbench.load(tmp_path / "model").normalise("to day").text == "today"
