import io
import zipfile

import pytest

from normbench import NormbenchError
from normbench.api import terms
from normbench.web.terminologies import Terminologies


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"assertion": "absent"}, ("absent", "patient")),
        ({"assertion": "absent", "negated": False}, ("present", "patient")),
        ({"assertion": "present", "negated": True}, ("absent", "patient")),
        ({"assertion": "absent", "subject": "family"}, ("absent", "family")),
        ({"assertion": "hypothetical"}, ("hypothetical", "patient")),
    ],
)
def test_an_assertion_survives_the_export_and_negated_has_the_last_word(server, fields, expected):
    spans = [{"start": 0, "end": 5, "type": "Symptom", **fields}]
    packed = server.post("terms/brat", text="Fever", spans=spans).content
    (span,) = server.upload("note", packed, name="a.zip").json["spans"]
    assert (span["assertion"], span["subject"]) == expected


def test_what_the_page_cannot_show_of_an_archive_is_told(server):
    lines = ["T1\tS 1 11\tChest pain", "T2\tS 7 11\tpain", "T3\tS 1 4\tleg", "N1\tR T1 X:9\tx"]
    members = {"d/a.txt": "\ufeffChest pain", "d/a.ann": "\r\n".join(lines), "d/._a.ann": "\0"}
    opened = server.upload("note", zipped(**members), name="b.ZIP").json
    assert (opened["name"], opened["text"], len(opened["warnings"])) == ("a", "Chest pain", 2)
    assert [(span["start"], span["id"], span["name"]) for span in opened["spans"]] == [
        (0, "X:9", "")
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK", "damaged"),
        (zipped(**{"a.txt": "x", "a.ann": ""})[:-30], "damaged"),
        (zipped(**{"a.txt": "x"}), "one note"),
        (zipped(**{"a.txt": "x", "a.ann": "", "b.txt": "x", "b.ann": ""}), "one note"),
        (zipped(**{"a.txt": b"\xe9", "a.ann": ""}), "UTF-8"),
        (zipped(**{"a.txt": " " * (17 << 20), "a.ann": ""}), "far more than a note"),
    ],
    ids=range(6),
)
def test_a_bad_archive_is_refused(server, content, cause):
    status, message = server.upload("note", content, name="a.zip").refusal
    assert (status, message.startswith("a.zip"), cause in message) == (400, True, True)


def test_a_ready_terminology_is_offered_once_it_is_built(monkeypatch):
    shelf = Terminologies()
    assert shelf.unbuilt() == ["en"]
    with pytest.raises(NormbenchError, match="Build the ready one"):
        shelf.offer(None)
    monkeypatch.setattr(terms, "is_ready_built", lambda language: True)
    monkeypatch.setattr(terms, "load_extractor", lambda lang: f"the extractor of {lang}")
    assert (shelf.offer(None).extractor, shelf.unbuilt()) == ("the extractor of en", [])
