import shutil
from pathlib import Path

import kenlm
import pytest

import normbench

KENLM_MODELS = Path(__file__).parents[1] / "fixtures" / "kenlm"


@pytest.fixture(scope="module")
def model(english_sample):
    return normbench.train(english_sample, method="smt")


@pytest.mark.parametrize("alignment", ["1:1", "1:n", "m:n"])
def test_every_alignment_generalises_to_unseen_words(english_sample, alignment):
    model = normbench.train(english_sample, method="smt", alignment=alignment)
    assert model.normalise("vnfit brauing").text == "unfit braving"


def test_an_unseen_word_may_become_several():
    verbs = ["be", "do", "go", "see", "say", "come", "make"]
    pairs = [(f"shal{verb}", f"shall {verb}") for verb in verbs]
    assert normbench.train(pairs, method="smt").normalise("Shalmeet").text == "Shall meet"


def test_the_lexicon_steers_the_choice():
    pairs = [("lyne", "line"), ("tyme", "time"), ("type", "type"), ("style", "style")]
    for word in ("pyre", "pire"):
        model = normbench.train(pairs, method="smt", lexicons=[{word: 100}])
        assert model.normalise("pyre").text == word


def test_dev_pairs_tune_the_weights(english_sample):
    stems = [first + second for first in "bdfglmprst" for second in ("aue", "iue", "oue")]
    changed, kept = (
        normbench.train(english_sample, method="smt", dev=[(w, w.replace("u", u)) for w in stems])
        for u in "vu"
    )
    assert (changed.normalise("craue").text, kept.normalise("craue").text) == ("crave", "craue")


def test_a_saved_model_decodes_with_openfst_too(model, tmp_path):
    pytest.importorskip("pynini", reason="pip installs Pynini on Linux x86-64 only")
    model.save(tmp_path / "model")
    exact, text = normbench.load(tmp_path / "model", decoder="openfst"), "vnfit brauing, Kinges"
    assert exact.settings["decoder"] == "openfst"
    assert exact.normalise(text).text == model.normalise(text).text != text


@pytest.mark.parametrize("name", ["words.arpa", "words.binary"])
def test_a_users_language_model_decides_and_travels_with_the_model(name, tmp_path):
    pairs = [("love", "love"), ("loud", "loud"), ("dout", "dout"), ("oue", "oue"), ("haue", "have")]
    assert normbench.train(pairs, method="smt").normalise("doue").text == "doue"
    lm = Path(shutil.copy(KENLM_MODELS / name, tmp_path))
    normbench.train(pairs, method="smt", lm=lm).save(tmp_path / "model")
    lm.unlink()
    assert normbench.load(tmp_path / "model").normalise("doue").text == "dove"


def test_the_exported_language_model_is_read_by_kenlm_and_by_us(model, english_sample, tmp_path):
    model.export(tmp_path)
    arpa = tmp_path / "lm.arpa"
    exported = kenlm.Model(str(arpa))
    assert exported.order == 6
    assert exported.score("h a v e") > exported.score("h a u e")
    again = normbench.train(english_sample, method="smt", lm=arpa)
    assert again.explain("vnfit")[0][1] == model.explain("vnfit")[0][1]


def test_training_twice_writes_the_same_model(model, english_sample, tmp_path):
    model.save(tmp_path / "first")
    normbench.train(english_sample, method="smt").save(tmp_path / "second")
    first, second = (file.read_bytes() for file in tmp_path.glob("*/manifest.json"))
    assert first == second


@pytest.mark.parametrize("setting", ["alignment", "decoder"])
def test_an_unknown_choice_is_refused(setting):
    with pytest.raises(normbench.NormbenchError, match=f"Unknown {setting} 'x'.*Choose from"):
        normbench.train([("loue", "love")], method="smt", **{setting: "x"})
