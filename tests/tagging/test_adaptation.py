import pickle
import shutil
from pathlib import Path

import pytest

import normbench
from normbench import NormbenchError, load_tagger, train_tagger
from normbench.core.model_folder import TAGGER
from normbench.tagging.adaptation import METHODS
from normbench.tagging.tagger import parts_of
from tests.tagging.samples import GENERAL, NEW_NOTES, NOTES, tagged, tags_of, words_of

STORED = Path(__file__).parents[1] / "fixtures" / "tagger-v1"
WORDS, GOLD = words_of(NEW_NOTES), tags_of(NEW_NOTES)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_but_source_learns_the_domain_and_survives_a_move(method, tmp_path):
    tagger = train_tagger(GENERAL, NOTES, adapt=method)
    assert (tagger.tag(words_of(NOTES)) == tags_of(NOTES)) == (method != "source")
    tagger.save(tmp_path / "model")
    loaded = load_tagger((tmp_path / "model").rename(tmp_path / "moved"))
    everything = words_of(GENERAL + NEW_NOTES)
    assert (loaded.method, loaded.tag(everything)) == (method, tagger.tag(everything))
    for used in (tagger, loaded):
        assert pickle.loads(pickle.dumps(used)).tag(everything) == tagger.tag(everything)
    assert loaded.tag([]) == []
    assert loaded.tag([[], ["."]])[0] == []


@pytest.mark.parametrize("method", ["pooled", "easyadapt", "stacked"])
def test_what_only_the_source_shows_is_kept(method):
    assert train_tagger(GENERAL, NOTES, adapt=method).tag([["We", "have"]]) == [["PRP", "VBP"]]


def test_the_default_uses_what_there_is():
    methods = [
        train_tagger(*texts).method for texts in [(GENERAL, NOTES), (GENERAL,), (None, NOTES)]
    ]
    assert methods == ["stacked", "source", "target"]


def test_a_saved_source_tagger_gives_the_same_model_as_its_text(source_model, tmp_path):
    for name, source in {"text": GENERAL, "model": source_model}.items():
        train_tagger(source, NOTES).save(tmp_path / name)
    for file in ("stacked.json", "stacked.npz", "tokeniser.json"):
        assert (tmp_path / "text" / file).read_bytes() == (tmp_path / "model" / file).read_bytes()


def test_the_lexicon_retags_words_that_no_text_holds(source_tagger):
    sentence = [["The", "child", "saw", "the", "old", "Afebrile", "."]]
    plain, listed = (
        train_tagger(source_tagger, GENERAL, adapt="clinadapt", lexicon=lexicon).tag(sentence)[0][5]
        for lexicon in (None, {"afebrile": "JJ"})
    )
    assert (plain == "JJ", listed) == (False, "JJ")


def test_the_default_learns_to_trust_a_lexicon():
    lexicon = {f"w{number}": "AB"[number % 7 % 2] for number in range(60)}
    gold, base = [[pair] for pair in lexicon.items()], [[(word, "A")] for word in lexicon]
    tagger = train_tagger(None, gold, base_tags=base, lexicon=lexicon | {"p": "A", "q": "B"})
    assert tagger.tag([["p"], ["q"]], base_tags=[["A"], ["A"]]) == [["A"], ["B"]]


@pytest.mark.parametrize("method", ["clinadapt", "stacked"])
def test_another_taggers_output_is_corrected(method):
    def theirs(sentences):
        return [[(word, "VBD" if word == "left" else tag) for word, tag in s] for s in sentences]

    tagger = train_tagger(target=NOTES, base_tags=theirs(NOTES), adapt=method)
    assert tagger.tag(WORDS, base_tags=tags_of(theirs(NEW_NOTES))) == GOLD
    with pytest.raises(NormbenchError, match="corrects another tagger"):
        tagger.tag(WORDS)


def test_tags_of_normalised_words_return_to_the_original_tokens(source_tagger, old_spelling):
    old, normaliser = [["ye", "child", "saw", "thetoun", "."]], normbench.load(old_spelling)
    expected = [["DT", "NN", "VBD", "NN", "."]]
    assert source_tagger.tag(old, normaliser=normaliser) == expected != source_tagger.tag(old)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "nothing to learn from"),
        ({"source": GENERAL, "adapt": "clinadapt"}, "Give --target"),
        ({"target": NOTES, "adapt": "pooled"}, "Give --source"),
        ({"source": GENERAL, "adapt": "easy"}, "Did you mean 'easyadapt'"),
        ({"source": GENERAL, "lexicon": {"a": "DT"}}, "--lexicon serves clinadapt and stacked"),
        ({"source": GENERAL, "target": NOTES, "base_tags": NOTES}, "Give one of them"),
        ({"target": NOTES, "base_tags": NOTES[1:]}, "token 3 is 'fluid' in one and 'discharge'"),
        ({"source": GENERAL, "target": tagged("a/det b/noun")}, "hardly overlap"),
        ({"source": GENERAL[0]}, "list of sentences"),
    ],
)
def test_what_cannot_be_trained_is_refused(arguments, message):
    with pytest.raises(NormbenchError, match=message):
        train_tagger(**arguments)


@pytest.mark.parametrize("method", ["clinadapt", "stacked"])
def test_stored_models_of_version_1_still_tag(method):
    tagger = load_tagger(STORED / method)
    expected = tagged("CT/NN shows/VBZ fluid/NN in/IN the/DT left/JJ lung/NN ./.")
    assert tagger.tag_text("CT shows fluid in the left lung.") == expected


def test_the_features_still_have_the_names_that_stored_weights_use():
    parts = parts_of(load_tagger(STORED / "stacked"))
    sheet = parts.features.of(words_of([*GENERAL[:3], *GENERAL[-3:-1], *NOTES[:4]]))
    rows = parts.hints.added(sheet, sheet.tagged_by(parts.base)).rows()
    made = {name for sentence in rows for row in sentence for name in row}
    assert len(parts.stacked.features) > 100
    assert set(parts.stacked.features) <= made


def test_a_model_that_cannot_be_used_is_refused(tmp_path, old_spelling, monkeypatch):
    cut_off = shutil.copytree(STORED / "clinadapt", tmp_path / "cut")
    (cut_off / "rules.txt").write_text("")
    tagger = load_tagger(STORED / "stacked")
    with monkeypatch.context() as patch:
        patch.setattr("normbench.tagging.tagger.TAGGER", TAGGER._replace(version=99))
        tagger.save(tmp_path / "newer")
    for path, message in [
        (cut_off, "rules.txt does not match"),
        (tmp_path / "newer", "Upgrade normbench"),
        (tmp_path / "absent", "normbench pos train"),
        (old_spelling, "is not a tagger"),
    ]:
        with pytest.raises(NormbenchError, match=message):
            load_tagger(path)
    with pytest.raises(NormbenchError, match="tagger"):
        normbench.load(STORED / "stacked")


def test_tags_do_not_depend_on_the_batch_or_on_scoring_by_column(monkeypatch):
    tagger, words = load_tagger(STORED / "stacked"), words_of(GENERAL + NOTES)
    parts, whole = parts_of(tagger), tagger.tag(words)
    sheet = parts.features.of(words)
    assert sheet.tagged_by(parts.base) == parts.base.tag(list(sheet.rows()))
    monkeypatch.setattr("normbench.tagging.tagger._BATCH_TOKENS", 1)
    assert tagger.tag(words) == whole
