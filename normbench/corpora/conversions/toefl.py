"""TOEFL-Spell: learners' misspellings with their corrections, split by essay."""

from collections.abc import Sequence
from pathlib import Path

from normbench.core.pairs import Sentences
from normbench.corpora.conversions import Part
from normbench.corpora.corpus import SPLITS

_FILE = "EducationalTestingService/TOEFL-Spell/Annotations.tsv"
_SPLIT_BY_LAST_DIGIT = {"0": "test", "1": "test", "2": "dev"}
_ONE_NON_WORD = "M"


def parts() -> list[Part]:
    return [Part("", split, [_FILE]) for split in SPLITS]


def read(paths: Sequence[Path], split: str) -> Sentences:
    """The essays are not public, so each word is a sentence of its own."""
    (path,) = paths
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [
        [(misspelling, correction)]
        for essay, _, misspelling, kind, correction in rows
        if kind == _ONE_NON_WORD and _SPLIT_BY_LAST_DIGIT.get(essay[-1], "train") == split
    ]
