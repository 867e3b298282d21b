import json
import re

import pytest

from tests.evaluation.invented import flat, save_splits, sentences


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "gold.tsv": "Vp\tUp\nhaue\thave\n\nvs\tus\nit\tit\n",
        "out.txt": "up\nhave\n\nvs\nit\n",
        "train.tsv": "haue\thave\n",
        "short.txt": "up\nhave\n",
        "no-tab.tsv": "vp\tup\nhaue have\n",
        "empty.tsv": "",
        "signs.tsv": ",\t,\n.\t.\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)


def test_json_has_the_five_rates(run):
    measures = json.loads(run("evaluate", "gold.tsv", "out.txt", "--json").stdout)
    expected = {"accuracy": 0.5, "cer": 0.2, "precision": 0.5, "recall": 1 / 3, "f1": 0.4}
    assert {name: measures[name] for name in expected} == pytest.approx(expected)


def test_the_table_follows_the_protocol_and_the_training_data(run):
    options = ["--train", "train.tsv", "--protocol", "pettersson2014"]
    text = run("evaluate", "gold.tsv", "out.txt", *options).stdout
    assert re.search(r"^accuracy +75\.00%", text, re.MULTILINE)
    assert re.search(r"^unseen accuracy +66\.67%", text, re.MULTILINE)
    assert text.splitlines()[-1].startswith("protocol=pettersson2014|")


def test_what_normalise_writes_scores_as_compare_says(run, tmp_path):
    save_splits(tmp_path / "set")
    run("train", "--train", "set/train.tsv", "--method", "filter", "-o", "model")
    written = run("normalise", "set/test.tsv", "--model", "model", "--format", "tsv").stdout
    measures = json.loads(run("evaluate", "set", "-", "--json", stdin=written).stdout)
    (row,) = json.loads(run("compare", "set", "--methods", "filter", "--json").stdout)
    del measures["signature"]
    assert measures.items() <= row.items()
    assert measures["tokens"] == len(flat(sentences(30)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("gold.tsv short.txt", "4 tokens and short.txt has 2. They first differ where line 4"),
        ("no-tab.tsv short.txt", "no-tab.tsv, line 2: no tab"),
        ("empty.tsv out.txt", "empty.tsv is empty"),
        ("gold.tsv empty.tsv", "empty.tsv has 0"),
        ("absent.tsv out.txt", "Cannot read absent.tsv"),
        ("gold.tsv absent.txt", "Cannot read absent.txt"),
        ("swedish out.txt", "Did you mean 'swedish-gaw'"),
        ("swedish-gaw out.txt", "NORMBENCH_OFFLINE"),
        ("gold.tsv out.txt --train empty.tsv", "empty.tsv is empty"),
        ("gold.tsv out.txt --protocol bollmann", "Did you mean 'bollmann2019'"),
        ("gold.tsv out.txt --lang xx", "Unknown language 'xx'"),
        ("signs.tsv short.txt --protocol bollmann2019", "no gold tokens"),
        ("- -", "only one"),
    ],
)
def test_bad_input_is_refused(refused, arguments, message):
    assert message in refused("evaluate", *arguments.split())


SENTENCE_ROWS = (
    "I my selfe shalbe there , Sir\tI myself shall be there, Sir\n"
    "he came vp to vs againe\the came up to us again\n"
)


@pytest.mark.parametrize(
    "output",
    [
        "I myself shall be there, Sir\nhe came vp to ourselves again\n",
        "I my selfe shalbe there , Sir\tI myself shall be there , Sir\n"
        "he came vp to vs againe\the came vp to ourselves again\n",
        "I\nmyself\nshall be\nthere\n,\nSir\n\nhe\ncame\nvp\nto\nourselves\nagain\n",
    ],
)
def test_rows_of_sentences_are_scored_by_token(run, tmp_path, output):
    (tmp_path / "sentences.tsv").write_text(SENTENCE_ROWS)
    (tmp_path / "output.txt").write_text(output)
    files = tmp_path / "sentences.tsv", tmp_path / "output.txt"
    scores = json.loads(run("evaluate", *files, "--json").stdout)
    counts = [scores[name] for name in ("tokens", "fixed", "missed", "botched", "spoiled")]
    assert counts == [12, 3, 1, 1, 0]
    options = "--methods", "", "--json", "--predictions", files[1]
    (row,) = json.loads(run("compare", "--test", files[0], *options).stdout)
    assert row["accuracy"] == scores["accuracy"]


def test_a_missing_sentence_is_refused(refused, tmp_path):
    (tmp_path / "sentences.tsv").write_text(SENTENCE_ROWS)
    message = refused("evaluate", tmp_path / "sentences.tsv", "-", stdin="I myself shall be there")
    assert "The gold has 2 sentences" in message
