import pytest

from normbench import NormbenchError
from normbench.core.decoding import TextReader
from normbench.tagging.lexicon import TagLexicon

READINGS = [
    ("renal", "adj", "positive;periph", "JJ"),
    ("sicker", "adj", "comparative", "JJR"),
    ("soonest", "adv", "superlative", "RBS"),
    ("whereby", "adv", "positive;periph", "WRB"),
    ("and", "conj", "", "CC"),
    ("of", "prep", "", "IN"),
    ("which", "det", "free", "WDT"),
    ("must", "modal", "pres", "MD"),
    ("lungs", "noun", "count(thr_plur)", "NNS"),
    ("oedema", "noun", "uncount(thr_sing)", "NN"),
    ("Boston", "noun", "uncount(thr_sing)", "NNP"),
    ("their", "pron", "thr_plur", "PRP$"),
    ("whose", "pron", "free", "WP$"),
    ("excises", "verb", "pres(thr_sing)", "VBZ"),
    ("given", "verb", "past_part", "VBN"),
    ("isn't", "aux", "pres(thr_sing):negative", "VBZ"),
    ("am", "aux", "pres(fst_sing)", "VBP"),
    ("was", "aux", "past(thr_sing,fst_sing)", "VBD"),
    ("her", "pron", "thr_sing", None),
    ("left", "adj", "positive", None),
    ("left", "verb", "past", None),
    ("whether", "conj", "", None),
    ("whether", "compl", "", None),
    ("blood cell", "noun", "count(thr_sing)", None),
]
PENN = {"PRP", *(tag for *_, tag in READINGS if tag)}
LRAGR = "".join(f"E{w}|{w}|{sca}|{agr}|{w}|{w}|\n" for w, sca, agr, _ in READINGS)


def read(path, tags=PENN):
    return TagLexicon.read(path, TextReader(), tags)


def test_lragr_is_mapped_to_penn_tags(write):
    write("LRPRP", "EBoston|Boston|Boston|noun|proper|\nErenal|renal|renal|adj|stative|\n")
    lexicon = read(write("LRAGR", LRAGR))
    assert [lexicon.get(word) for word, *_ in READINGS] == [tag for *_, tag in READINGS]


def test_without_lrprp_proper_nouns_are_common_and_the_user_is_told(write, caplog):
    assert read(write("LRAGR", LRAGR)).get("Boston") == "NN"
    assert "LRPRP" in caplog.text


def test_a_table_gives_only_words_with_one_known_tag(write):
    rows = "word\ttag\nrenal\tJJ\nleft\tJJ\nleft\tVBD\naids\tVBZ\nAIDS\tNN NNP\nodd\tTYPO\n"
    lexicon = read(write("words.tsv", rows))
    found = [lexicon.get(word) for word in ("Renal", "left", "Aids", "AIDS", "odd", "word")]
    assert found == ["JJ", None, "VBZ", None, None, None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("renal\tJJ\nlung\n", "line 2: a row needs a word, a tab and its tag"),
        (LRAGR + "E1|cut\n", "line 25: 2 fields"),
        ("renal\tADJ\n", "hardly overlap"),
        ("\n", "is empty"),
    ],
)
def test_a_bad_lexicon_is_refused(write, text, message):
    with pytest.raises(NormbenchError, match=message):
        read(write("lexicon", text))


def test_further_columns_count_only_if_they_are_tags_and_accents_match_in_any_form(write):
    lexicon = read(write("words.tsv", "nai\u0308ve\tJJ\t12\nleft\tJJ\tVBD\n"))
    assert [lexicon.get(word) for word in ("naïve", "nai\u0308ve", "left")] == ["JJ", "JJ", None]
