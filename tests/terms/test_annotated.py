from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from normbench import Document, NormbenchError, Span, read_annotated, write_annotated
from normbench.terms.annotated.bio import read_bio
from normbench.terms.annotated.files import write_brat_folder
from normbench.terms.concepts import split_ids

NOTE = Document(
    "7",
    "No chest pain 😀.\nBreast and ovarian\ncancer.",
    (
        Span(3, 13, "Symptom", "chest pain", "HP:1", negated=True),
        Span(17, 42, "Disease", "Breast and ovarian\ncancer", "D4|D5"),
    ),
)


def test_brat_keeps_everything(tmp_path):
    write_brat_folder(tmp_path / "out", [NOTE])
    assert read_annotated(tmp_path / "out") == [NOTE]
    assert read_annotated(tmp_path / "out" / "7.txt") == [NOTE]
    assert "T2\tDisease 17 35;36 42\tBreast and ovarian cancer\n" in write_annotated(NOTE)


def test_brat_files_stay_in_their_folder_whatever_the_documents_are_called(tmp_path):
    write_brat_folder(tmp_path / "out", [replace(NOTE, name="../x")] * 2)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert len(read_annotated(tmp_path / "out")) == 2


def test_pubtator_keeps_offsets_ids_and_negation(written):
    (again,) = read_annotated(written("notes.txt", write_annotated(NOTE, "pubtator")))
    assert again.spans == (NOTE.spans[0], replace(NOTE.spans[1], text="Breast and ovarian cancer"))


@given(st.lists(st.tuples(st.sampled_from(["no", "5mg", ".", "å-b", "x\ny"]), st.booleans())))
def test_bio_keeps_the_words_of_every_span(words):
    text, spans = "note", []
    for word, marked in words:
        text += f" {word}"
        spans += [Span(len(text) - len(word), len(text), "T", word)] * marked
    lines = write_annotated(Document("", text, tuple(spans)), "bio").splitlines()
    (again,) = read_bio(lines, "", "")
    assert ["".join(it.text.split()) for it in again.spans] == [
        "".join(it.text.split()) for it in spans
    ]


def test_bio_may_have_more_columns_and_other_schemes(written):
    text = "bad JJ I-X\nleg NN I-X\narm NN B-X\n# SYM O\n\nflu NN S-Y\ncold NN S-Y\n"
    documents = read_annotated(written("a.conll", text))
    assert [[it.text for it in own.spans] for own in documents] == [
        ["bad leg", "arm"],
        ["flu", "cold"],
    ]


def test_wrong_offsets_are_reported_with_their_line_and_skipped(written, caplog):
    pubtator = (
        "1|t|Fever\n1|a|and cough\n1\t1\t6\tFever\tS\tS2\n1\t10\t15\tcough\tS\tS3\n1\tCID\ta\tb\n"
    )
    written("b.txt", "Fever and cough")
    brat = written("b.ann", "T1\tS 10 15\tcough\nT2\tS 10 99\tcough\nR1\tNear Arg1:T1 Arg2:T2\n")
    documents = read_annotated([written("a.txt", pubtator), brat])
    assert [[span.text for span in it.spans] for it in documents] == [["cough"], ["cough"]]
    first, second = caplog.messages
    assert "a.txt, line 3: skipped" in first
    assert "b.ann, line 2: skipped" in second


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "1|t|Fever\n2\t0\t5\tFever\tS\tS2\n", "line 2: neither"),
        ("a.bio", "Fever\tB-S\nand\n", "line 2: not a token and a tag"),
        ("a.txt", "hepatitis B\nvitamin E\n", "not annotated text"),
        ("a.ann", "T1\tS 0 5\tFever\n", "has no a.txt"),
    ],
)
def test_what_is_no_annotation_is_refused(written, name, text, message):
    with pytest.raises(NormbenchError, match=message):
        read_annotated(written(name, text))


def test_types_are_chosen_and_renamed(samples):
    def types(**chosen):
        documents = read_annotated(samples / "notes.pubtator", types=chosen)
        return {span.type for document in documents for span in document.spans}

    assert types(Symptom="Problem", Disease="Problem") == {"Problem"}
    assert types(Medication="Medication", **{"*": "Other"}) == {"Medication", "Other"}
    with pytest.raises(NormbenchError, match="Did you mean 'Symptom'"):
        types(Symptoms="S")


def test_ncbi_disease_loads_but_for_its_one_wrong_offset(upstream, caplog):
    sizes = [
        (len(own), sum(len(it.spans) for it in own))
        for own in (read_annotated(f"ncbi-disease:{part}") for part in ("train", "dev", "test"))
    ]
    assert sizes == [(593, 5144), (100, 787), (100, 960)]
    assert len(caplog.messages) == 1


def test_the_registry_lists_the_corpus_and_its_vocabulary(upstream, run):
    assert "Public domain" in run("datasets", "info", "ncbi-disease").stdout
    assert "1 file verified" in run("datasets", "fetch", "medic").stdout


def test_space_left_at_the_ends_of_lines_costs_no_annotation(written):
    pubtator = written("a.txt", "1|t|Fever  \n1|a|and cough \n1\t10\t15\tcough\tS\tS3 \n")
    written("b.txt", "Fever and cough")
    brat = written("b.ann", "T1\tS 10 15\tcough \nT2\tS 0 5\tFever\ta remark\n")
    assert [len(it.spans) for it in read_annotated([pubtator, brat])] == [1, 2]


def test_phrases_that_end_in_a_letter_are_not_bio(written):
    phrases = written("a.txt", "blood group O\nvitamin B\nhepatitis E\n")
    with pytest.raises(NormbenchError, match="not annotated text"):
        read_annotated(phrases)
    (document,) = read_annotated(written("b.txt", "no O\nflu B\n"))
    assert [span.text for span in document.spans] == ["flu"]


@pytest.mark.parametrize(
    ("text", "offsets"),
    [
        ("\ufeffHas fever.", "5 10"),
        ("\ufeffHas fever.", "4 9"),
        ("A\r\nb\r\nfever\r\n", "6 11"),
        ("A\r\nb\r\nfever\r\n", "4 9"),
        ("\ufeff😀😀\r\nfever", "6 11"),
    ],
)
def test_brat_offsets_are_counted_as_the_tool_counted_them(tmp_path, caplog, text, offsets):
    (tmp_path / "a.txt").write_bytes(text.encode())
    (tmp_path / "a.ann").write_text(f"T1\tSymptom {offsets}\tfever\n")
    (document,) = read_annotated(tmp_path / "a.ann")
    assert [document.text[span.start : span.end] for span in document.spans] == ["fever"]
    assert not caplog.messages


def test_biored_has_relations_variants_and_ids_joined_by_commas(written, caplog):
    lines = [
        "1|t|BRAF V600E",
        "1|a|x",
        "1\t0\t4\tBRAF\tGene\t673,674",
        "1\t5\t10\tV600E\tSequenceVariant\tp|SUB|V|600|E",
        "1\t11\t12\tx\tSequenceVariant\tc|DEL|1314_1328|",
        "1\tAssociation\t673\tD2\tNovel",
        "1\tBind\t673\t674\tNo",
    ]
    (document,) = read_annotated(written("a.txt", "\n".join(lines)))
    assert [split_ids(span.id) for span in document.spans] == [
        ("673", "674"),
        ("p|SUB|V|600|E",),
        ("c|DEL|1314_1328|",),
    ]
    assert write_annotated(document).count("\tReference ") == 4
    assert not caplog.messages


@pytest.mark.parametrize("to", ["brat", "pubtator"])
def test_assertions_are_written_and_read(written, to):
    denied_of_family = NOTE.spans[0].asserted("family").asserted("absent")
    note = replace(NOTE, spans=(denied_of_family, NOTE.spans[1].asserted("possible")))
    written("a.txt", NOTE.text)
    path = written("a.ann" if to == "brat" else "a.pubtator", write_annotated(note, to))
    (again,) = read_annotated(path)
    assert [(span.assertion, span.standing) for span in again.spans] == [
        ("absent", "family"),
        ("possible", "possible"),
    ]
