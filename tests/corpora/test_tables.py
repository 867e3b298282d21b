import datasets
import pyarrow as pa
import pytest
from pyarrow import ipc, parquet

import normbench
from normbench.corpora.sources import CorpusLoader

TABLE = pa.table({"old": ["loue", "vp"], "new": ["love", "up"], "page": [1, 2]})
SENTENCES = [[("loue", "love"), ("vp", "up")]]
load = CorpusLoader(columns=("old", "new")).load


def write_arrow(path, new_writer):
    with new_writer(path, TABLE.schema) as writer:
        writer.write_table(TABLE)


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("pairs.parquet", lambda path: parquet.write_table(TABLE, path)),
        ("file.arrow", lambda path: write_arrow(path, ipc.new_file)),
        ("stream.arrow", lambda path: write_arrow(path, ipc.new_stream)),
        ("saved", lambda path: datasets.Dataset(TABLE).save_to_disk(path)),
    ],
)
def test_tables_on_disk(tmp_path, name, write):
    write(str(tmp_path / name))
    assert load(tmp_path / name).train == SENTENCES


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        datasets.Dataset(TABLE),
        pa.table({"old": [["loue", "vp"]], "new": [["love", "up"]]}),
        pa.table({"old": [" loue", "vp\n", None], "new": ["love", "up", None]}),
    ],
)
def test_a_row_may_hold_a_token_or_a_token_list(table):
    assert load(table).train == SENTENCES


def test_a_row_may_hold_a_sentence():
    table = pa.table({"old": ["loue vp loue vp"], "new": ["love up love up"]})
    assert load(table).train == [SENTENCES[0] * 2]


def test_a_dataset_dict_keeps_its_sentences_and_splits(english_sample, tmp_path):
    dataset = normbench.load_dataset(english_sample, split_unsplit=True)
    assert dataset["train"][0] == {"original": "Louing", "normalised": "Loving", "sentence": 0}
    dataset.save_to_disk(str(tmp_path / "saved"))
    again = normbench.load_dataset(tmp_path / "saved")
    assert list(again) == ["train", "dev", "test"]
    assert all(again[split].to_dict() == dataset[split].to_dict() for split in again)


def test_a_hub_dataset_is_asked_for_by_name_and_configuration(monkeypatch):
    asked = []

    def hub(*name, **_):
        asked.append(name)
        return datasets.DatasetDict(dict.fromkeys(["train", "validation"], datasets.Dataset(TABLE)))

    monkeypatch.setattr(datasets, "load_dataset", hub)
    with pytest.raises(normbench.NormbenchError, match="NORMBENCH_OFFLINE"):
        load("hf:owner/letters.v2:sv")
    monkeypatch.delenv("NORMBENCH_OFFLINE")
    corpus = load("hf:owner/letters.v2:sv")
    assert (corpus.train, corpus.dev) == (SENTENCES, SENTENCES)
    assert asked == [("owner/letters.v2", "sv")]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pa.table({"a": ["x"], "new": ["y"]}), "Unknown column 'old'.*a, new.*--columns"),
        (pa.table({"old": [1], "new": ["y"]}), "must hold text"),
        (pa.table({"old": [["a", "b"]], "new": [["a"]]}), "row 1.*same length"),
        (TABLE.slice(0, 0), "no training pairs"),
    ],
)
def test_an_unfit_table_is_refused(table, message):
    with pytest.raises(normbench.NormbenchError, match=message):
        load(table)


@pytest.mark.parametrize("name", ["cut.parquet", "cut.arrow"])
def test_a_damaged_file_is_refused(tmp_path, name):
    (tmp_path / name).write_bytes(b"PAR1")
    with pytest.raises(normbench.NormbenchError, match=f"Cannot load the dataset .*{name}"):
        load(tmp_path / name)
