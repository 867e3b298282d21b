from normbench.corpora.abbreviating import Abbreviator, own_abbreviations, read_senses
from normbench.corpora.benchmarks import benchmark
from normbench.corpora.notes import NOTE_DATASETS, named_notes

SENSES = {"bp": {"blood pressure"}, "bld": {"blood", "bleeding"}, "w/o": {"without"}}
NOTE = "Blood pressure fell without cause.,  No blood seen. Nothing to shorten. " * 200


def test_the_script_abbreviates_three_in_five_and_keeps_what_the_note_said():
    sentences = list(Abbreviator(SENSES).sentences(NOTE, seed=3))
    spans = [(one.text[at.start : at.end], *at[2:]) for one in sentences for at in one.spans]
    assert set(spans) == {
        ("bp", "blood pressure", False),
        ("w/o", "without", False),
        ("bld", "blood", True),
    }
    assert 0.55 < len(spans) / 600 < 0.65
    restored = {" ".join(gold for _, gold in one.pairs()) for one in sentences}
    assert restored == {"blood pressure fell without cause .", "no blood seen ."}


def test_only_the_seed_decides_what_is_abbreviated():
    first, again, other = (list(Abbreviator(SENSES).sentences(NOTE, seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_an_inventory_gives_only_forms_that_are_shorter(tmp_path):
    inventory = tmp_path / "senses.txt"
    inventory.write_text("abbreviation\tsense\nw_o\twithout\t1\na1\t1 abortion\nlap\tlaps\n\n")
    assert read_senses([inventory]) == {"w/o": {"without"}}


def test_a_notes_own_abbreviations_do_not_include_ordinary_words():
    notes = ["MRI at noon, 5 mg b.i.d. Seen at home. AT rest."]
    assert own_abbreviations(notes, ["mri", "at", "mg"]) == ["b.i.d.", "mg", "mri"]


def test_toefl_spell_holds_every_single_word_misspelling(upstream):
    corpus = benchmark("toefl-spell").load()
    assert [len(split) for split in corpus.splits.values()] == [4314, 643, 1164]
    assert [("beacuse", "because")] in corpus.train


def test_primock_holds_out_every_third_note(upstream, run, refused, tmp_path):
    held_out = NOTE_DATASETS["primock57"].notes("test")
    assert (len(held_out), held_out[0].name) == (8, "day1_consultation03")
    assert len(named_notes("primock57")) == 17
    assert "17 notes" in run("datasets", "split", "primock57", "-o", tmp_path / "notes").stdout
    written = tmp_path / "notes" / "test" / "day1_consultation03.txt"
    assert written.read_bytes().decode() == held_out[0].text
    assert "without labels" in refused("compare", "primock57")
