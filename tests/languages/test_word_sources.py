from normbench.languages.registry import load_language
from normbench.languages.word_sources import wordfreq_probabilities


def test_wordfreq_is_cut_to_the_alphabet_and_gets_its_sharp_s_back():
    words = wordfreq_probabilities(load_language("de"))
    assert words["straße"] > words["strasse"]
    assert "waßer" not in words
    assert "café" not in words
