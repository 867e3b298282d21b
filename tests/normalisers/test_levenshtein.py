import pytest

import normbench


def normalise(text, lexicon, pairs=None, **settings):
    model = normbench.train(pairs, method="levenshtein", lexicons=[lexicon], **settings)
    return model.normalise(text).text


def test_a_word_list_alone_is_enough():
    assert normalise("Loue love loooove", ["love", "up"]) == "Love love loooove"


def test_a_phrase_of_the_lexicon_makes_one_word_several():
    assert normalise("Noone", ["no one"]) == "No one"


def test_ties_go_by_frequency_and_then_by_spelling():
    assert normalise("lole", {"lose": 1, "love": 9}) == "love"
    assert normalise("lole", ["love", "lose"]) == normalise("lole", ["lose", "love"]) == "lose"


def test_learned_weights_outweigh_frequency():
    pairs = [("haue", "have"), ("saue", "save")]
    assert normalise("loue", {"lose": 9, "love": 1}, pairs) == "love"


def test_the_threshold_comes_from_the_dev_pairs_unless_given():
    pairs, far = [("haue", "have")], [("abcd", "wxyz")]
    assert normalise("kinngge", ["king"], pairs) == "kinngge"
    assert normalise("kinngge", ["king"], pairs, dev=far) == "king"
    assert normalise("kinngge", ["king"], pairs, dev=far, threshold=1) == "kinngge"


@pytest.mark.parametrize(("compounds", "result"), [(True, "kyrkogård"), (False, "kyrckogård")])
def test_compounds_are_built_from_their_parts(compounds, result):
    lexicon = {"kyrko": 50, "gård": 50}
    assert normalise("kyrckogård", lexicon | {"och": 9}, compounds=compounds, threshold=2) == result


def test_a_spelling_that_training_always_changes_is_no_modern_word():
    assert normalise("olde", ["olde", "old"], [("olde", "old")] * 2) == "old"


def test_a_languages_rules_can_be_turned_off():
    assert normalise("zhlovek", ["človek"], lang="sl", rules=False) == "zhlovek"


def test_nothing_to_aim_at_is_refused():
    with pytest.raises(normbench.NormbenchError, match="needs modern words"):
        normbench.train(method="levenshtein")


@pytest.mark.parametrize("threshold", [-1, 11, float("nan")])
def test_an_impossible_threshold_is_refused(threshold):
    with pytest.raises(normbench.NormbenchError, match="from 0 to 10"):
        normalise("loue", ["love"], threshold=threshold)
