"""Accuracy of `normbench terms`: the tables of docs/terms.md.

    python benchmarks/doc_tables.py terms_accuracy

Everything learns from train and dev and is scored on test. With TERMS_DEV=1 it learns from train
and is scored on dev, which is how it was tuned. MACCROBAT names the folder of that corpus.
"""

import json
import os
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from doc_tables import markdown, percent

import normbench
from normbench import Document, Extractor, Terminology
from normbench.api.term_scoring import evaluate_assertions
from normbench.corpora.notes import NOTE_DATASETS
from normbench.evaluation.scoreboard import Row
from normbench.terms.extraction.tokens import tokenise

IS_DEV = os.environ.get("TERMS_DEV") == "1"
SCORED = "dev" if IS_DEV else "test"
LABELS = Path(__file__).with_name("labels")
NO_FINDINGS = ("Diagnostic_procedure", "Therapeutic_procedure", "Activity")

_scratch = tempfile.TemporaryDirectory()


@cache
def _ncbi(part: str) -> list[Document]:
    return normbench.read_annotated(part, types={"*": "Disease"})


def _learned() -> list[Document]:
    return _ncbi("ncbi-disease:train" if IS_DEV else "ncbi-disease")


@cache
def _medic(with_examples: bool) -> Terminology:
    folder = Path(_scratch.name, str(with_examples))
    return normbench.build_index("medic", folder, examples=_learned() if with_examples else ())


def _with_interval(row: Row, measure: str) -> str:
    low, high = row[f"{measure}_low"], row[f"{measure}_high"]
    return f"{percent(row[measure])} ({percent(low)}–{percent(high)})"


def _tokens_a_second(extractor: Extractor, texts: Sequence[str]) -> int:
    """Of the processor, with coding and assertions, once the compiled loops are loaded."""
    extractor.extract("Treated for pnuemonia.")
    started = time.process_time()
    for text in texts:
        extractor.extract(text)
    seconds = time.process_time() - started
    return int(round(sum(len(tokenise(text)) for text in texts) / seconds, -3))


def coding_table() -> str:
    rows = []
    for name, with_examples in (("With examples", True), ("MEDIC alone", False)):
        scores = normbench.evaluate_terms(
            _ncbi(f"ncbi-disease:{SCORED}"), index=_medic(with_examples)
        )
        rows += [
            [
                f"`{row['system']}`",
                name,
                _with_interval(row, "top1"),
                percent(row["top5"]),
                percent(row["no_match"]),
            ]
            for row in scores.coding
        ]
    return markdown(["Method", "Index", "First", "Top five", "No match"], rows, labels=2)


def extraction_table() -> str:
    index, scored = _medic(True), _ncbi(f"ncbi-disease:{SCORED}")
    extractors = {
        "crf": normbench.train_extractor(_learned(), index=index),
        "best-path": normbench.train_extractor(_learned(), index=index, method="best-path"),
        "lookup": normbench.load_extractor(index=index),
        "coverage": normbench.coverage_extractor(index),
    }
    rows = [
        [
            f"`{row['system']}`",
            percent(row["precision"]),
            percent(row["recall"]),
            _with_interval(row, "f1"),
        ]
        for row in normbench.evaluate_terms(scored, extractors=extractors).extraction
    ]
    return markdown(["Method", "P", "R", "F1"], rows)


def assertion_table() -> str:
    rows = [
        [
            row["claim"],
            row["gold"],
            percent(row["precision"]),
            percent(row["recall"]),
            _with_interval(row, "f1"),
        ]
        for row in evaluate_assertions(f"negex:{SCORED}").assertions
    ]
    return markdown(["Claim", "Findings", "P", "R", "F1"], rows)


def notes_table() -> str:
    """A span is right if it overlaps a label, of either kind."""
    labels = json.loads((LABELS / "primock57-findings.json").read_bytes())["notes"]
    extractor, counts = normbench.load_extractor(lang="en"), Counter[tuple[str, str]]()
    for note in NOTE_DATASETS["primock57"].notes("test"):
        found = extractor.extract(note.text)
        for start, end, kind, assertion in labels[note.name]:
            own = [span for span in found if span.start < end and start < span.end]
            counts[kind, "wanted"] += 1
            counts[kind, "found"] += bool(own)
            counts[kind, "asserted"] += any(span.assertion == assertion for span in own)
        for span in found:
            kind = "symptom" if span.type == "Symptom" else "disease or drug"
            counts[kind, "spans"] += 1
            counts[kind, "right"] += any(
                span.start < end and start < span.end for start, end, *_ in labels[note.name]
            )
    rows = [
        [
            kind.capitalize(),
            counts[kind, "wanted"],
            percent(counts[kind, "right"] / counts[kind, "spans"]),
            percent(counts[kind, "found"] / counts[kind, "wanted"]),
            percent(counts[kind, "asserted"] / counts[kind, "found"]),
        ]
        for kind in ("disease or drug", "symptom")
    ]
    return markdown(["Kind", "Labels", "Precision", "Found", "Of those, assertion right"], rows)


def plain_phrase_table() -> str:
    """Every fifth document of MACCROBAT was tuned on; the ones after those are scored."""
    if "MACCROBAT" not in os.environ:
        raise FileNotFoundError("Set MACCROBAT to the folder of its .txt and .ann files.")
    documents = normbench.read_annotated(os.environ["MACCROBAT"])[0 if IS_DEV else 1 :: 5]

    def phrases(kinds: Iterable[str]) -> set[str]:
        return {span.text for one in documents for span in one.spans if span.type in kinds}

    cases = {
        "Ready English: procedures and activities": (
            normbench.open_index(lang="en"),
            phrases(NO_FINDINGS),
        ),
        "MEDIC with examples: these and drugs": (
            _medic(True),
            phrases([*NO_FINDINGS, "Medication"]),
        ),
    }
    rows = [
        [name, len(own), percent(sum(bool(index.code(phrase).id) for phrase in own) / len(own))]
        for name, (index, own) in cases.items()
    ]
    return markdown(["Index and phrases", "Phrases", "Given a code"], rows)


def speed_table() -> str:
    texts = [note.text for note in NOTE_DATASETS["mtsamples"].notes("test")]
    speed = _tokens_a_second(normbench.load_extractor(lang="en"), texts)
    return markdown(
        ["Extractor", "Notes", "Tokens a second"], [["Ready English", len(texts), speed]]
    )
