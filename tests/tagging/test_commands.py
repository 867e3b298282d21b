import doctest
from pathlib import Path

import pytest

from normbench.core.model_folder import MANIFEST
from tests.tagging.samples import GENERAL, NOTES, conllu, tagged, two_columns

SENTENCE = tagged("The/DT child/NN saw/VBD the/DT old/JJ house/NN ./.")
TOKENS = "The\nchild\nsaw\nthe\nold\nhouse\n.\n\n"


@pytest.fixture
def tag(run, source_model):
    def call(*arguments, stdin=""):
        outcome = run("pos", "tag", "--model", source_model, *arguments, stdin=stdin)
        assert outcome.code == 0, outcome
        return outcome.stdout

    return call


def test_train_and_tag_with_readable_rules(run, general, notes, write, tmp_path):
    model = tmp_path / "model"
    trained = run(
        "pos", "train", "--source", general, "--target", notes, "--adapt", "clinadapt", "-o", model
    )
    assert "XPOS tags, language en" in trained.stderr
    assert "\nVBD -> JJ if " in (model / "rules.txt").read_text(encoding="utf-8")
    new = write("new.tsv", two_columns([[(word, "?") for word, _ in own] for own in NOTES]))
    outcome = run("pos", "tag", new, "--model", model, "--format", "tsv")
    assert outcome.stdout == two_columns(NOTES)


@pytest.mark.parametrize("options", [(), ("--format", "tsv")])
@pytest.mark.parametrize(
    "text", [TOKENS, two_columns(SENTENCE).replace("\t", " "), "The child saw the old house.\n"]
)
def test_the_input_is_told_by_its_content(tag, text, options):
    assert tag(*options, stdin=text) == two_columns(SENTENCE)


def test_a_token_list_gives_a_line_for_each_line(tag):
    lines = tag("--format", "tsv", stdin='\n"\n#\n\n\nNew York\n,\n"\nit').split("\n")[:-1]
    assert [line.split("\t")[0] for line in lines] == [
        "",
        '"',
        "#",
        "",
        "",
        "New York",
        ",",
        '"',
        "it",
    ]


def test_conllu_changes_in_one_column_only(tag):
    def document(xpos):
        text = conllu(SENTENCE, xpos).replace("1\tThe", "1-2\tThechild" + "\t_" * 8 + "\n1\tThe")
        return text.replace("\n", "\r\n")

    assert tag(stdin=document(lambda _: "_")) == document(str)
    assert tag("--format", "tsv", stdin=document(str)) == two_columns(SENTENCE)


def test_a_upos_tagger_writes_upos(run, general, tmp_path):
    run("pos", "train", "--source", general, "--tags", "upos", "-o", tmp_path / "model")
    text = conllu(SENTENCE)
    outcome = run("pos", "tag", "--model", tmp_path / "model", stdin=text.replace("NOUN", "_"))
    assert outcome.stdout == text


def test_raw_text_as_conllu_and_as_text(tag):
    assert tag("--format", "conllu", stdin="Anna left.\n") == (
        "# sent_id = 1\n# text = Anna left.\n"
        "1\tAnna\t_\t_\tNNP\t_\t_\t_\t_\t_\n"
        "2\tleft\t_\t_\tVBD\t_\t_\t_\t_\tSpaceAfter=No\n"
        "3\t.\t_\t_\t.\t_\t_\t_\t_\t_\n\n"
    )
    assert tag("--format", "text", stdin="Anna left. IBM left.\n\n") == (
        "Anna/NNP left/VBD ./. IBM/NNP left/VBD ./.\n\n"
    )
    assert tag(stdin="") == ""


def test_the_normaliser_leaves_the_original_tokens(tag, old_spelling):
    found = tag("--normaliser", old_spelling, "--format", "text", stdin="Ye child saw thetoun.")
    assert found == "Ye/DT child/NN saw/VBD thetoun/NN ./.\n"


def test_another_taggers_file_is_corrected(run, refused, notes, write, tmp_path):
    theirs = write("theirs.conllu", conllu(NOTES).replace("JJ", "VBD"))
    model = tmp_path / "model"
    run("pos", "train", "--target", notes, "--base-tags", theirs, "-o", model)
    command = "pos", "tag", "--model", model
    assert run(*command, theirs).stdout == conllu(NOTES)
    assert "is raw text" in refused(*command, stdin="CT shows fluid.")
    assert "line 1: no tag" in refused(*command, stdin=TOKENS)
    assert "hardly overlap" in refused(*command, stdin=two_columns(NOTES).lower())


def test_compare_prints_tables_and_writes_the_report(run, source_model, notes, tmp_path):
    report = tmp_path / "report.html"
    outcome = run("pos", "compare", "--source", source_model, "--target", notes, "--report", report)
    for title in ("10-fold cross-validation", "step by step", "by template", "Learning curve"):
        assert title in outcome.stdout
    assert report.read_text(encoding="utf-8").count("<svg") == 3


def test_force_lets_an_adapted_tagger_replace_its_source(run, general, notes, tmp_path):
    model = tmp_path / "model"
    assert run("pos", "train", "--source", general, "-o", model).code == 0
    before = (model / MANIFEST).read_bytes()
    again = "pos", "train", "--source", model, "--target", notes, "-o", model
    assert "--force" in run(*again).stderr
    assert (model / MANIFEST).read_bytes() == before
    assert run(*again, "--force").code == 0
    assert (model / MANIFEST).read_bytes() != before
    assert run("pos", "tag", "--model", model, stdin=TOKENS).code == 0


def test_mistakes_are_refused_and_nothing_is_lost(refused, source_model, general, notes, write):
    bad = write("bad.tsv", "a\tDT\ncat\n")
    model = bad.with_name("model")
    assert "bad.tsv, line 2" in refused(
        "pos", "train", "--source", general, "--target", bad, "-o", model
    )
    assert not model.exists()
    assert "already exists" in refused("pos", "train", "--source", general, "-o", notes)
    again = "--source", source_model, "--target", notes
    assert "replace an input" in refused("pos", "train", *again, "-o", source_model)
    assert "replace an input" in refused("pos", "compare", *again, "-o", notes)
    assert "--sizes" in refused("pos", "compare", *again, "--sizes", "many")
    tagging = "pos", "tag", general, "--model", source_model
    assert "replace an input" in refused(*tagging, "-o", general)
    assert "Unknown format" in refused(*tagging, "--format", "xml")
    assert general.read_text(encoding="utf-8") == conllu(GENERAL)


def test_the_example_in_the_manual_prints_what_it_shows(tmp_path, monkeypatch):
    page = Path(__file__).parents[2] / "docs" / "tagging.md"
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def test_a_short_token_list_with_a_spaced_token_is_not_cut_anew(tag):
    lines = tag("--format", "tsv", stdin="don't\nU.S.\n10 mg\n").splitlines()
    assert [line.split("\t")[0] for line in lines] == ["don't", "U.S.", "10 mg"]
    note = tag("--format", "tsv", stdin="History\nPlan\nThe child saw the house.\n")
    assert "\nchild\t" in note
