"""A language's rules and lexicon alone. The sentences are model-written."""

import pytest

import normbench
from normbench.api.models import built_in
from normbench.languages.registry import load_language

SENTENCES = {
    "de": ("vnd er wolte ſeyn Theil", "und er wollte sein Teil"),
    "en": ("Hee shalbe heauie vpon my selfe", "He shall be heavy upon myself"),
    "es": ("quando dixo la muger", "cuando dijo la mujer"),
    "fr": ("l’eſtat qu’il auoit", "l’état qu’il avait"),
    "hu": ("wala egy zep wÿrag", "vala egy szép virág"),
    "is": ("þat er mikit land", "það er mikið land"),
    "pt": ("elle tinha hũa caza", "ele tinha uma casa"),
    "sl": ("zhlovek je bil v hiſhi", "človek je bil v hiši"),
    "sv": ("hwadh the hafwa giordt medh huuset", "vad de ha gjort med huset"),
}


@pytest.mark.parametrize(("code", "sentence"), SENTENCES.items())
def test_every_shipped_language_works_at_once(untaught, code, sentence):
    old, modern = sentence
    model = untaught(code)
    assert model.normalise(old).text == modern
    assert model.normalise(modern).changes == ()


def test_a_doubtful_word_changes_only_among_old_ones(english):
    modern = "It was the first time that we had seen the game of England vs Spain in our town."
    assert english.normalise(modern).changes == ()
    assert english.normalise("Hee gaue vs bread").text == "He gave us bread"


def test_a_writer_who_marks_possessives_is_given_no_more(english):
    line = "Wee haue seene the queenes ship."
    marked = "Wee haue the king's horse, my lady's gowne, a man's worde and his brother's hatte. "
    assert english.normalise(line).text == "We have seen the queen's ship."
    assert english.normalise(marked * 3 + line).text.endswith("the queens ship.")


def test_british_spellings_stay_among_old_ones(english):
    words = "splendour, sceptre, quarrelled, enthral, pretence and rigour"
    assert english.normalise(f"Wee haue {words}").text == f"We have {words}"


def test_a_surname_is_kept_and_its_twin_changed(english):
    assert english.normalise("Mr Cooke woulde cooke").text == "Mr Cooke would cook"


def test_numbers_signs_and_curly_apostrophes_stay(english):
    text = "Wee haue R&D &c. on the 29th, & the world’s 4th"
    assert english.normalise(text).text == "We have R&D &c. on the 29th, and the world’s 4th"


def test_unlabelled_text_teaches_an_edit_that_no_rule_has(tmp_path):
    stems = [a + b + c for a in "bdfgklm" for b in ("an", "el", "ir") for c in ("op", "ut")]
    lexicon = dict.fromkeys([f"t{stem}s" for stem in stems], 1000) | {"tanks": 1000, "ranks": 9000}
    (tmp_path / "old.txt").write_text(" ".join(f"q{stem}s" for stem in stems), encoding="utf-8")
    lexicon |= {"quay": 10}
    for method in ("hybrid", "levenshtein"):
        before, after = (
            normbench.train(method=method, lexicons=[lexicon], texts=texts).candidates(["qanks"])
            for texts in ([], [tmp_path / "old.txt"])
        )
        assert before[0][0].form != "tanks"
        assert after[0][0].form == "tanks"


def test_unlabelled_text_must_hold_words(tmp_path):
    (tmp_path / "old.txt").write_text("12 -- 13\n")
    with pytest.raises(normbench.NormbenchError, match=r"old\.txt holds no words"):
        normbench.train(lexicons=[["a"]], texts=[tmp_path / "old.txt"])


def test_it_needs_something_to_learn_from():
    with pytest.raises(normbench.NormbenchError, match="needs pairs or words"):
        normbench.train()


class TestKeptOnDisk:
    @pytest.fixture
    def plugin(self, tmp_path):
        settings = 'format_version = 1\ncode = "xx"\nname = "X"\n[lexicon]\nfiles = ["words.txt"]'
        (tmp_path / "language.toml").write_text(settings)
        (tmp_path / "rules.toml").write_text('rules = [{ old = "u", new = "v", cost = 0.1 }]')
        (tmp_path / "words.txt").write_text("love 900\nup 900\n")
        assert load_language(tmp_path).code == "xx"
        return tmp_path

    def test_it_is_built_once(self, plugin, monkeypatch):
        first = built_in(plugin).normalise("loue")
        monkeypatch.setattr("normbench.api.models.train", None)
        assert built_in(plugin).normalise("loue") == first
        assert first.text == "love"

    def test_a_changed_word_list_builds_it_anew(self, plugin, home):
        built_in(plugin)
        (plugin / "words.txt").write_text("loue 900\n")
        assert built_in(plugin).normalise("loue").text == "loue"
        assert len(list(home.rglob("manifest.json"))) == 1

    def test_a_damaged_copy_or_a_home_that_cannot_be_written_is_no_obstacle(
        self, plugin, home, monkeypatch
    ):
        built_in(plugin)
        next(home.rglob("lexicon.npz")).write_bytes(b"")
        assert built_in(plugin).normalise("loue").text == "love"
        monkeypatch.setenv("NORMBENCH_HOME", str(plugin / "words.txt"))
        assert built_in(plugin).normalise("loue").text == "love"
