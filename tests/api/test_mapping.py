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
