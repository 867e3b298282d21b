import math
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import normbench
from normbench import NormbenchError
from normbench.review.confidence import wong_confidence
from normbench.review.decisions import Decision, DecisionStore

FIXTURES = Path(__file__).parents[1] / "fixtures"
WRITER = """
import sys
from normbench.review.decisions import Decision, DecisionStore
store = DecisionStore(sys.argv[1])
for number in range(int(sys.argv[3])):
    word = f"{sys.argv[2]}{number}"
    store.record("s", [Decision(word, "a"), Decision(word, "b")])
    print(word, flush=True)
"""


def writer(path, name, count):
    command = [sys.executable, "-c", WRITER, str(path), name, str(count)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


@pytest.fixture(scope="module", params=["clinical", "wong"])
def trained(request, train_small):
    senses = {"pt": ["patient", "physical therapy", "prothrombin time"]}
    return train_small(method=request.param, abbreviations=senses, decisions=True)


@pytest.fixture
def learner(trained, tmp_path):
    trained.store = DecisionStore(tmp_path / "decisions.sqlite")
    return trained


def decide(cleaner, text, word, replacement):
    start = text.index(word)
    decision = cleaner.decision(text, start, start + len(word), replacement)
    return DecisionStore(cleaner.store.path).record(cleaner.scope, [decision])


def test_a_decision_counts_on_the_next_note_in_like_contexts_until_deleted(learner):
    note = "warfarin prolonged pt markedly"
    assert "prothrombin" not in learner.normalise(note).text
    ids = decide(learner, note, "pt", "prothrombin time")
    assert "prothrombin time" in learner.normalise(f"so {note}").text
    assert learner.normalise("the pt denies chest pain").text == "the patient denies chest pain"
    assert learner.store.delete(learner.scope, ids) == 1
    assert "prothrombin" not in learner.normalise(note).text


def test_a_decision_can_teach_a_new_abbreviation(learner):
    decide(learner, "zqx", "zqx", "zebra index")
    assert learner.normalise("A high ZQX today").text.lower() == "a high zebra index today"


def test_the_latest_decision_wins_and_can_keep_a_word(train_small, tmp_path):
    cleaner = train_small(decisions=True)
    cleaner.store = DecisionStore(tmp_path / "decisions.sqlite")
    decide(cleaner, "no fevr", "fevr", "liver")
    assert cleaner.normalise("No fevr").text == "No liver"
    decide(cleaner, "no fevr", "fevr", None)
    assert cleaner.normalise("No fevr").changes == ()
    cleaner.decisions = False
    assert cleaner.normalise("No fevr").text == "No fever"


def test_saving_a_note_reinforces_its_changes(learner):
    before = learner.normalise("warfarin caused no fevr")
    assert len(learner.reinforce(before)) == len(before.without_flags().changes) > 0
    after = learner.normalise(before.original)
    assert after.changes[-1].confidence > before.changes[-1].confidence


@pytest.mark.parametrize(
    ("text", "word", "form"),
    [
        ("5 mg", "mg", "magnesium"),
        ("left", "left", "right"),
        ("hydralazine", "hydralazine", "hydroxyzine"),
    ],
)
def test_decisions_cannot_undo_the_safety_rules(model, text, word, form):
    cleaner = normbench.load_clinical(model)
    with pytest.raises(NormbenchError, match="never does"):
        decide(cleaner, text, word, form)
    cleaner.store.record(cleaner.scope, [Decision(word, form)])
    assert cleaner.normalise(text).text == text


def test_the_paper_s_confidence_score():
    decisions = [Decision("pt", "patient", ("a", "b"))] * 2
    expected = math.exp(-4 / 2) * math.exp(-1 / 2) + 1 - math.exp(-1)
    assert wong_confidence(decisions, "patient", "abcd") == pytest.approx(expected)
    assert wong_confidence(decisions, "patient", "xy") == wong_confidence([], "point", "ab") == 0.5


def test_two_processes_at_once_lose_nothing(tmp_path):
    path = tmp_path / "decisions.sqlite"
    with writer(path, "a", 25) as first, writer(path, "b", 25) as second:
        acknowledged = first.stdout.read().split() + second.stdout.read().split()
    assert len(acknowledged) == 50
    assert sorted(d.original for d in DecisionStore(path).all("s")) == sorted(acknowledged * 2)


def test_a_killed_process_loses_nothing_acknowledged_and_leaves_no_half(tmp_path):
    path = tmp_path / "decisions.sqlite"
    with writer(path, "a", 10**6) as process:
        acknowledged = [process.stdout.readline().strip() for _ in range(10)]
        process.kill()
        acknowledged += process.stdout.read().split()
    stored = [decision.original for decision in DecisionStore(path).all("s")]
    assert set(acknowledged) <= set(stored)
    assert len(stored) == 2 * len(set(stored))
    assert DecisionStore(path).record("s", [Decision("x", "y")])


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_reading_makes_no_file_and_writing_a_private_one(home):
    store = DecisionStore()
    assert store.all("s") == []
    assert not store.path.exists()
    store.record("s", [Decision("x", "y")])
    assert (store.path.parent, store.path.stat().st_mode & 0o777) == (home, 0o600)
    assert store.all("other") == []


def test_version_1_is_read_and_a_newer_one_refused(tmp_path):
    path = shutil.copy(FIXTURES / "decisions-v1.sqlite", tmp_path)
    (decision,) = DecisionStore(path).all("clinical:en")
    assert decision[:4] == ("pt", "physical therapy", ("seen", "by"), 1)
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 3")
    with pytest.raises(NormbenchError, match="Upgrade"):
        DecisionStore(path).all("clinical:en")


def test_another_file_is_refused_and_left_alone(tmp_path):
    (text := tmp_path / "text").write_text("not a database " * 20)
    with closing(sqlite3.connect(other := tmp_path / "other")) as database:
        database.execute("CREATE TABLE t (x)")
    for path in (text, other):
        before = path.read_bytes()
        with pytest.raises(NormbenchError, match="Cannot use the decisions"):
            DecisionStore(path).record("s", [Decision("x", "y")])
        assert path.read_bytes() == before
