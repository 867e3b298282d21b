"""Tables and documents in, tables out."""

import json

import openpyxl
import pandas
import pytest

import normbench
from normbench import NormbenchError
from normbench.terms.runs import extracting

NOTES = ['  No "fever",\r\nbut a cough.', "", "Plan: aspirin 75 mg daily 😀 for chest pain"]
FOUND = [("a", "fever", "absent"), ("a", "cough", "present")]
FOUND += [("c", "aspirin", "present"), ("c", "chest pain", "present")]
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "tsv": lambda frame, path: frame.to_csv(path, index=False, sep="\t"),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
}
READERS = {
    "csv": pandas.read_csv,
    "tsv": pandas.read_table,
    "xlsx": pandas.read_excel,
    "jsonl": lambda path: pandas.read_json(path, lines=True),
}


@pytest.fixture(scope="module")
def model(index, tmp_path_factory):
    """Without its cleaner, which takes seconds to build."""
    from normbench.terms.extraction import models

    path = tmp_path_factory.mktemp("lookup") / "model"
    models.lookup(normbench.open_index(index)).save(path)
    return path


def texts(findings):
    return [(note.name, span.text) for note in findings for span in note.spans]


@pytest.mark.parametrize("kind", WRITERS)
def test_pandas_reads_the_findings_and_their_offsets_fit(run, model, tmp_path, kind):
    notes, output = tmp_path / f"notes.{kind}", tmp_path / f"findings.{kind}"
    WRITERS[kind](pandas.DataFrame({"visit": list("abc"), "note": NOTES}), notes)
    options = "--column", "note", "--id-column", "visit", "--model", model, "-o", output
    assert run("terms", "extract", notes, *options).code == 0
    findings, read = READERS[kind](output), READERS[kind](notes).set_index("visit").note
    assert list(zip(findings.note_id, findings.text, findings.assertion, strict=True)) == FOUND
    assert all(read[row.note_id][row.start : row.end] == row.text for row in findings.itertuples())
    assert list(findings.negated) == [True, False, False, False]
    assert list(findings.loc[2, ["name", "dose", "section"]]) == ["Aspirin", "75 mg", "plan"]


def test_rows_are_counted_unless_a_column_is_plainly_their_id(model, written):
    def found(table):
        return texts(normbench.extract_findings(written("n.csv", table), model=model))

    assert found("ward,text\n7,well\n7,\n8,fever\n") == [("3", "fever")]
    assert found("Note_ID,text\n007,fever\n") == [("007", "fever")]


def test_every_sheet_with_the_column_is_read(model, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["legend"])
    for word in ("fever", "cough"):
        sheet = book.create_sheet()
        sheet.append(["ward", "note"])
        sheet.append([1, word])
    book.save(tmp_path / "notes.xlsx")
    found = normbench.extract_findings(tmp_path / "notes.xlsx", model=model, column="note")
    assert texts(found) == [("1", "fever"), ("2", "cough")]


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("n.csv", "id,note\n1,fever\n", {}, "Give --column with one of: id, note"),
        ("n.csv", "id,note\n1,fever, cough\n", {"column": "note"}, "line 2: 3 cells"),
        ("n.csv", "id,text\n1,fever\n", {"id_column": "pid"}, "Unknown column 'pid'"),
        ("n.tsv", "id\tnote\n1\tNo fever at all\n2\tA cough today\n", {}, "--column"),
        ("n.jsonl", '{"note": "fever"}\n', {}, "Give --column with one of: note"),
        ("n.jsonl", '{"text": 5}\n', {}, "line 1: 'text' is no text"),
        ("n.txt", "fever\n", {"id_column": "id"}, "table"),
        ("n.pdf", "%PDF", {}, "PDF"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(model, written, name, text, options, cause):
    with pytest.raises(NormbenchError, match=cause):
        list(normbench.extract_findings(written(name, text), model=model, **options))


def test_a_table_on_standard_input_is_not_read_as_lines_in_silence(run, model):
    table = 'id,note\n1,"No\nfever"\n'
    assert "looks like a table" in run("terms", "extract", "--model", model, stdin=table).stderr
    outcome = run("terms", "extract", "--model", model, "--column", "note", "--json", stdin=table)
    assert (json.loads(outcome.stdout)["document"], outcome.stderr) == ("1", "")
    prose = run("terms", "extract", "--model", model, stdin="Fever, cough\nNo fever, no cough\n")
    assert prose.stderr == ""
    assert prose.stdout.splitlines()[2] == "2\t3\t8\tfever\tSymptom\tS2\tnegated"


def test_documents_and_folders(model, written, tmp_path):
    written("a.xml", "<TEI><text><body><p>No <hi>fever</hi>.</p></body></text></TEI>")
    written("b.conllu", "1\tchest" + "\t_" * 8 + "\n2\tpain" + "\t_" * 8 + "\n\n")
    found = texts(normbench.extract_findings(tmp_path, model=model))
    assert [(name[:5], text) for name, text in found] == [
        ("a.xml", "fever"),
        ("b.con", "chest pain"),
    ]


def test_a_heading_holds_for_the_lines_below_it(model, written):
    path = written("note.txt", "Denies:\n- fever\n- cough\n\ncough\nFH: pneumonia\nfever\n")
    for format_name in ("text", "note"):
        notes = normbench.extract_findings(path, model=model, format=format_name)
        said = [span.assertion for note in notes for span in note.spans]
        assert said == ["absent", "absent", "present", "family", "present"]


def test_workers_give_what_one_process_does(model, written, monkeypatch):
    monkeypatch.setattr(extracting, "_WEIGHT", 100_000)
    path = written("lines.txt", "Has renal failure (RF).\nDenies:\n- fever\n- RF\n")

    def found(jobs):
        notes = normbench.extract_findings(path, model=model, jobs=jobs)
        return [[span.to_dict() for span in note.spans] for note in notes]

    assert found(2) == found(1)
    assert [(span["text"], span["assertion"]) for span in found(1)[3]] == [("RF", "absent")]
