"""Real kinds of text, with no pairs. The sentences are model-written."""

import io
import pickle
import random
import textwrap
from pathlib import Path

import pytest

import normbench
from normbench.core.fixed_text import is_numeral

_ROWS = (Path(__file__).parents[1] / "samples" / "historical.tsv").read_text("utf-8").splitlines()
CASES = [row.replace("\\n", "\n").split("\t") for row in _ROWS[1:]]


def normalised(model, text, folder):
    (folder / "in.txt").write_text(text, encoding="utf-8")
    normbench.normalise_files(model, folder / "in.txt", result := io.BytesIO())
    return result.getvalue().decode()


@pytest.fixture(scope="module")
def prose(english_sample):
    rows = english_sample.read_text("utf-8").splitlines()
    return " ".join(row.partition("\t")[0] for row in rows if row.strip())


@pytest.mark.parametrize(("kind", "lang", "old", "modern"), CASES, ids=[c[0] for c in CASES])
def test_a_kind_of_text(untaught, tmp_path, kind, lang, old, modern):
    assert normalised(untaught(lang), old, tmp_path) == modern


@pytest.mark.parametrize("word", ["ij", "xxiiij", "lvjs", "mcccxx", "xl", "dcij"])
def test_numerals_in_small_letters(word):
    assert is_numeral(word)


@pytest.mark.parametrize("word", ["j", "mild", "vill", "did", "mij", "civil", "mix", "di"])
def test_words_that_are_made_of_the_same_letters(word):
    assert not is_numeral(word)


@pytest.mark.parametrize("width", [25, 70])
def test_wrapping_changes_no_word(english, prose, tmp_path, width):
    # Words that become one do so only within a line.
    prose = prose.replace(" self", "self").replace("to morrow", "tomorrow")
    wrapped = textwrap.fill(prose, width, break_on_hyphens=False)
    results = [normalised(english, text, tmp_path).split() for text in (prose, wrapped)]
    assert results[0] == results[1] != prose.split()


def test_a_document_lends_its_age_to_its_lines(english, prose):
    line = "It is more then I can do for you or for any man that is in this room with us today."
    assert english.normalise(line).changes == ()
    short = "I say more then you."
    assert english.normalise(f"{prose}\n\n{short}").text.endswith("more than you.")


def test_a_modern_preface_stays_in_an_old_edition(english, prose):
    preface = (
        "This edition follows the copy in the library of the college, which Greene and Browne "
        "described in their study of the case of Smith vs Jones, and which a wee bee has stained."
    )
    assert english.normalise(f"{preface}\n\n{prose}").text.startswith(preface)


def test_a_documents_habits_settle_a_doubtful_word(tmp_path):
    stems = [a + b for a in "bdfgklmnp" for b in ("an", "el", "ir", "ot")]
    words = [stem + ending for stem in (*stems, "rul") for ending in "ao"]
    (tmp_path / "words.txt").write_text("".join(f"{word} 100\n" for word in words))
    settings = 'format_version = 2\ncode = "xx"\nname = "X"\n[lexicon]\nfiles = ["words.txt"]'
    (tmp_path / "language.toml").write_text(settings)
    (tmp_path / "rules.toml").write_text('rules = [{ old = "e", new = ["a", "o"], cost = 0.2 }]')
    model = normbench.train(lang=tmp_path)
    # A printer who writes every final a as a can only mean o by an e, and the other way round.
    for written, meant in ("ao", "oa"):
        text = " ".join(stem + ending for stem in stems for ending in (written, "e")) + " rule"
        assert model.candidates(text.split())[-1][0].form == "rul" + meant


def test_texts_and_rows_do_not_depend_on_their_batch(english, prose):
    chance, words = random.Random(1), prose.split()
    texts = [" ".join(chance.sample(words, size)) for size in (1, 3, 400, 8, 20, 320, 2)]
    assert english.normalise_texts(texts) == [english.normalise(text) for text in texts]
    mapper = pickle.loads(pickle.dumps(normbench.mapper(english, "text")))
    together = mapper({"text": texts})["text_normalised"]
    assert together == [mapper({"text": [text]})["text_normalised"][0] for text in texts]


@pytest.mark.parametrize("text", ["", " \n\n", ". , !", "[ ] _ @ '", "a]b[ [c", "’ ſ", "x" * 5000])
def test_odd_text_is_no_obstacle(english, text):
    assert english.normalise(text).text == text.replace("ſ", "s")
