"""The tables of docs/tagging.md, which says where the treebanks come from and where they go."""

import os
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import tagging
from doc_tables import markdown, percent

import normbench
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Sentences
from normbench.evaluation.partitions import stretch
from normbench.tagging.adaptation import METHODS, RETRAINING

EWT, CRAFT = "en-pos-ewt", "en-pos-craft"


def treebank(folder: str, file: str) -> Path:
    path = Path(os.environ.get("NORMBENCH_TREEBANKS", "treebanks"), folder, file)
    if not path.is_file():
        raise NormbenchError(f"There is no {path}. docs/tagging.md says where it comes from.")
    return path


@cache
def source_tagger() -> normbench.Tagger:
    return normbench.train_tagger(treebank(EWT, "train.conllu"))


def craft_target() -> Sentences:
    return stretch(tagging.read(treebank(CRAFT, "train.conll")), 0, tagging.TARGET_TOKENS)


def compared(table: str, key: str, *texts: Any, **options: Any) -> dict[str, dict[str, Any]]:
    comparison = normbench.compare_taggers(*texts, sizes=[], **options)
    return {row[key]: row for row in comparison.to_dicts() if row["table"] == table}


def methods() -> str:
    def scores(*texts: Any, **options: Any) -> dict[str, dict[str, Any]]:
        return compared("methods", "method", *texts, **options)

    def overall(rows: dict[str, dict[str, Any]], method: str) -> str:
        if method not in rows:
            return ""
        figure = percent(rows[method]["accuracy"], 2)
        return f"**{figure}**" if rows[method]["standing"] == "winner" else figure

    target, quick = craft_target(), [method for method in METHODS if method not in RETRAINING]
    dev = scores(treebank(EWT, "train.conllu"), target, test=treebank(CRAFT, "dev.conll"))
    test = scores(source_tagger(), target, test=treebank(CRAFT, "test.conll"), methods=quick)
    notes = scores(source_tagger(), treebank("en-pos-gentle-medical", "test.conllu"), methods=quick)
    rows = [
        [
            f"`{method}`",
            *(percent(dev[method][f"{kind}_accuracy"], 2) for kind in ("known", "unknown")),
            *(overall(column, method) for column in (dev, test, notes)),
        ]
        for method in METHODS
    ]
    headings = ["Method", "CRAFT dev: known", "unknown", "all", "CRAFT test", "GENTLE, ten-fold"]
    return markdown(headings, rows)


def normalising() -> str:
    def before_and_after(texts: dict[str, dict[str, Any]], measure: str) -> list[str]:
        return [percent(texts[text][measure], 2) for text in ("original", "normalised")]

    typos = normbench.train(
        tagging.typo_pairs(treebank(EWT, "train.conllu")), lang="en", rules_only=True
    )
    noisy = treebank(EWT, "dev.conllu")
    web = compared("normalising", "text", source_tagger(), test=noisy, normaliser=typos)
    marked = f"Its {web['original']['typo_tokens']} marked typos"
    rows = [
        ["EWT", "EWT dev", "Accuracy", *before_and_after(web, "accuracy")],
        ["EWT", marked, "Accuracy", *before_and_after(web, "typo_accuracy")],
    ]
    for name, source, dataset in (
        ("EWT", source_tagger(), "english-pulter"),
        ("Szeged", treebank("hu-ud-szeged", "train.conllu"), "hungarian-hgds"),
    ):
        old = compared(
            "normalising", "text", source, pairs=dataset, normaliser=normbench.train(dataset)
        )
        rows.append([name, f"`{dataset}`, test", "Agreement", *before_and_after(old, "agreement")])
    return markdown(["Tagger", "Noisy text", "Measure", "Before", "After"], rows, labels=3)


def costs() -> str:
    texts = treebank(EWT, "train.conllu"), treebank(CRAFT, "train.conll")
    with tempfile.TemporaryDirectory() as folder:
        return tagging.cost_table(list(tagging.costs(*texts, Path(folder))))
