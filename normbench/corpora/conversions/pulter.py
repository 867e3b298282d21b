"""Hester Pulter's poems: the transcription beside the editors' modern text, line by line."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree import ElementTree

from normbench.core.pairs import Pair, Sentences
from normbench.core.tokens import Tokeniser
from normbench.corpora.conversions import Part
from normbench.corpora.editions import align_passages, with_apostrophe_of

_POEMS = 120
_SPLIT_BY_LAST_DIGIT = {3: "dev", 7: "test"}
_TEI = "{http://www.tei-c.org/ns/1.0}"
_NOT_THE_POEM = {f"{_TEI}{name}" for name in ("note", "del", "fw", "figure")}
_WITNESSES = "#ft", "#ee"
# The transcription marks an insertion with ^ or \, and a doubtful reading with brackets.
_EDITORS_MARKS = re.compile(r"[\\^\[\]]")
_SENTENCE_END = re.compile(r"[.?!][”’\")]*$")


def parts() -> list[Part]:
    return [
        Part(
            f"{number:03}",
            _SPLIT_BY_LAST_DIGIT.get(number % 10, "train"),
            [f"MADStudioNU/the-pulter-project/pulter-poems/pulter_{number:03}.xml"],
        )
        for number in range(1, _POEMS + 1)
    ]


def read(paths: Sequence[Path], split: str) -> Sentences:
    (poem,) = paths
    return align_passages(_sentences(_lines(poem)), Tokeniser(inner="'’-:")).sentences


def _lines(poem: Path) -> Iterator[Pair]:
    """Those that have both readings."""
    for line in ElementTree.parse(poem).iterfind(f".//{_TEI}l//{_TEI}app"):
        readings = {reading.get("wit"): reading for reading in line}
        if all(witness in readings for witness in _WITNESSES):
            old, new = (_plain(_text(readings[witness])) for witness in _WITNESSES)
            if old and new:
                yield old, with_apostrophe_of(old, new)


def _text(element: ElementTree.Element) -> str:
    if element.tag in _NOT_THE_POEM:
        return ""
    if element.tag == f"{_TEI}lb":
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _plain(text: str) -> str:
    return " ".join(_EDITORS_MARKS.sub("", text).split())


def _sentences(lines: Iterator[Pair]) -> Iterator[Pair]:
    """The manuscript has few stops, so lines are joined up to one of the modern text."""
    old_text = new_text = ""
    for old, new in lines:
        old_text, new_text = f"{old_text} {old}", f"{new_text} {new}"
        if _SENTENCE_END.search(new):
            yield old_text, new_text
            old_text = new_text = ""
    yield old_text, new_text
