"""Three printed New Testaments, each letter for letter and normalised, paired by verse."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from normbench.core.pairs import Pair, Sentences
from normbench.core.tokens import Tokeniser
from normbench.corpora.conversions import Part
from normbench.corpora.editions import align_passages

_SPLITS = {"Sylvester": "train", "Pesti": "dev", "Heltai": "test"}
_LINE_BREAK = re.compile(r"-?@+")
_RUN_TOGETHER = re.compile(r"-?=+ *=*")
_UNFINISHED = "§§"
# The printers' ways with letters that the alignment would not see through: ew is ő, ees is és.
_LETTERS = {"ʒ": "z", "ew": "o", "ij": "i", "ee": "e", "cz": "c", "ch": "c", "ǵ": "gy", "ń": "ny"}
_PRINTED_LETTER = re.compile("|".join(_LETTERS))


def parts() -> list[Part]:
    return [
        Part(bible, split, [f"nytud/parallelbible/{bible}_{side}.tsv" for side in "bn"])
        for bible, split in _SPLITS.items()
    ]


def read(paths: Sequence[Path], split: str) -> Sentences:
    # The source keeps the apostrophe of a' with its word.
    tokeniser = Tokeniser(inner="-'’", final="'")
    return align_passages(_verses(paths), tokeniser, _modern_letters, word_for_word=True).sentences


def _verses(paths: Sequence[Path]) -> Iterator[Pair]:
    old_rows, new_rows = (path.read_text(encoding="utf-8").split("\n") for path in paths)
    for old_row, new_row in zip(old_rows, new_rows, strict=True):
        old, new = (row.rpartition("\t")[2] for row in (old_row, new_row))
        if _UNFINISHED not in old + new:
            yield _RUN_TOGETHER.sub("", _LINE_BREAK.sub("", old)), new


def _modern_letters(word: str) -> str:
    return _PRINTED_LETTER.sub(lambda found: _LETTERS[found[0]], word.lower())
