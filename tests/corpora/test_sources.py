import json
import re

import pytest

from normbench import NormbenchError
from normbench.corpora.sources import CorpusLoader, data_at_hand

load = CorpusLoader().load


@pytest.mark.parametrize(
    "data", [[("vp", "up")], [[("vp", "up")]], [[], [["vp", "up"]]], {"vp": "up"}.items()]
)
def test_pairs_in_memory(data):
    assert load(data).train == [[("vp", "up")]]


@pytest.mark.parametrize("data", [["vp", "up"], {"vp": 7}, [("vp", None)], [("a", "b", "c")], 7])
def test_what_is_not_pairs_is_refused(data):
    with pytest.raises(NormbenchError, match="is not a pair"):
        load(data)


def test_a_file_of_whole_sentences_is_aligned_and_one_of_phrases_is_not(tmp_path, caplog):
    caplog.set_level("INFO", "normbench")
    (tmp_path / "sentences.tsv").write_text("Wee haue no newes\tWe have no news\n")
    assert load(tmp_path / "sentences.tsv").train[0][:2] == [("Wee", "We"), ("haue", "have")]
    assert "holds a sentence a row" in caplog.text
    assert load([("e g", "for example")]).train == [[("e g", "for example")]]


def test_a_folder_gives_its_splits(tmp_path):
    with pytest.raises(NormbenchError, match=r"needs a train\.tsv"):
        load(tmp_path)
    for name in ("train.tsv", "validation.txt", "test.tsv"):
        (tmp_path / name).write_text(f"{name}\tx\n")
    first_cells = [split[0][0][0] for split in load(tmp_path).splits.values()]
    assert first_cells == ["train.tsv", "validation.txt", "test.tsv"]


def test_with_no_data_compare_runs_on_samples_and_says_so(run):
    outcome = run("compare", "--methods", "filter")
    for code in ("en", "hu", "sv"):
        assert re.search(rf"sample-{code} .*\n.*\n.*model-written", outcome.stdout)
    assert "normbench compare swedish-gaw" in outcome.stderr


def test_the_samples_are_labelled_in_json_too(run):
    outcome = run("compare", "--lang", "sv", "--methods", "filter", "--json")
    assert "model-written" in json.dumps(json.loads(outcome.stdout))


def test_a_language_with_no_sample_names_the_cure(run):
    with pytest.raises(NormbenchError, match="compare icelandic-icepahc"):
        data_at_hand("is")
    assert run("languages", "new", "nl").code == 0
    with pytest.raises(NormbenchError, match="--train"):
        data_at_hand("nl")


def test_benchmarks_on_disk_come_before_samples(upstream):
    assert data_at_hand("de") == ["german-anselm", "german-ridges"]
    assert len(data_at_hand(None)) == 14


@pytest.mark.parametrize(
    "data",
    [
        {"vp": "up", "haue": "have"},
        {"normalised": ["up", "have"], "original": ["vp", "haue"]},
        {"train": {"vp": "up", "haue": "have"}, "test": [("vs", "us")]},
    ],
)
def test_a_dict_gives_pairs_columns_or_splits(data):
    assert CorpusLoader().load(data).train == [[("vp", "up"), ("haue", "have")]]


def test_a_data_frame_is_read_by_its_columns():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"old": ["vp", None, "haue"], "new": ["up", None, "have"]})
    pairs = [[("vp", "up")], [("haue", "have")]]
    assert CorpusLoader().load(frame).train == pairs
    wider = frame.assign(year=1611)[["year", "new", "old"]]
    assert CorpusLoader().load(wider).train == pairs
    unknown = wider.rename(columns={"old": "a", "new": "b"})
    assert CorpusLoader(columns=("a", "b")).load(unknown).train == pairs
    assert CorpusLoader().load(unknown[["a", "b"]]).train == pairs
    with pytest.raises(NormbenchError, match="column 'original'"):
        CorpusLoader().load(unknown)
    with pytest.raises(NormbenchError, match="must hold text"):
        CorpusLoader().load(wider[["old", "year"]])


def test_a_frame_of_spellings_counts_as_its_file_does(tmp_path):
    pandas = pytest.importorskip("pandas")
    table = tmp_path / "spellings.csv"
    table.write_text("original,modern,count\nthen,then,3\nthen,than,NA\nagew,,2\n")
    expected = [[("then", "then")]] * 3 + [[("then", "than")]]
    assert load(pandas.read_csv(table)).train == load(table).train == expected


def test_a_series_is_read_as_a_dict():
    pandas = pytest.importorskip("pandas")
    assert load(pandas.Series({"vp": "up", "agew": None})).train == [[("vp", "up")]]
    assert load(pandas.Series([("vp", "up")])).train == [[("vp", "up")]]
