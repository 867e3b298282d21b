import datasets
import pytest

import normbench

ROWS = {"text": ["Loue lo-\nue", None, ""], "words": [["shalbe", "a"], [], None]}


@pytest.mark.parametrize("batched", [False, True])
def test_texts_and_token_lists(small_model, batched):
    dataset = datasets.Dataset.from_dict(ROWS).map(normbench.mapper(small_model), batched=batched)
    by_token = normbench.mapper(small_model, "words", into="words", tokens=True)
    assert dataset.map(by_token, batched=batched).to_dict() == {
        "text": ROWS["text"],
        "text_normalised": ["Love lo-\nve", None, ""],
        "words": [["shall be", "a"], [], None],
    }


def test_the_cache_key_follows_the_model_and_the_lists(small_model):
    def key(model, **options):
        return datasets.fingerprint.Hasher.hash(normbench.mapper(model, **options))

    other = normbench.train([("a", "b")], method="filter")
    assert key(small_model) == key(small_model)
    assert len({key(small_model), key(other), key(small_model, keep=["a"])}) == 3


def test_several_processes(small_model):
    dataset = datasets.Dataset.from_dict({"text": ["loue", "haue"]})
    mapped = dataset.map(normbench.mapper(small_model), batched=True, num_proc=2)
    assert list(mapped["text_normalised"]) == ["love", "have"]


def test_the_wrong_column_is_explained(small_model):
    with pytest.raises(normbench.NormbenchError, match="Did you mean 'text'"):
        normbench.mapper(small_model, "txt")(ROWS)
    with pytest.raises(normbench.NormbenchError, match="tokens=True"):
        normbench.mapper(small_model, "words")(ROWS)


@pytest.mark.parametrize("batched", [False, True])
@pytest.mark.parametrize("empty", [None, []])
def test_the_first_rows_may_all_be_empty(small_model, batched, empty):
    dataset = datasets.Dataset.from_dict(
        {"text": [None] * 5 + ["loue"], "words": [empty] * 5 + [["loue"]]}
    )
    options = {"batched": batched, "batch_size": 2, "writer_batch_size": 2}
    dataset = dataset.map(normbench.mapper(small_model), **options)
    mapped = dataset.map(normbench.mapper(small_model, "words", tokens=True), **options).to_dict()
    assert mapped["text_normalised"] == [None] * 5 + ["love"]
    assert mapped["words_normalised"] == [empty] * 5 + [["love"]]


@pytest.mark.parametrize("batched", [False, True])
@pytest.mark.parametrize("kind", ["numpy", "pandas", "arrow"])
def test_other_formats_of_a_batch(small_model, kind, batched):
    rows = {"text": ["Loue", None, "a"], "words": [["shalbe", "a"], ["c"], ["haue", "b"]]}
    dataset = datasets.Dataset.from_dict(rows).with_format(kind)
    dataset = dataset.map(normbench.mapper(small_model), batched=batched)
    dataset = dataset.map(normbench.mapper(small_model, "words", tokens=True), batched=batched)
    assert dataset.to_dict() == rows | {
        "text_normalised": ["Love", None, "a"],
        "words_normalised": [["shall be", "a"], ["c"], ["have", "b"]],
    }


def test_a_streamed_dataset_gets_plain_values(small_model):
    stream = datasets.Dataset.from_dict(ROWS).to_iterable_dataset()
    results = [row["text_normalised"] for row in stream.map(normbench.mapper(small_model))]
    assert results == ["Love lo-\nve", None, ""]


@pytest.mark.parametrize("batched", [False, True])
def test_data_frames_may_begin_with_empty_token_lists(small_model, batched):
    dataset = datasets.Dataset.from_dict({"words": [[]] * 5 + [["loue"]]}).with_format("pandas")
    mapper = normbench.mapper(small_model, "words", tokens=True)
    mapped = dataset.map(mapper, batched=batched, batch_size=2, writer_batch_size=2).to_dict()
    assert mapped == {"words": [[]] * 5 + [["loue"]], "words_normalised": [[]] * 5 + [["love"]]}
