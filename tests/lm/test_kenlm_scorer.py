import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from normbench import NormbenchError
from normbench.core.arrays import Packed
from normbench.lm.characters import CharacterModel
from normbench.lm.kenlm_scorer import KenLMScorer

MODELS = Path(__file__).parents[1] / "fixtures" / "kenlm"


@settings(max_examples=40)
@given(
    st.lists(st.text("abcſ <\\", min_size=1, max_size=8), min_size=1, max_size=40),
    st.lists(st.text("abcſ <\\☿", max_size=8), min_size=1, max_size=10),
    st.integers(2, 6),
)
def test_kenlm_scores_our_arpa_file_as_we_score_the_model(training, words, order):
    model = CharacterModel.estimate(training, order)
    ours = model.costs(Packed.of(words))
    assert KenLMScorer.of(model).costs(words) == pytest.approx(ours, abs=1e-3)


@pytest.mark.parametrize("name", ["words.arpa", "words.binary"])
def test_a_users_model_of_words_is_scored_and_saved_in_silence(name, tmp_path, capfd):
    KenLMScorer(MODELS / name).save(tmp_path)
    scorer = KenLMScorer.load(tmp_path)
    assert scorer.knows_whole_words(["a", "love"])
    costs = scorer.costs(["love", "loue"], by_character=False)
    assert costs / math.log(10) == pytest.approx([1, 9])
    assert capfd.readouterr() == ("", "")


def test_a_model_of_characters_is_told_from_one_of_words():
    assert not KenLMScorer.of(CharacterModel.estimate(["a", "love"], 3)).knows_whole_words(
        ["a", "love"]
    )


@pytest.mark.parametrize(
    "content", [None, b"", b"loue\tlove\n", b"mmap lm \xff\xfe", b"\\data\\\n"]
)
def test_a_file_that_is_no_model_is_refused(tmp_path, content):
    if content is not None:
        (tmp_path / "mine.lm").write_bytes(content)
    with pytest.raises(NormbenchError, match=r"mine\.lm.*ARPA or KenLM binary"):
        KenLMScorer(tmp_path / "mine.lm")
