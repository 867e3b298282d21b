from normbench.core.arrays import Packed
from normbench.languages.language import Language
from normbench.languages.lexicon import Lexicon
from normbench.languages.word_shapes import SHAPES, WordShapes


def shapes(form, room_for=()):
    lexicon = Lexicon.build(Language(), [{"horse": 1000, "shoe": 10}], room_for)
    return dict(zip(SHAPES, WordShapes(lexicon).of(Packed.of([form]))[0], strict=True))


def test_a_compound_and_a_phrase_are_as_good_as_their_rarer_part():
    rarer = shapes("shoe")["frequency"]
    assert 0 < rarer < shapes("horse")["frequency"]
    assert (shapes("horseshoe")["frequency"], shapes("horseshoe")["compound"]) == (0, rarer)
    assert shapes("horse shoe")["frequency"] == rarer


def test_an_ending_is_counted_from_the_longest_word():
    assert (shapes("horses")["stem"], shapes("horses")["ending"]) == (
        shapes("horse")["frequency"],
        1,
    )


def test_room_kept_for_training_words_does_not_give_them_away():
    assert shapes("horned", room_for=["horned"]) == shapes("horned")
