import json
import os
import unicodedata
from html.parser import HTMLParser

import pytest


@pytest.fixture
def normalise(run, small_model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments, **options: run(
        "normalise", "--model", small_model, *arguments, **options
    )


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def read(folder):
    files = filter(os.path.isfile, folder.rglob("*"))
    return {file.relative_to(folder).as_posix(): file.read_bytes().decode() for file in files}


def test_standard_input_to_standard_output_and_not_a_word_more(normalise):
    assert normalise(stdin="Loue\r\nlo-\nue".encode("utf-16")) == (0, "Love\r\nlo-\nve", "")


def test_composed_and_decomposed_text_give_the_same_words(normalise):
    unknown = unicodedata.normalize("NFD", "thé")
    text = f"café {unicodedata.normalize('NFD', 'café')} {unknown}"
    assert normalise(stdin=text).stdout == f"coffee coffee {unknown}"


def test_an_overlong_token_passes_through(normalise):
    token = "loue" * 50_000
    assert normalise(stdin=f"{token} loue").stdout == f"{token} love"


def test_json_has_an_object_a_line_with_offsets_into_it(normalise):
    lines = ["𝔞 Loue shalbe v¬", "", "a v¬", " nto"]
    objects = map(json.loads, normalise("--json", stdin="\r\n".join(lines)).stdout.splitlines())
    spans = [
        (
            found["text"],
            [(c["start"], c["end"], c["original"], c["kind"]) for c in found["changes"]],
        )
        for found in objects
    ]
    assert spans == [
        ("𝔞 Love shall be v¬", [(2, 6, "Loue", "spelling"), (7, 13, "shalbe", "split")]),
        ("", []),
        ("a u¬", [(2, 3, "v", "spelling")]),
        (" nto", []),
    ]


def test_json_of_documents_says_where(normalise, tmp_path):
    write(tmp_path, {"a.xml": "<TEI>\n<p>I <hi>loue</hi></p></TEI>", "b.tsv": "a\n\nhaue\n"})
    objects = [
        json.loads(line) for line in normalise("a.xml", "b.tsv", "--json").stdout.splitlines()
    ]
    assert [(o["file"], o["place"], o["original"], o["text"]) for o in objects] == [
        ("a.xml", "line 2", "I loue", "I love"),
        ("b.tsv", "line 1", "a", "a"),
        ("b.tsv", "line 3", "haue", "have"),
    ]
    assert [(c["start"], c["end"]) for o in objects for c in o["changes"]] == [(2, 6), (0, 4)]


def test_the_page_shows_both_sides_as_text(normalise, tmp_path):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append(tag)

        def handle_data(self, data):
            shown.append((tags[-1] if tags else "", data))

    tags, shown = [], []
    write(tmp_path, {"list.tsv": "haue\t<img>\n"})
    Page().feed(normalise("--html", "--replace", "list.tsv", stdin="<script>Loue haue").stdout)
    assert {("del", "Loue"), ("ins", "Love"), ("ins", "<img>"), ("td", "<script>")} <= set(shown)
    assert not {"script", "img"} & set(tags)


@pytest.mark.parametrize("kind", ["text", "tsv"])
def test_the_users_lists_override_the_model(normalise, tmp_path, kind):
    write(
        tmp_path, {"keep.txt": "\ufeffhaue \r\n", "own.csv": "old;new\nloue;like\nye;the\nhaue;x"}
    )
    options = "--keep", "keep.txt", "--replace", "own.csv", "--format", kind
    lines = normalise(*options, stdin="Loue\nye\nhaue\nvnto\n").stdout.splitlines()
    assert [line.split("\t")[-1] for line in lines] == ["Like", "the", "haue", "unto"]


def test_a_folder_keeps_its_shape_and_a_bad_file_stops_nothing(normalise, tmp_path):
    good = {"a.txt": "loue", "empty.txt": "", "sub/c.csv": "text\nloue\n"}
    bad = {
        "b.xml": "<TEI>",
        "late.conllu": "# a\n\n" * 50_000 + "loue\n",
        "z.txt": b"a\0\0\0\0\0bc",
    }
    write(tmp_path / "in", {**good, **bad, "scan.jpg": b"\xff", ".hidden.txt": "loue"})
    code, _, messages = normalise("in", "-o", "out")
    assert read(tmp_path / "out") == {
        "a.txt": "love",
        "empty.txt": "",
        "sub/c.csv": "text,text_normalised\nloue,love\n",
    }
    assert code == 2
    for named in (*bad, "scan.jpg", "3 of 6 files", "3 failed"):
        assert named in messages


def test_results_inside_the_input_folder_are_not_read_again(normalise, tmp_path):
    write(tmp_path / "in", {"a.txt": "loue", "keep.txt": "haue"})
    for _ in range(2):
        assert normalise("in", "-o", "in/out", "--html", "--keep", "in/keep.txt").code == 0
    assert list(read(tmp_path / "in" / "out")) == ["a.txt.html"]


def test_in_place_when_asked(normalise, tmp_path):
    write(tmp_path, {"in/a.txt": "loue"})
    assert normalise("in", "--in-place").code == 0
    assert read(tmp_path) == {"in/a.txt": "love"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in/a.txt -o in/a.txt", "would replace an input"),
        ("in/a.txt -o link.txt", "would replace an input"),
        ("in -o in", "would replace an input"),
        ("in/a.txt --keep a.txt -o a.txt", "would replace an input"),
        ("in/a.txt a.txt -o out", "would both be written"),
        ("in -o a.txt", "give -o a folder"),
        ("in", "Give -o a folder"),
        ("bad.xml -o a.txt", "bad.xml, line 1"),
        ("absent.txt -o out.txt", "Cannot read absent.txt"),
        ("a.txt --in-place -o b.txt", "either"),
        ("a.txt --in-place --json", "--in-place takes"),
        ("a.txt --json --html", "not both"),
        ("a.txt --format txet", "Did you mean 'text'"),
        ("a.txt --column text", "--column needs a table"),
        ("a.txt --encoding klingon", "Unknown encoding"),
    ],
)
def test_mistakes_are_refused_and_nothing_is_lost(normalise, tmp_path, arguments, message):
    write(tmp_path, {"in/a.txt": "loue", "a.txt": "haue", "bad.xml": "<TEI>"})
    os.link(tmp_path / "in/a.txt", tmp_path / "link.txt")
    before = read(tmp_path)
    code, output, messages = normalise(*arguments.split())
    assert (code, output) == (2, "")
    assert message in messages
    assert read(tmp_path) == before


def test_a_long_run_shows_its_progress(normalise, tmp_path, monkeypatch):
    monkeypatch.setattr("normbench.batch.meter._SILENT_SECONDS", 0)
    write(tmp_path / "in", {"a.txt": "loue", "b.txt": "haue"})
    assert "Normalising: 0 of 2 files" in normalise("in", "-o", "out").stderr


def test_json_has_one_line_for_each_line_however_a_script_splits_it(normalise):
    (line,) = normalise("--json", stdin="loue\u2028a\u2029b\x85é\n").stdout.splitlines()
    assert json.loads(line)["text"] == "love\u2028a\u2029b\x85é"
    assert "é" in line


def test_the_advice_on_a_corrected_column_works_as_it_is_given(normalise, tmp_path):
    write(tmp_path, {"a.csv": "text,text_normalised\nloue,mine\n", "a.tsv": "loue\n"})
    assert "give --into 'text_normalised'" in normalise("a.csv").stderr
    assert normalise("a.csv", "--into", "text_normalised").stdout.endswith("loue,love\n")
    assert "--into needs --column" in normalise("a.tsv", "--into", "new").stderr


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("a.csv -o b.xlsx", "b.xlsx will hold CSV"),
        ("a.txt -o b.conllu", "b.conllu will hold TEXT"),
        ("a.xml -o b.md", "b.md will hold XML"),
        ("a.xml --to tsv -o b.xlsx", "b.xlsx will hold TSV"),
        ("a.xml -o b.txt", "b.txt gets what --to text gives"),
        ("a.xml -o b.tei", ""),
        ("a.csv -o b.txt", ""),
        ("a.txt -o b.out", ""),
        ("a.xml --json -o b.jsonl", ""),
        ("a.xml --html -o b.html", ""),
    ],
)
def test_an_extension_that_promises_another_format_draws_a_warning(
    normalise, tmp_path, arguments, warning
):
    write(tmp_path, {"a.csv": "text\nloue\n", "a.txt": "loue", "a.xml": "<TEI><p>loue</p></TEI>"})
    code, _, said = normalise(*arguments.split())
    assert (code, said[: len(warning) or None]) == (0, warning)


def test_a_keep_list_with_no_words_is_remarked_on(normalise, tmp_path):
    write(tmp_path, {"keep.csv": "Name,Kind\n,surname\n"})
    assert "keep.csv lists no word" in normalise("--keep", "keep.csv", stdin="loue").stderr
