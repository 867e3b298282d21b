import pytest

import normbench


def test_the_most_frequent_form_wins_whatever_its_case():
    pairs = [("then", "then"), ("Then", "Than"), ("then", "than")]
    (candidates,) = normbench.train(pairs, method="filter").candidates(["then"])
    assert [candidate.form for candidate in candidates] == ["than", "then"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_tie_goes_to_the_commoner_word_in_any_order(order):
    pairs = [("hart", "hart"), ("hart", "heart"), ("herte", "heart")]
    assert normbench.train(pairs[::order], method="filter").normalise("hart").text == "heart"


def test_unseen_words_and_dev_pairs_are_left_alone():
    model = normbench.train([("loue", "love")], dev=[("vp", "up")], method="filter")
    assert model.normalise("loue doue vp").text == "love doue vp"
