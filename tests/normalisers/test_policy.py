from pathlib import Path

import pytest

import normbench


@pytest.fixture
def model(small_model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    for name in ("keep.txt", "names"):
        Path(name).write_text("Blinde\n")
    Path("fix.tsv").write_text("ye\tthe\n")
    return normbench.load(small_model)


@pytest.mark.parametrize("keep", ["keep.txt", "names", "~/keep.txt", Path("keep.txt"), "Blinde"])
def test_lists_may_be_given_by_their_paths(model, keep):
    options = {"keep": keep, "replace": "~/fix.tsv"}
    assert model.normalise("ye Blinde loue", **options).text == "the Blinde love"
    assert model.normalise_tokens([["ye", "Blinde"]], **options) == [["the", "Blinde"]]


def test_a_list_that_is_not_there_is_not_taken_for_a_word(model):
    with pytest.raises(normbench.NormbenchError, match=r"Cannot read kep\.txt"):
        model.normalise("loue", keep="kep.txt")
