"""CoNLL-U as a tagger sees it: the syntactic words, without multiword tokens and empty nodes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from normbench.core.errors import NormbenchError

COLUMNS = {"xpos": 4, "upos": 3}
UNIVERSAL_TAGS = frozenset(
    {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN"}
    | {"PUNCT", "SCONJ", "SYM", "VERB", "X"}
)
EMPTY = "_"

_WIDTH = 10
_ID = re.compile(r"[0-9]+([-.][0-9]+)?")


class Word(NamedTuple):
    line: int
    cells: list[str]

    @property
    def form(self) -> str:
        return self.cells[1].strip()

    def tag(self, column: str) -> str:
        return self.cells[COLUMNS[column]].strip()

    @property
    def correct_form(self) -> str | None:
        """The spelling that the treebank gives for a typo."""
        entries = (entry.partition("=") for entry in self.cells[_WIDTH - 1].strip().split("|"))
        form = next((value for key, _, value in entries if key == "CorrectForm"), EMPTY)
        return None if form in ("", EMPTY) else form


class Block(NamedTuple):
    """A sentence with its comments and the blank line after it."""

    first_line: int
    lines: list[str]
    words: list[Word]

    def with_tags(self, tags: Sequence[str], column: str) -> str:
        lines = list(self.lines)
        for word, tag in zip(self.words, tags, strict=True):
            cells = list(word.cells)
            cells[COLUMNS[column]] = tag
            lines[word.line - self.first_line] = "\t".join(cells)
        return "".join(lines)


def resembles(sample: Sequence[str]) -> bool:
    """Whether the first row is numbered and wide, even if it is not quite right."""
    first = next((line for line in sample if line.strip() and not line.startswith("#")), "")
    cells = first.split("\t")
    return len(cells) > _WIDTH // 2 and _ID.fullmatch(cells[0].strip()) is not None


def blocks(lines: Iterable[str], name: str) -> Iterator[Block]:
    block = Block(1, [], [])
    for number, line in enumerate(lines, 1):
        block.lines.append(line)
        if not line.strip():
            yield block
            block = Block(number + 1, [], [])
        elif not line.startswith("#"):
            cells = line.split("\t")
            if (width := line.rstrip().count("\t") + 1) != _WIDTH:
                raise _malformed(name, number, f"{width} columns, not ten with tabs between them")
            if not (found := _ID.fullmatch(cells[0].strip())):
                raise _malformed(name, number, f"{cells[0][:20]!r} in place of a word's number")
            if not cells[1].strip():
                raise _malformed(name, number, "no word in its second column")
            if not found[1]:
                block.words.append(Word(number, cells))
    if block.lines:
        yield block


def _malformed(name: str, line: int, cause: str) -> NormbenchError:
    return NormbenchError(f"{name}, line {line}: this CoNLL-U row has {cause}. Mend the row.")


def new_block(
    number: int, tagged: Iterable[tuple[str, str]], touches_next: Iterable[bool], column: str
) -> str:
    text, rows, touching = "", [], iter(touches_next)
    for place, (word, tag) in enumerate(tagged, 1):
        touches = next(touching, False)
        cells = [str(place), word, *[EMPTY] * 7, "SpaceAfter=No" if touches else EMPTY]
        cells[COLUMNS[column]] = tag
        text += word + " " * (not touches)
        rows.append("\t".join(cells) + "\n")
    return f"# sent_id = {number}\n# text = {text.rstrip()}\n{''.join(rows)}\n"
