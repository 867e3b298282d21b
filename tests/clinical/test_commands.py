import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import normbench

METHODS = ["clinical", "siklosi-word", "siklosi-context", "wong", "tengstrand"]
STORED = Path(__file__).parents[1] / "fixtures" / "clinical-v1"


@pytest.mark.parametrize(
    ("lang", "note", "cleaned"),
    [
        (
            "en",
            "Plan\n-no fevr\n-cough x2d\nPt stable\n",
            "Plan\n-no fever\n-cough x2d\nPatient stable\n",
        ),
        (
            "sv",
            "Pat. har ej hjärtsvickt p.g.a. DVT\n",
            "Patient har ej hjärtsvikt på grund av djup ventrombos\n",
        ),
        (
            "hu",
            "Krón. tüdőgyuladás, EKG-n nincs eltérés\n",
            "Krónikus tüdőgyulladás, EKG-n nincs eltérés\n",
        ),
    ],
    ids=["en", "sv", "hu"],
)
def test_each_language_works_out_of_the_box_and_is_kept(run, lang, note, cleaned):
    first, second = (run("clinical", "clean", "--lang", lang, stdin=note) for _ in range(2))
    assert first.stdout == second.stdout == cleaned
    assert ("Building" in first.stderr, "Building" in second.stderr) == (True, False)


def test_json_gives_changes_and_flags_and_each_half_can_be_turned_off(run, model):
    note = "BP 120/80, 0.5 mg, paitent stable\nhydroxazine\n"
    clean = ("clinical", "clean", "--model", model)
    first, second = map(
        json.loads, run(*clean, "--no-expand", "--json", stdin=note).stdout.splitlines()
    )
    (change,) = first["changes"]
    assert first["text"] == "BP 120/80, 0.5 mg, patient stable"
    assert list(change.values())[:5] == [19, 26, "paitent", "patient", "spelling"]
    assert (second["text"], second["changes"][0]["kind"]) == ("hydroxazine", "flag")
    assert run(*clean, "--no-spelling", stdin=note).stdout == note.replace("BP", "Blood pressure")


@pytest.fixture(scope="module")
def small_model(train_small, tmp_path_factory):
    path = tmp_path_factory.mktemp("small") / "model"
    senses = {"pt": "patient", "c/o": "complains of", "lt": ["left", "light"]}
    train_small(abbreviations=senses).save(path)
    return path


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", "id,text\n1,pt c/o fevr\n", "1,pt c/o fevr,patient complains of fever"),
        ("a.jsonl", '{"text": "no fevr"}\n', '"no fever"'),
        ("a.tsv", "pt\nc/o\nfevr,\n", "pt\tpatient\nc/o\tcomplains of\nfevr,\tfever,\n"),
        ("a.xml", "<TEI><text><p>lt fevr</p></text></TEI>", "<p>lt <choice><orig>fevr</orig>"),
    ],
)
def test_file_formats_write_changes_and_not_flags(
    run, small_model, tmp_path, name, content, expected
):
    (path := tmp_path / name).write_text(content)
    for command in (["clinical", "clean"], ["normalise"]):
        assert expected in run(*command, path, "--model", small_model).stdout


def test_the_page_marks_flags(run, small_model):
    page = run("clinical", "clean", "--model", small_model, "--html", stdin="lt").stdout
    assert '<mark title="Left as it is; perhaps' in page


def test_a_file_can_be_one_note(run, small_model):
    note = "A zebra index (ZI) was taken.\r\n\r\nThe ZI is stable.\r\n"
    clean = ("clinical", "clean", "--model", small_model, "--no-spelling")
    assert run(*clean, stdin=note).stdout == note
    assert run(*clean, "--format", "note", stdin=note).stdout == note.replace(
        "e ZI", "e zebra index"
    )


def test_kept_and_replaced_words(small_model):
    cleaner = normbench.load(small_model)
    result = cleaner.normalise("pt c/o fevr", keep=["pt"], replace={"C/O": "care of"})
    assert result.text == "pt care of fever"
    assert [best.form for best, *_ in cleaner.candidates(["pt", "5", "fevr"])] == [
        "patient",
        "5",
        "fever",
    ]


def test_decisions_are_recorded_listed_and_deleted(run, refused, small_model, tmp_path):
    (notes := tmp_path / "notes").mkdir()
    (notes / "a.txt").write_text("the pt")

    def cleaned(*more):
        run("clinical", "clean", notes, "--model", small_model, "-o", tmp_path / "out", *more)
        return (tmp_path / "out" / "a.txt").read_text()

    assert cleaned() == "the patient"
    assert run("clinical", "decide", "pt", "point", "--model", small_model).stdout == "1\n"
    assert (cleaned(), cleaned("--no-decisions")) == ("the point", "the patient")
    assert run("clinical", "decisions", "--lang", "en").stdout == "1\tpt\tpoint\t\n"
    assert "no decision 2" in refused("clinical", "decisions", "--lang", "en", "--delete", "2")
    assert run("clinical", "decisions", "--lang", "en", "--delete", "1").code == 0
    assert cleaned() == "the patient"


def test_compare_takes_the_clinical_methods(small_english):
    train = [[(word, word) for word in ["the", "patient", "has", "fever"]]] * 20
    test = [[("the", "the"), ("paitent", "patient"), ("has", "has"), ("fevr", "fever")]]
    rows = normbench.compare(train, test=test, lang=small_english, methods=METHODS).to_dicts()
    accuracy = {row["method"]: row["accuracy"] for row in rows}
    assert list(accuracy) == METHODS
    assert [accuracy[method] for method in METHODS[:3]] == [1, 1, 1]


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_model_does_what_the_trained_one_did(train_small, tmp_path, method):
    trained = train_small(method=method, abbreviations={"RA": ["room air", "right arm"]})
    trained.save(tmp_path / "model")
    note = "The paitent with HTN is on RA"
    assert trained.normalise(note).changes
    assert normbench.load(tmp_path / "model").normalise(note) == trained.normalise(note)


@pytest.mark.parametrize("method", METHODS)
def test_models_of_version_1_still_load(method):
    expected = {
        "tengstrand": "fevr, hypertension",
        "clinical": "fever, hypertension",
        "wong": "fever, hypertension",
    }
    cleaned = normbench.load(STORED / method).normalise("fevr, htn").text
    assert cleaned == expected.get(method, "fever, htn")


@pytest.mark.parametrize("content", ["", "\n 12 \n"])
def test_an_empty_corpus_is_refused(refused, tmp_path, content):
    (corpus := tmp_path / "notes.txt").write_text(content)
    for command in (["train", "-o", tmp_path / "model"], ["discover"]):
        assert "notes.txt is empty" in refused(
            "clinical", *command, "--lang", "en", "--corpus", corpus
        )
    assert not (tmp_path / "model").exists()


def test_mistakes_are_refused(refused, small_model, tmp_path):
    train = ("clinical", "train", "-o", tmp_path / "model", "--lang")
    normbench.train([("a", "b")], method="filter").save(tmp_path / "old")
    assert "Give --model" in refused("clinical", "clean")
    assert "Drop --lang" in refused("clinical", "clean", "--model", small_model, "--lang", "sv")
    assert "not for clinical" in refused("clinical", "clean", "--model", tmp_path / "old")
    assert "not for clinical" in refused(*train, "en", "--method", "smt")
    assert "no public notes" in refused(*train, "sv", "--public")
    assert "NORMBENCH_OFFLINE" in refused(*train, "en", "--public")
    assert "missing.tsv" in refused(*train, "en", "--abbreviations", "missing.tsv")
    assert "--corpus" in refused("clinical", "discover")


@pytest.fixture
def mirror(upstream, monkeypatch):
    """Downloads come from a server on this machine."""
    handler = partial(SimpleHTTPRequestHandler, directory=upstream)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        monkeypatch.setenv("NORMBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("NORMBENCH_DATA")
        monkeypatch.delenv("NORMBENCH_OFFLINE")
        yield
        server.shutdown()


def test_one_command_downloads_and_builds_the_full_english_model(run, mirror, tmp_path):
    built = run("clinical", "train", "--lang", "en", "--public", "-o", tmp_path / "model")
    assert "Downloading mtsamples.rda" in built.stderr
    assert "Trained clinical on 1,07" in built.stderr
    cleaned = run("clinical", "clean", "--model", tmp_path / "model", stdin="nl lv size, w/o sx\n")
    assert cleaned.stdout == "normal left ventricular size, without symptoms\n"


def test_notes_are_cleaned_in_place_and_in_a_given_usage(run, refused, model, tmp_path):
    (note := tmp_path / "note.txt").write_text("Low Hb\n")
    clean = ("clinical", "clean", note, "--model", model)
    assert "Unknown usage 'irish'" in refused(*clean, "--usage", "irish")
    assert run(*clean, "--in-place", "--usage", "British").code == 0
    assert note.read_text() == "Low haemoglobin\n"


def test_a_model_of_version_1_keeps_its_rules_when_saved_again(tmp_path):
    note = "Start fevr 10 mg. htn. no fevr"
    old = normbench.load(STORED / "clinical")
    old.save(tmp_path / "again")
    cleaned = "Start fever 10 mg. hypertension no fever"
    assert old.normalise(note).text == cleaned
    assert normbench.load(tmp_path / "again").normalise(note).text == cleaned


def test_a_model_of_version_2_still_loads():
    cleaner = normbench.load(STORED.with_name("clinical-v2"))
    cleaned = cleaner.normalise("Start fevr 10 mg. Has htn for 2/52. No feverr").text
    assert cleaned == "Start fevr 10 mg. Has hypertension for 2 weeks. No fever"


def test_training_without_notes_tells_of_no_work_on_them(run, tmp_path):
    (table := tmp_path / "ward.tsv").write_text("ZI\tzebra index\n")
    options = "--lang", "en", "--no-starter", "--abbreviations", table, "-o", tmp_path / "ward"
    steps = run("clinical", "train", *options).stderr
    assert "Building the vocabulary" in steps
    assert "the notes" not in steps
