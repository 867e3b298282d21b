import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench.core.spans import spans_of
from normbench.review.anchors import Anchored
from normbench.review.decisions import DecisionStore
from normbench.review.desk import Desk
from normbench.review.documents import DocumentStore, Manuscript, SavedMeanwhileError
from normbench.review.reviewer import Reviewer
from tests.review.opinions import Opinionated, unmarked

FIXTURES = Path(__file__).parents[1] / "fixtures"
SAVER = """
import sys
from normbench.review.decisions import DecisionStore
from normbench.review.documents import DocumentStore, Manuscript
documents = DocumentStore(DecisionStore(sys.argv[1]).database)
for revision in range(10**6):
    documents.save("a", Manuscript("A", "en", f"{revision + 1} " * 20_000), {}, revision)
    print(revision + 1, flush=True)
"""


class Page:
    """What the routes do, on one database."""

    def __init__(self, path=None, scope="test"):
        store = DecisionStore(path)
        self.reviewer = Reviewer(Opinionated(), store, scope)
        self.desk = Desk(DocumentStore(store.database))

    def decide(self, document, marked, form):
        text, span = unmarked(marked)
        draft = self.reviewer.draft(text, ties=self.desk.ties(document, text))
        made = self.reviewer.decide(draft, *span, form, everywhere=False)
        self.desk.tie(document, text, {made.id: span})
        return made.id

    def save(self, document, text, revision=0):
        return self.desk.save(document, Manuscript("A", "en", text), self.reviewer, revision)

    def result(self, document, text):
        return self.reviewer.normalise(text, cut=True, ties=self.desk.ties(document, text)).text


def version(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("and so [ye] went home", "and then [ye] came home"),
        ("[ye] went", "yes, [ye] went"),
        ("a b [ye] c d", "a b\n\nnew lines\n[ye]\nc d"),
        ("one ye\nO [ye] few", "O ye few\none ye\nO [ye] few"),
        ("😀 [my selfe] alone", "😀😀 I [my selfe] alone"),
        ("word " * 100 + "[ye] end", "new " + "word " * 100 + "[ye] the end"),
    ],
)
def test_an_anchor_follows_its_word(before, after):
    (old, span), (new, expected) = unmarked(before), unmarked(after)
    assert Anchored(old, {1: span}).moved_to(new).spans == {1: expected}


@pytest.mark.parametrize("after", ["and so you went home to bed", "quite another text, ye know"])
def test_an_anchor_goes_with_its_word_or_its_text(after):
    text, span = unmarked("and so [ye] went home to bed")
    assert Anchored(text, {1: span}).moved_to(after).spans == {}


@given(st.lists(st.sampled_from(["ye", "a", "b\n"]), min_size=1), st.data())
def test_anchors_stay_in_order_on_their_words_when_new_words_are_typed(words, data):
    typed = [data.draw(st.sampled_from(["", "x ", "y z\n"])) for _ in words]
    old, new, spans, expected = "", "", {}, {}
    for number, (word, added) in enumerate(zip(words, typed, strict=True)):
        new += added
        spans[number] = len(old), len(old) + len(word.strip())
        expected[number] = len(new), len(new) + len(word.strip())
        old, new = f"{old}{word} ", f"{new}{word} "
    assert Anchored(old, spans).moved_to(new).spans == expected


def test_anchors_outlast_edits_all_over_a_long_text():
    words = [f"w{number}" for number in range(6000)]
    edited = [f"new {word}" if number % 700 == 0 else word for number, word in enumerate(words)]
    old, new = " ".join(words), " ".join(edited)
    moved = Anchored(old, dict(enumerate(spans_of(words, gap=1)))).moved_to(new).spans
    assert [new[start:end] for start, end in moved.values()] == words


def test_a_decision_survives_edits_on_both_sides_saved_or_not_and_a_restart():
    page = Page()
    page.decide("a", "ye said that [ye] should come", "ye")
    edited = "Now ye tell me ye must go"
    assert page.result("a", "ye said so, ye may come") == "the said so, ye may come"
    assert page.desk.documents.listed() == []
    page.save("a", "ye said so, ye may come")
    assert Page().result("a", "ye said no; ye must come") == "the said no; ye must come"
    assert Page().result("b", edited) == "Now the tell me the must go"


def test_a_decision_in_a_saved_document_is_tied_to_it_at_once():
    page = Page()
    page.save("a", "first\nsaid that ye should come")
    page.decide("a", "unsaved secret\nfirst\nsaid that [ye] should come", "ye")
    assert Page().result("a", "first\nsaid so ye may come") == "first\nsaid so ye may come"
    assert b"secret" not in page.reviewer.store.path.read_bytes()


def test_a_decision_stays_on_its_line_when_a_twin_is_typed_above():
    page = Page()
    page.decide("a", "one\nO [ye] few", "ye")
    assert page.result("a", "O ye few\none\nO ye few") == "O the few\none\nO ye few"
    page.decide("a", "O [ye] few\none\nO ye few", "ye")
    assert page.result("a", "O ye few\none\nO ye few") == "O ye few\none\nO ye few"


def test_a_place_in_one_saved_document_is_not_a_place_in_another():
    page = Page()
    for document in "ab":
        page.save(document, "O ye few")
    page.decide("a", "O [ye] few", "ye")
    assert [page.result(document, "O ye few") for document in "ab"] == ["O ye few", "O the few"]


def test_a_broken_word_keeps_its_decision_in_the_download():
    page = Page()
    page.decide("a", "so my [har-\nt] doth ache\r\n", "heart")
    assert page.result("a", "oh, thy har-\nt must ache\r\n") == "oh, thy hear-\nt must ache\r\n"


def test_undoing_uncovers_the_earlier_decision_of_the_place():
    page = Page()
    page.save("a", "my hart")
    page.decide("a", "my [hart]", "heart")
    page.reviewer.store.delete("test", [page.decide("a", "my [hart]", "hurt")])
    assert Page().result("a", "my hart") == "my heart"


def test_a_save_from_an_outdated_window_overwrites_nothing():
    page = Page()
    page.save("a", "one")
    assert page.save("a", "two", revision=1).revision == 2
    with pytest.raises(SavedMeanwhileError):
        page.save("a", "three", revision=1)
    assert page.desk.documents.open("a")[1].text == "two"


def test_a_deleted_document_is_erased_and_its_decisions_stay():
    page = Page()
    page.save("a", "my hart\n" + "confidential " * 2000)
    page.decide("a", "my [hart]", "heart")
    assert [page.desk.delete("a"), page.desk.delete("a")] == [True, False]
    assert b"confidential" not in page.reviewer.store.path.read_bytes()
    assert page.result("b", "my hart") == "my heart"


def test_version_1_is_migrated_by_the_first_save_and_keeps_its_places(tmp_path):
    path = Path(shutil.copyfile(FIXTURES / "web-v1" / "decisions.sqlite", tmp_path / "copy"))
    page, text = Page(path, "historical:en"), "ye hart\nye hart"
    decisions = page.reviewer.store.all("historical:en")
    assert (page.desk.documents.listed(), version(path)) == ([], 1)
    page.save("a", text)
    assert (page.reviewer.store.all("historical:en"), version(path)) == (decisions, 2)
    assert page.result("a", "ye hart\nO ye, my hart") == "the heart\nO ye, my heart"
    assert os.name == "nt" or path.stat().st_mode & 0o777 == 0o600


def test_version_2_opens(tmp_path):
    page = Page(shutil.copy(FIXTURES / "web-v2" / "decisions.sqlite", tmp_path), "historical:en")
    listed, letter = page.desk.documents.open("letter")
    assert (listed.name, listed.revision, letter.content) == ("A letter", 2, b"ye hart\r\nO ye few")
    assert page.result("letter", letter.text) == "the hart\nO ye few"
    table = page.desk.documents.open("table")[1].file
    assert (table.content, table.name, table.column) == (b"line\nloue\n", "a.csv", "line")


def test_a_kill_loses_no_acknowledged_save_and_leaves_no_half(tmp_path):
    command = [sys.executable, "-c", SAVER, str(tmp_path / "saved")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        acknowledged = [process.stdout.readline() for _ in range(5)]
        process.kill()
        acknowledged += process.stdout.read().split()
    listed, manuscript = Page(tmp_path / "saved").desk.documents.open("a")
    assert listed.revision >= int(acknowledged[-1])
    assert manuscript.text == f"{listed.revision} " * 20_000
