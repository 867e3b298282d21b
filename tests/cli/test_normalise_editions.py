"""The flags of `normalise` that make an edition."""

import normbench
from tests.formats.tei_samples import edition


def test_an_edition_is_marked_and_redone_with_a_better_list(run, small_model, tmp_path):
    poem, mine = tmp_path / "a.xml", tmp_path / "mine.tsv"
    poem.write_text(edition("loue olde <stage>haue</stage>"))
    mine.write_text("loue\tluv\nolde\told\n")
    command = "normalise", poem, "--model", small_model, "--skip", "stage"
    run(*command, "--provenance", "--in-place")
    assert "the model model (method filter; language und; fingerprint " in poem.read_text()
    assert run(*command, "--replace", mine, "--to", "text").stdout == "love old\nhaue\n"
    run(*command, "--replace", mine, "--redo", "--in-place")
    assert run(*command, "--to", "text").stdout == "luv old\nhaue\n"
    assert poem.read_text().count("<application ") == 1


def test_a_folder_is_done_again_when_other_elements_are_chosen(run, small_model, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.xml").write_text(edition("<stage>haue</stage>"))
    command = "normalise", tmp_path / "in", "--model", small_model, "-o", tmp_path / "out"
    assert "Did you mean 'stage'" in run(*command, "--skip", "stages").stderr
    assert "<reg>" in (tmp_path / "out" / "a.xml").read_text()
    run(*command, "--skip", "stage")
    assert "<reg>" not in (tmp_path / "out" / "a.xml").read_text()


def test_decisions_reach_every_command(run, small_model, tmp_path):
    (tmp_path / "a.txt").write_text("olde loue\n")
    given = tmp_path / "a.txt", "--model", small_model
    assert "No decisions" in run("normalise", *given, "--decisions").stderr
    assert "not found" in run("search", "old", *given, "--decisions").stdout
    normbench.open_review(small_model).decide("olde", "old")
    assert run("normalise", *given).stdout == "olde love\n"
    assert run("normalise", *given, "--decisions").stdout == "old love\n"
    assert "olde\told\t1\t1.0" in run("spellings", *given, "--decisions").stdout
    assert "[olde]" in run("search", "old", *given, "--decisions").stdout
