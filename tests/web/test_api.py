import io
import json
import os
import sqlite3
import urllib.error
import urllib.request
import zipfile
from contextlib import closing

import docx
import openpyxl
import pytest

import normbench
from normbench.web import limits
from tests.web.serving import Server

TOKEN = "a-token-of-some-length"
TEI = '<TEI><l>Lo<lb break="no"/>ue <note>loue</note>is\n blinde</l><l><w>shalbe</w></l></TEI>'
DOCUMENTS = {
    "poem.xml": TEI,
    "table.csv": "id;text\r\n1;Loue is blinde\r\n2;\r\n3;=haue\r\n",
    "rows.jsonl": '{"text": "I haue\\nLo-\\nue"}\n{"other": 1}\n',
    "tokens.tsv": "Loue\nshalbe\n\nblinde\n",
    "tree.conllu": "1\tLoue\t_\t_\t_\t_\t0\troot\t_\t_\n\n",
}


def test_normalise_answers_as_the_command_does(server, run, small_model):
    text = "😀 Loue, (saith he) shalbe  blinde."
    printed = run("normalise", "--model", small_model, "--json", stdin=text).stdout
    assert server.post("normalise", text=text).json == json.loads(printed)


def test_every_language_is_offered_beside_the_given_model(server):
    offered = server.get("models").json
    assert offered["default"] == "model"
    assert {"en", "sv", "hu", "is", "clinical-en", "clinical-sv", "clinical-hu"} < {
        model["id"] for model in offered["models"]
    }


def test_a_page_of_words_counts_the_text_as_typed(server):
    text = "haue 😀 Lo-\nue is"
    (word,) = server.post("review/words", text=text, start=5, end=10).json["words"]
    assert (text[word["start"] : word["end"]], word["replacement"]) == ("Lo-\nue", "Love")


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_document_comes_back_as_from_the_command(server, run, small_model, tmp_path, name):
    (tmp_path / name).write_bytes(content := DOCUMENTS[name].encode())
    expected = run("normalise", tmp_path / name, "--model", small_model).stdout
    corrected = server.upload("corrected", content, name=name).content.decode()
    assert corrected.splitlines() == expected.splitlines() != DOCUMENTS[name].splitlines()


def test_a_decision_reaches_a_word_file_in_its_formatting(server):
    document, content = docx.Document(), io.BytesIO()
    for _ in range(2):
        document.add_paragraph().add_run("Mr Browne").bold = True
    document.save(content)
    text = server.upload("open", content.getvalue(), name="a.docx").json["text"]
    place = {"start": text.rindex("Browne"), "end": len(text), "separate": True}
    assert server.post("decisions", text=text, replacement="Brun", **place).json["ids"]
    corrected = server.upload("corrected", content.getvalue(), name="a.docx").content
    runs = [it.runs[0] for it in docx.Document(io.BytesIO(corrected)).paragraphs]
    assert (runs[1].text, runs[1].bold) == ("Mr Brun", True)


def test_a_typed_formula_stays_text_in_tables(server):
    server.decide("loue", "loue", "=1+1", everywhere=True)
    assert b"'=1+1" in server.upload("corrected", b"text\nloue\n", name="a.csv").content
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["A2"] = "text", "loue"
    book.save(content)
    corrected = server.upload("corrected", content.getvalue(), name="a.xlsx").content
    cell = openpyxl.load_workbook(io.BytesIO(corrected)).active["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_decisions_survive_a_crash_and_no_note_is_logged(tmp_path, small_model):
    text, form = "the secret hart", "x'); DROP TABLE decisions; --"
    with Server(tmp_path, small_model) as first:
        assert first.decide(text, "hart", form).json["ids"]
        assert first.post("documents", document="a", name="A letter", text="my loue").json
        assert first.post("normalise", text=text, model="none").status == 400
        assert first.upload("open", b"<secret", name="secret.xml").status == 400
        first.process.kill()
    with Server(tmp_path, small_model, token=TOKEN) as second:
        assert second.post("normalise", text=text).status == 401
        for token, status in (("wrong", 401), ("é", 401), (TOKEN, 200)):
            headers = {"Authorization": f"Bearer {token}"}
            answer = second.request("POST", "/api/normalise", json.dumps({"text": text}), headers)
            assert answer.status == status
        assert answer.json["text"] == f"the secret {form}"
        assert second.request("GET", "/api/documents/a", None, headers).json["text"] == "my loue"
    assert "secret" not in second.log.read_text()
    database = tmp_path / "decisions.sqlite"
    assert os.name == "nt" or database.stat().st_mode & 0o777 == 0o600
    with closing(sqlite3.connect(database)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (2,)


def test_exported_pairs_train_a_model(server, tmp_path):
    server.decide("my hart", "hart", "heart")
    (tmp_path / "pairs.tsv").write_bytes(server.get("decisions/pairs").content)
    assert (
        normbench.train(tmp_path / "pairs.tsv", method="filter").normalise("hart").text == "heart"
    )


def test_a_note_learns_within_the_safety_rules(server):
    note, clinical = "Known RA on methotrexate, 5 mg left arm", {"model": "clinical-en"}
    for word in ("left", "5"):
        assert "never" in server.decide(note, word, "right", **clinical).refusal[1]
    assert server.decide(note, "RA", "rare allergy", **clinical).json["ids"]
    assert "rare allergy" in server.normalised("Has known RA on methotrexate.", **clinical)
    assert server.decide("the paitent slept", "paitent", "paitent", **clinical).json["ids"]
    assert server.normalised("the paitent slept", **clinical) == "the paitent slept"


def test_saving_a_note_reinforces_it_for_later_notes(server):
    def confidence():
        answer = server.post("normalise", text="He denies fevr today", model="clinical-en")
        return answer.json["changes"][0]["confidence"]

    before = confidence()
    assert server.post("decisions/approve", text="She denies fevr", model="clinical-en").json["ids"]
    assert confidence() > before


def test_a_retrained_cleaner_keeps_what_it_was_taught(server):
    note = "Seen for qzt today"
    ids = server.decide(note, "qzt", "quartz test", model="clinical-en").json["ids"]
    job = server.finished(server.post("decisions/retrain", model="clinical-en").json)
    assert (job["state"], job["error"]) == ("done", "")
    server.post("decisions/delete", ids=ids, model="clinical-en")
    assert "quartz test" in server.normalised(note, model="clinical-en-retrained")
    assert "quartz" not in server.normalised(note, model="clinical-en")


def test_a_job_can_be_stopped_and_a_failure_is_told(server):
    job, twin = (server.post("compare", datasets=["sample-en"]).json for _ in range(2))
    assert twin["id"] == job["id"] == server.get("jobs").json["jobs"][0]["id"]
    assert server.request("DELETE", f"/api/jobs/{job['id']}").json["state"] == "cancelled"
    assert server.request("GET", f"/reports/{job['id']}.html").status == 404
    job = server.finished(server.post("compare", datasets=["swedish-gaw"]).json)
    assert job["state"] == "failed"
    assert "NORMBENCH_OFFLINE" in job["error"]


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "example.org"}, 403),
        ({"Host": "localhost.example.org"}, 403),
        ({"Host": "["}, 403),
        ({"Origin": "https://example.org"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "localhost:1", "Origin": "http://localhost:2"}, 403),
        ({"Host": "localhost:1", "Origin": "http://localhost:1"}, 200),
        ({"Host": "[::1]:1"}, 200),
    ],
)
def test_only_its_own_host_and_origin_are_answered(server, headers, status):
    for path in ("/", "/api/decisions"):
        assert server.request("GET", path, headers=headers).status == status


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"{", 422, "not JSON"),
        (b"", 422, "required"),
        (b"[]", 422, "body"),
        (b"\xff", 400, "parsing"),
        (b"[" * 100_000, 400, "parsing"),
        (b'{"text": 1}', 422, "'text'"),
        (b'{"text": "\\ud800"}', 422, "'text'"),
        (b'{"text": "", "modle": ""}', 422, "'modle'"),
        (b'{"text": "", "lang": "xx"}', 400, "Choose from"),
        (b'{"text": "%s"}' % (b"a" * (limits.TEXT_LENGTH + 1)), 413, "1,000,000"),
    ],
    ids=range(10),
)
def test_a_malformed_request_is_told_the_cause(server, body, status, cause):
    code, message = server.request("POST", "/api/normalise", body).refusal
    assert code == status
    assert cause in message
    assert len(message) < 300


def test_an_oversized_body_is_refused_announced_or_not(server):
    announced = {"Content-Length": str(limits.FILE_SIZE + 1)}
    assert server.request("POST", "/api/files/open", headers=announced, name="a").status == 413
    chunks = iter([b" " * limits.JSON_SIZE, b" "])
    assert "8 MB" in server.request("POST", "/api/normalise", chunks).refusal[1]


@pytest.mark.parametrize("path", ["normalise", "files/open?name=a"])
def test_a_client_that_sends_all_before_it_reads_gets_its_413(server, path):
    request = urllib.request.Request(f"{server.address}api/{path}", b" " * 2 * limits.FILE_SIZE)
    with pytest.raises(urllib.error.HTTPError) as refusal:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
    with refusal.value as answer:
        assert (answer.status, b"Split it" in answer.read()) == (413, True)


def test_no_request_names_a_path(server, small_model, english_sample, tmp_path):
    pairs, model = str(english_sample), str(small_model)
    assert "Unknown model" in server.post("normalise", text="", model=model).refusal[1]
    assert "Unknown dataset" in server.post("compare", datasets=[pairs]).refusal[1]
    assert "Unknown index" in server.post("terms/search", phrase="", index=model).refusal[1]
    assert "Unknown language" in server.upload("pairs", b"a\tb", name="a", lang=model).refusal[1]
    assert server.upload("open", b"loue", name=tmp_path / "a.txt").json["text"] == "loue"
    assert not (tmp_path / "a.txt").exists()
    assert server.post("terms/brat", text="", spans=[], name="../a").status == 422


@pytest.mark.parametrize(
    ("name", "content"), [("a.xml", b"<TEI>"), ("a.docx", b"PK"), ("a.pdf", b"%"), ("a.txt", b"")]
)
def test_a_bad_file_is_refused_by_its_own_name(server, name, content):
    status, message = server.upload("open", content, name=name).refusal
    assert status == 400
    assert message.startswith(name)


def test_brat_export_reads_back(server, tmp_path):
    text = "😀 No fever."
    spans = server.post("terms/extract", text=text).json["spans"]
    zipfile.ZipFile(
        io.BytesIO(server.post("terms/brat", text=text, spans=spans).content)
    ).extractall(tmp_path)
    (span,) = normbench.read_annotated(tmp_path / "note.ann")[0].spans
    assert (span.text, span.type, span.id, span.negated) == ("fever", "Symptom", "S2", True)
    assert server.post("terms/brat", text="", spans=spans).status == 400


def test_a_bad_start_is_refused(refused, server, tmp_path):
    assert "needs a token" in refused("serve", "--host", "0.0.0.0")
    assert "16 or more" in refused("serve", "--token", "short")
    assert "no model at" in refused("serve", "--port", 0, "--model", tmp_path / "none")
    assert "--port" in refused("serve", "--port", server.address.strip("/").rpartition(":")[2])
