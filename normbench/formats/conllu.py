"""Reading and writing CoNLL-U, for normalisers and taggers alike."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from normbench.core.errors import NormbenchError

FORM, UPOS, XPOS, MISC = 1, 3, 4, 9
EMPTY = "_"

_WIDTH = 10
_ID = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?")


class Node(NamedTuple):
    """A row: a word, or a token of several words."""

    line: int
    cells: list[str]
    """As written, the last with its line end."""

    @property
    def form(self) -> str:
        return self.cell(FORM)

    def cell(self, column: int) -> str:
        return self.cells[column].strip()

    @property
    def misc(self) -> dict[str, str]:
        entries = (entry.partition("=") for entry in self.cell(MISC).split("|"))
        return {key: value for key, _, value in entries if key != EMPTY}


class Block(NamedTuple):
    """A sentence with its comments and the blank line after it."""

    first_line: int
    lines: list[str]
    words: list[Node]
    """The syntactic words, which have tags: a contraction's parts, but no empty nodes."""
    tokens: list[Node]
    """What was written, which has a spelling: a contraction, but not its parts."""

    def with_cells(self, column: int, values: Mapping[int, str]) -> str:
        """Its text with new values, by line number, in one column. Every other byte stays."""
        lines = list(self.lines)
        for line, value in values.items():
            cells = lines[line - self.first_line].split("\t")
            trailing = cells[column][len(cells[column].rstrip()) :] if column == MISC else ""
            cells[column] = value + trailing
            lines[line - self.first_line] = "\t".join(cells)
        return "".join(lines)


class NewWord(NamedTuple):
    form: str
    cells: Mapping[int, str]
    """By column; the others are empty."""
    touches_next: bool = False


def resembles(sample: Sequence[str]) -> bool:
    """Whether the first row is numbered and wide, even if it is not quite right."""
    first = next((line for line in sample if line.strip() and not line.startswith("#")), "")
    return _is_numbered_and_wide(first.split("\t"))


def blocks(lines: Iterable[str], name: str, first_line: int = 1) -> Iterator[Block]:
    """The sentences of the file called `name`, whose `lines` begin at `first_line`."""
    block, last_covered = Block(first_line, [], [], []), 0
    for number, line in enumerate(lines, first_line):
        block.lines.append(line)
        if not line.strip():
            yield block
            block, last_covered = Block(number + 1, [], [], []), 0
        elif not line.startswith("#"):
            node = Node(number, line.split("\t"))
            first, link, last = _checked_id(node, line, name).groups()
            if not link:
                block.words.append(node)
            if link != "." and int(first) > last_covered:
                block.tokens.append(node)
                last_covered = int(last or 0)
    if block.lines:
        yield block


def _is_numbered_and_wide(cells: Sequence[str]) -> bool:
    return len(cells) > _WIDTH // 2 and _ID.fullmatch(cells[0].strip()) is not None


def _checked_id(node: Node, line: str, name: str) -> re.Match[str]:
    width, found = line.rstrip().count("\t") + 1, _ID.fullmatch(node.cell(0))
    if found and width == _WIDTH and node.form:
        return found
    place = f"{name}, line {node.line}"
    if width <= _WIDTH // 2:
        raise NormbenchError(
            f"{place}: not CoNLL-U, whose rows have an ID and nine more columns, with tabs "
            "between them. Mend it, or name another format."
        )
    if width != _WIDTH:
        cause = f"{width} columns, not ten with tabs between them"
    elif not found:
        cause = f"{node.cells[0][:20]!r} in place of a word's number"
    else:
        cause = "no word in its second column"
    raise NormbenchError(f"{place}: this CoNLL-U row has {cause}. Mend the row.")


def misc_entry(key: str, value: str) -> str:
    """A bar in the value must not start another entry."""
    return f"{key}=" + (value.replace("|", r"\p") or EMPTY)


def new_block(number: int | str, words: Iterable[NewWord]) -> str:
    """The sentence with this number or name, under its `sent_id` and `text`."""
    text, rows = "", []
    for place, (form, given, touches_next) in enumerate(words, 1):
        misc = [given.get(MISC), "SpaceAfter=No" if touches_next else None]
        cells = {**given, 0: str(place), FORM: form, MISC: "|".join(filter(None, misc))}
        rows.append("\t".join(cells.get(column) or EMPTY for column in range(_WIDTH)) + "\n")
        text += form if touches_next else f"{form} "
    return f"# sent_id = {number}\n# text = {text.rstrip()}\n{''.join(rows)}\n"
