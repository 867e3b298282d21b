import json
from dataclasses import replace

import pytest

import normbench
from normbench import Document, NormbenchError, Span, write_annotated

GOLD = Document(
    "1",
    "Severe chest pain,  fever\nand gout.",
    (
        Span(7, 17, "Symptom", "chest pain", "S1"),
        Span(20, 25, "Symptom", "fever", "X1|S2"),
        Span(30, 34, "Disease", "gout", "D99"),
    ),
)
FOUND = replace(
    GOLD,
    spans=(
        Span(0, 17, "Symptom", "Severe chest pain"),
        Span(20, 25, "Disease", "fever"),
        Span(30, 34, "Disease", "gout"),
    ),
)


@pytest.mark.parametrize("format_name", ["pubtator", "bio"])
def test_phrases_and_words_are_counted_by_type(written, format_name):
    path = written("found.txt", write_annotated(FOUND, format_name))
    rows = {row["type"]: row for row in normbench.evaluate_terms(GOLD, path).extraction}
    keys = ("precision", "recall", "word_precision", "word_recall")
    assert {kind: [row[key] for key in keys] for kind, row in rows.items()} == {
        "all types": [1 / 3, 1 / 3, 3 / 5, 3 / 4],
        "type ignored": [2 / 3, 2 / 3, 4 / 5, 1],
        "Disease": [1 / 2, 1, 1 / 2, 1],
        "Symptom": [0, 0, 2 / 3, 2 / 3],
    }


def test_coding_is_right_with_any_gold_id(terminology):
    (row,) = normbench.evaluate_terms(GOLD, index=terminology, methods=["ranked"]).coding
    assert (row["gold"], row["top1"], row["no_match"]) == (3, 2 / 3, 1 / 3)


def test_another_tools_candidates_are_scored_to_any_depth(written):
    offers = {"chest pain": ["S1"], "fever": ["a", "b", "MESH:X1"], "gout": ["a", "D99"]}
    lines = [
        json.dumps({"phrase": phrase, "candidates": [{"id": it} for it in ids]})
        for phrase, ids in offers.items()
    ]
    (row,) = normbench.evaluate_terms(GOLD, written("a.jsonl", "\n".join(lines)), top=2).coding
    assert (row["top1"], row["top2"]) == (1 / 3, 2 / 3)
    with pytest.raises(NormbenchError, match=r"3 mentions and .* has 2"):
        normbench.evaluate_terms(GOLD, written("b.jsonl", "\n".join(lines[:2])))
    with pytest.raises(NormbenchError, match="line 1: 'fever', where the gold has 'chest pain'"):
        normbench.evaluate_terms(GOLD, written("c.jsonl", "\n".join(lines[1:])))


def test_predictions_for_other_documents_are_refused(written):
    path = written("found.txt", write_annotated(FOUND, "pubtator"))
    with pytest.raises(NormbenchError, match="gold has 2 documents"):
        normbench.evaluate_terms([GOLD, GOLD], path)
    with pytest.raises(NormbenchError, match="another text"):
        normbench.evaluate_terms(replace(GOLD, text=GOLD.text + "!"), path)


def test_a_system_that_is_better_on_every_document_wins(written):
    files = [
        written(name, write_annotated(own, "pubtator") * 12)
        for name, own in (("good", GOLD), ("poor", FOUND))
    ]
    good, poor, *_ = normbench.evaluate_terms([GOLD] * 12, files).extraction
    assert (good["standing"], good["f1_low"], poor["standing"]) == ("winner", 1, "behind")
