import json
import shlex

import pytest

import normbench


def objects(outcome):
    assert outcome.code == 0, outcome
    return [json.loads(line) for line in outcome.stdout.splitlines()]


def test_code_gives_an_object_for_each_line(run, index):
    lines = objects(run("terms", "code", "--index", index, "--json", stdin="pyrexia\r\n\nbanana"))
    assert [line["phrase"] for line in lines] == ["pyrexia", "", "banana"]
    fever = {"id": "S2", "name": "Fever", "score": 1.0, "stage": "exact", "searched": "pyrexia"}
    assert [line["candidates"] for line in lines] == [[fever], [], []]


def test_code_shows_stage_and_detail(run, index):
    shown = run("terms", "code", "--index", index, "--detail", "full", stdin="mi\nbanana").stdout
    assert "D1  Myocardial infarction  (abbreviation: myocardial infarction)" in shown
    assert "synonyms: heart attack; cardiac infarction" in shown
    assert shown.endswith("banana\n  no match\n")


def test_pubtator_mentions_are_coded_in_order_in_their_document_without_their_ids(run, index):
    text = (
        "1|t|Renal cyst (RC)\n1|a|\n"
        "1\t12\t14\tRC\tDisease\tS1\n1\t0\t10\tRenal cyst\tDisease\tS1\n\n"
        "2|t|RC\n2|a|\n2\t0\t2\tRC\tDisease\tS1\n"
    )
    lines = objects(run("terms", "code", "--index", index, "--json", "--top", 1, stdin=text))
    found = [(line["phrase"], [it["id"] for it in line["candidates"]]) for line in lines]
    assert found == [("RC", ["D7"]), ("Renal cyst", ["D7"]), ("RC", [])]


def test_shortcuts_and_concepts(run, index):
    assert run("terms", "shortcut", "tan sxns", "S5", "--index", index).code == 0
    assert run("terms", "shortcut", "--index", index).stdout == "tan sxns\tS5 Thick sputum\n"
    assert "(shortcut)" in run("terms", "code", "--index", index, stdin="Tan sxns").stdout
    run("terms", "shortcut", "tan sxns", "--remove", "--index", index)
    assert run("terms", "shortcut", "--index", index).stdout == ""
    concept = json.loads(run("terms", "concept", "D2", "--index", index, "--json").stdout)
    assert concept["narrower"] == [{"id": "D3", "name": "Pulmonary hypertension"}]


def test_extract_gives_an_object_for_each_line(run, extractor_folder):
    text = "😀 Takes aspirin daily.\r\n\r\nNo chest pain.\r\n"
    lines = objects(run("terms", "extract", "--model", extractor_folder, "--json", stdin=text))
    assert [[list(span.values())[:6] for span in line["spans"]] for line in lines] == [
        [[8, 15, "Medication", "M1", "aspirin", False]],
        [],
        [[3, 13, "Symptom", "S1", "chest pain", True]],
    ]


@pytest.mark.parametrize("format_name", ["pubtator", "brat", "bio"])
def test_what_is_extracted_can_be_evaluated(run, samples, tmp_path, format_name):
    notes, model, found = samples / "notes.pubtator", tmp_path / "model", tmp_path / "found"
    trained = run("terms", "train", notes, "--method", "best-path", "-o", model)
    assert "7 documents: 8 Symptom, 8 Disease, 6 Medication" in trained.stderr
    run("terms", "extract", notes, "--model", model, "--to", format_name, "-o", found)
    scores = json.loads(run("terms", "evaluate", notes, found, "--json").stdout)
    assert (scores["extraction"][0]["gold"], scores["extraction"][0]["f1"]) == (22, 1)


def test_evaluate_prints_tables_and_writes_a_report(
    run, samples, index, extractor_folder, tmp_path
):
    systems = ("--model", extractor_folder, "--coverage", index, "--index", index)
    report = tmp_path / "report.html"
    shown = run(
        "terms", "evaluate", samples / "notes.pubtator", *systems, "--report", report
    ).stdout
    assert all(part in shown for part in ("word F1", "Symptom: coverage", "top 5", "thesis"))
    assert "sugar trouble [Disease]" in report.read_text(encoding="utf-8")


def test_index_types_each_vocabulary(run, samples, written, tmp_path):
    drugs = written("drugs.csv", "id,name\nB1,Warfarin\n")
    options = ("--type", f"{drugs}=Medication", "-o", tmp_path / "index")
    assert "4 concepts" in run("terms", "index", samples / "medic.txt", drugs, *options).stderr
    assert normbench.open_index(tmp_path / "index").types == ["Disease", "Medication"]


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("terms code --index nowhere", "normbench terms index"),
        ("terms code --index {model}", "not a term index"),
        ("terms code --index {index} --top 0", "at least one"),
        ("terms code --index {index} --type Drug", "Disease, Medication, Symptom"),
        ("terms code --index {index} --detail all", "full, light"),
        ("terms code --index {index} --shortcuts nowhere", "no nowhere"),
        ("terms code {notes} --index {index} -o {notes}", "would replace an input"),
        ("terms concept X --index {index}", "no concept 'X'"),
        ("terms shortcut x --index {index}", "at least one id"),
        ("terms extract", "--lang en, --model, or --index"),
        ("terms extract --model {index}", "`normbench terms code --index`"),
        ("terms extract --model {model} --to brat", "-o FOLDER"),
        ("terms extract --model {model} --types Drug", "Unknown type"),
        ("terms train {notes} --order 3 -o new", "forward and best-path only"),
        ("terms train {notes} --method forward --order 5 -o new", "2, 3 or 4"),
        ("terms train {notes} --index {index} -o {index}", "would replace an input"),
        ("terms train ncbi-disease:all -o new", "dev, test, train"),
        ("terms index medic -o new", "NORMBENCH_OFFLINE"),
        ("terms evaluate {notes}", "nothing to score"),
        ("compare ncbi-disease", "normbench terms"),
        ("normalise --model {index}", "normbench terms"),
        ("normalise --model {model}", "normbench terms"),
    ],
)
def test_mistakes_name_the_cure(
    refused, samples, index, extractor_folder, tmp_path, monkeypatch, arguments, cure
):
    monkeypatch.chdir(tmp_path)
    places = {"index": index, "model": extractor_folder, "notes": samples / "notes.pubtator"}
    assert cure in refused(*(word.format(**places) for word in shlex.split(arguments)))
