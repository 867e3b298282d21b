import shutil

import pytest

import normbench
from normbench import NormbenchError
from normbench.terms.extraction import models

DUTCH = {
    "language.toml": 'format_version = 1\ncode = "nl"\nname = "Dutch"',
    "clinical/profile.toml": """format_version = 1
vowels = "aeiou"
negations = "geen niet"
sides = "links rechts"
units = "mg"
opposite_endings = ["fagie fasie"]""",
    "terms/words.toml": """format_version = 1
stop_words = "van de"
function_words = "de het van en of"
conjunctions = "en, of" """,
    "terms/cues.toml": """format_version = 1
doubt_before = "verdenking op"
relatives = "moeder"
alternatives = "of"
turns = "maar" """,
}
DUTCH_TERMS = "id\tname\n1\tkoorts\n2\thoest\n3\tontsteking van de long\n4\tdysfagie\n"


@pytest.fixture
def dutch(home):
    folder = home / "languages" / "nl"
    for name, text in DUTCH.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def test_a_new_language_is_data_alone_and_the_index_carries_it(dutch, written, tmp_path):
    normbench.build_index(written("nl.tsv", DUTCH_TERMS), tmp_path / "index", lang="nl")
    shutil.rmtree(dutch)
    terminology = normbench.open_index(tmp_path / "index")
    assert terminology.code("long ontsteking").id == "3"
    assert terminology.code("koorts en hoest").id == "1|2"
    assert (terminology.code("dysfagei").id, terminology.code("dysfasie").id) == ("4", "")
    note = "Geen koorts of hoest maar verdenking op ontsteking van de long. Moeder had dysfagie."
    spans = normbench.coverage_extractor(terminology).extract(note)
    assert [span.assertion for span in spans] == ["absent", "absent", "possible", "family"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [('stop_word = "de"', "Did you mean 'stop_words'"), ('ignored = ["("]', "regular expression")],
)
def test_a_fault_in_the_lists_is_named(dutch, written, tmp_path, line, cause):
    (dutch / "terms" / "words.toml").write_text(f"format_version = 1\n{line}")
    with pytest.raises(NormbenchError, match=rf"words\.toml.*{cause}"):
        normbench.build_index(written("nl.tsv", DUTCH_TERMS), tmp_path / "index", lang="nl")


@pytest.mark.parametrize(
    ("lang", "name", "other"),
    [
        ("en", "dysphagia", "dysphasia"),
        ("en", "pancreatectomy", "pancreatotomy"),
        ("en", "acute hemiplegia", "acute hemiplasia"),
        ("hu", "hipertónia", "hipotónia"),
        ("hu", "gasztrektómia", "gasztrotómia"),
        ("sv", "dysfagi", "dysfasi"),
    ],
)
def test_opposed_words_never_stand_for_each_other(written, tmp_path, home, lang, name, other):
    vocabulary = written("terms.tsv", f"id\tname\n1\t{name}\n")
    terminology = normbench.build_index(vocabulary, tmp_path / "index", lang=lang)
    assert (terminology.code(name).id, terminology.code(other).id) == ("1", "")


HUNGARIAN = """P9600\tVeleszületett veseelégtelenség
N19H0\tNem meghatározott veseelégtelenség
N1890\tKrónikus veseelégtelenség, k.m.n.
E1400\tCukorbetegség k.m.n., comával
E1490\tCukorbetegség k.m.n., szövődmények nélkül
J4590\tAsthma, k.m.n.
K1100\tNyálmirigysorvadás
"""
SWEDISH = """N17\tAkut njursvikt
N19\tNjursvikt, ospecificerad som akut eller kronisk
F03\tOspecificerad demens
P393\tUrinvägsinfektion hos nyfödd
"""


@pytest.mark.parametrize(
    ("lang", "table", "codes"),
    [
        ("hu", HUNGARIAN, {"veseelégtelenség": "N19H0", "cukorbetegség": "E1490", "nem": ""}),
        (
            "hu",
            HUNGARIAN,
            {"asztma": "J4590", "idült veseelégtelenség": "N1890", "agysorvadás": ""},
        ),
        ("sv", SWEDISH, {"njursvikt": "N19", "demens": "F03", "dem": "", "urinvägsinfektion": ""}),
    ],
    ids=["unspecified", "other spellings", "Swedish"],
)
def test_a_phrase_gets_no_code_that_says_more_than_it(written, tmp_path, home, lang, table, codes):
    terminology = normbench.build_index(written("icd.tsv", table), tmp_path / "index", lang=lang)
    assert {phrase: terminology.code(phrase).id for phrase in codes} == codes
    for extractor in (models.lookup(terminology), models.coverage(terminology)):
        found = {phrase: "".join(span.id for span in extractor.extract(phrase)) for phrase in codes}
        assert found == codes


def test_a_language_with_no_plugin_is_indexed(written, tmp_path):
    vocabulary = written("fi.tsv", "id\tname\nR50\tkuume\n")
    index = normbench.build_index(vocabulary, tmp_path / "index", lang="fi")
    assert index.code("Kuume").candidates[0].concept.id == "R50"
