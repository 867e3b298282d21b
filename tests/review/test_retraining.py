import pytest

import normbench
from normbench.review.decisions import Decision
from normbench.review.retraining import differences, glossary, retrain
from tests.review.opinions import Opinionated

WORDS = [f"{start}{end}" for start in "bcdfg" for end in ("ax", "ex", "ix", "ox")]


def lookup(decisions):
    return normbench.train([made[:2] for made in decisions], method="filter")


def test_every_decision_is_learned_and_the_held_out_ones_tell_gain_and_loss():
    before = normbench.train([(word, f"{word}e") for word in WORDS], method="filter")
    decisions = [Decision(word, f"{word}e", id=number) for number, word in enumerate(WORDS)]
    given = []
    retrained = retrain(before, decisions, lambda made: given.append(made) or lookup(made))
    assert given[-1] == decisions
    unseen = set(WORDS) - {made.original for made in given[0]}
    assert {case.original for case in retrained.lost} == unseen
    assert (len(unseen), retrained.gained, retrained.forgotten) == (5, [], [])
    assert len(retrain(Opinionated(), decisions, lambda _: before).gained) == 5


def test_a_word_decided_in_two_ways_is_not_a_test_and_a_few_are_not_held_out():
    decisions = [Decision("doe", "do", ("a",)), Decision("doe", "doe", ("b",)), Decision("x", "y")]
    retrained = retrain(Opinionated(), decisions, lambda _: Opinionated())
    assert (retrained.held_out, retrained.forgotten) == ([], [("x", "y", "x", "x")])


def test_a_glossary_has_each_pair_once_and_favours_the_commoner_form():
    forms = [("hart", "heart")] * 3 + [("ye", "ye")] + [("ye", "the")] * 5
    expected = [("hart", "heart"), ("ye", "ye"), ("ye", "the"), ("ye", "the")]
    assert glossary(Decision(*pair) for pair in forms) == [[pair] for pair in expected]


def test_a_users_model_keeps_what_it_knew_and_learns_every_decision(tmp_path):
    pairs = [("zorke", "zork"), ("my blippe", "myblip"), ("vpon", "upon"), ("and", "and")] * 2
    normbench.train(pairs).save(tmp_path / "own")
    review = normbench.open_review(tmp_path / "own")
    review.decide("hart", "heart")
    review.decide("vpon", "on")
    retrained = review.retrain()
    retrained.model.save(tmp_path / "new")
    result = normbench.load(tmp_path / "new").normalise("zorke and my blippe vpon hart").text
    assert (result, retrained.forgotten) == ("zork and myblip on heart", [])


def test_what_changes_in_the_open_text_is_counted():
    after = lookup([("loue", "love"), ("hart", "heart"), ("ye", "you")])
    found = differences(Opinionated(), after, "ye loue doe hart, hart", [Decision("ye", "you")])
    assert found == [("hart", "hart", "heart", 2), ("doe", "do", "doe", 1)]


def test_the_public_review_decides_forgets_and_refuses(small_model):
    review = normbench.open_review(small_model)
    with pytest.raises(normbench.NormbenchError, match="no decisions"):
        review.retrain()
    made = review.decide("hart", "heart", text="a chart, my hart")
    assert review.normalise("a chart, my hart").text == "a chart, my heart"
    with pytest.raises(normbench.NormbenchError, match="does not have 'hurt'"):
        review.decide("hurt", "heart", text="my hart")
    assert (review.forget(made), review.decisions()) == (1, [])
