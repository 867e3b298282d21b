"""The text of a DOCX file as a reader sees it, in lines whose pieces know their elements."""

from collections import deque
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from normbench.formats.xml_tree import Element

_HYPHENS = {"noBreakHyphen": "-", "softHyphen": "\N{SOFT HYPHEN}"}
_SIGNS = {
    **dict.fromkeys(("tab", "ptab"), "\t"),
    **dict.fromkeys(("sym", "oMath", "object"), "\N{REPLACEMENT CHARACTER}"),
}
# Properties, tracked deletions, the gloss above a word, and the paragraphs of a drawing.
_UNSEEN = {"pPr", "rPr", "del", "moveFrom", "rt", "p"}
_OFF = ("0", "false", "off")


class Piece(NamedTuple):
    text: str
    element: Element | None = None
    """A `t` or a hyphen. None for a tab or a sign, which cannot be changed."""


class Line(NamedTuple):
    paragraph: int
    pieces: list[Piece]
    is_copy: bool = False
    """Word stores a text box twice, the second time for older programs."""

    @property
    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces)


def read_lines(root: Element) -> Iterator[Line]:
    """The body, then the text boxes. An empty line stands where no word can go on."""
    paragraphs = (element for element in root.descendants("p") if element.prefix == root.prefix)
    numbers = {paragraph: number for number, paragraph in enumerate(paragraphs, 1)}
    flows = deque([root])
    while flows:
        flow = flows.popleft()
        is_copy = any(element.name == "Fallback" for element in _ancestors(flow))
        for cell in _between_cell_edges(flow):
            line = Line(0, [], is_copy)
            for paragraph in filter(numbers.__contains__, cell):
                line = line._replace(paragraph=numbers[paragraph])
                for element in _content(paragraph):
                    if element.name == "txbxContent":
                        flows.append(element)
                    elif element.name in ("br", "cr"):
                        yield line
                        line = line._replace(pieces=[])
                    elif piece := _piece(element):
                        line.pieces.append(piece)
                if paragraph is cell[-1] or not _runs_on(paragraph):
                    yield line
                    line = line._replace(pieces=[])
            yield line


def _between_cell_edges(flow: Element) -> Iterator[list[Element]]:
    """The paragraphs of each cell, and those between the tables."""
    for _, run in groupby(_paragraphs(flow), key=lambda paragraph: paragraph is None):
        if paragraphs := [paragraph for paragraph in run if paragraph]:
            yield paragraphs


def _ancestors(element: Element) -> Iterator[Element]:
    while element.parent:
        yield (element := element.parent)


def _paragraphs(container: Element) -> Iterator[Element | None]:
    """With None at the edges of a cell."""
    for element in container.elements():
        if element.name == "p":
            yield element
        elif element.name == "tc":
            yield from (None, *_paragraphs(element), None)
        else:
            yield from _paragraphs(element)


def _content(parent: Element) -> Iterator[Element]:
    for element in parent.elements():
        if element.name in _UNSEEN or (element.name == "r" and _is_hidden(element)):
            continue
        yield element
        if element.name not in ("oMath", "txbxContent"):
            yield from _content(element)


def _piece(element: Element) -> Piece | None:
    if element.name == "t":
        return Piece(element.text, element)
    if element.name in _HYPHENS:
        return Piece(_HYPHENS[element.name], element)
    return Piece(_SIGNS[element.name]) if element.name in _SIGNS else None


def _below(element: Element | None, *names: str) -> Element | None:
    for name in names:
        element = element.child(name) if element else None
    return element


def _is_hidden(run: Element) -> bool:
    vanish = _below(run, "rPr", "vanish")
    return vanish is not None and vanish.get("val") not in _OFF


def _runs_on(paragraph: Element) -> bool:
    """A drop capital is a paragraph of its own, and so is what precedes a deleted paragraph end."""
    frame = _below(paragraph, "pPr", "framePr")
    is_drop_capital = frame is not None and frame.get("dropCap") in ("drop", "margin")
    return is_drop_capital or _below(paragraph, "pPr", "rPr", "del") is not None
