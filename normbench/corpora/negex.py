"""NegEx's sentences, each with one finding that people have marked."""

import re
from pathlib import Path
from typing import NamedTuple

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.corpora.term_datasets import paths_of

NAME = "negex"

_COLUMNS = 7


class Marked(NamedTuple):
    sentence: str
    place: tuple[int, int] | None
    """None where the sentence does not hold the words of its finding."""
    negated: bool
    historical: bool
    hypothetical: bool
    of_another: bool


def is_negex(source: object) -> bool:
    return (
        isinstance(source, str) and source.partition(":")[0] == NAME and not Path(source).exists()
    )


def read_negex(source: str = NAME) -> list[Marked]:
    """`negex:dev` is the first half of the rows, and `negex` or `negex:test` the second."""
    (path,) = paths_of(NAME, ["sentences"])
    rows = [_marked(line, path) for line in TextReader("cp1252").lines(path) if line.strip()]
    halves = {"dev": rows[: len(rows) // 2], "test": rows[len(rows) // 2 :]}
    part = source.partition(":")[2] or "test"
    if part not in halves:
        raise unknown_name(f"part of {NAME}", part, halves)
    return halves[part]


def _marked(line: str, path: Path) -> Marked:
    cells = [cell.strip() for cell in line.split("\t")]
    if len(cells) != _COLUMNS:
        raise NormbenchError(f"{path} has a row of {len(cells)} cells. Download it again.")
    finding, sentence, negation, time, experiencer = cells[2:]
    words = r"\s*".join(map(re.escape, finding.upper().split()))
    found = re.search(rf"(?<!\w){words}(?![\w'])", sentence) or re.search(words, sentence, re.I)
    if found:
        # The file shows the finding in capitals, which no real note would.
        sentence = sentence[: found.start()] + found[0].lower() + sentence[found.end() :]
    return Marked(
        sentence,
        found.span() if found else None,
        negation == "Negated",
        time == "Historical",
        time == "Not particular",
        experiencer != "Patient",
    )
