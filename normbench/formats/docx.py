"""DOCX. Each run keeps its formatting and gets its share of the changed word."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from normbench.core.changes import Change, Normalised
from normbench.core.decoding import read_bytes
from normbench.core.line_breaks import normalise_lines
from normbench.core.spans import share_letters, spans_of
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches
from normbench.formats.office import Package
from normbench.formats.xml_tree import Element

_SIGNS = {"tab": "\t", "ptab": "\t", "noBreakHyphen": "-", "sym": "\N{REPLACEMENT CHARACTER}"}
# Properties, tracked deletions, equations, and text boxes, which are read as paragraphs apart.
_UNSEEN = {"pPr", "rPr", "del", "moveFrom", "oMath", "p"}


class _Piece(NamedTuple):
    text: str
    element: Element | None = None
    """None for a tab or a sign that is an element, which cannot be changed."""


class _Line(NamedTuple):
    paragraph: int
    pieces: list[_Piece]

    @property
    def text(self) -> str:
        return "".join(piece.text for piece in self.pieces)


def parts(source: Source) -> Iterator[Part]:
    content = read_bytes(source.path)
    yield Part(partial(_rewrite, source.name, content), len(content))


def _rewrite(name: str, content: bytes, editor: Editor) -> Rewritten:
    def in_batches(texts: Sequence[str]) -> list[Normalised]:
        return [result for batch, _ in batches(texts, len) for result in editor.texts(batch)]

    package = Package(content, name, "DOCX")
    path, document = package.main_part("document")
    lines = list(_lines(document.root))
    edits, passages = [], []
    results = normalise_lines([line.text for line in lines], in_batches)
    for line, result in zip(lines, results, strict=True):
        spans = spans_of(piece.text for piece in line.pieces)
        fixed = [span for span, piece in zip(spans, line.pieces, strict=True) if not piece.element]
        possible = _sparing(result, fixed)
        for piece, share in zip(line.pieces, share_letters(possible, spans), strict=True):
            if piece.element and share.changes:
                edits.append(document.set_text(piece.element, share.text))
                if share.text != share.text.strip():
                    edits.append(document.set_attribute(piece.element, "xml:space", "preserve"))
        if result.original:
            passages.append(Passage(f"paragraph {line.paragraph}", possible))
    return Rewritten(package.with_parts({path: document.edited(edits)}), passages)


def _sparing(result: Normalised, fixed: list[tuple[int, int]]) -> Normalised:
    """Without the changes that would have to alter one of the fixed spans."""

    def spares(change: Change) -> bool:
        inside = [span for span in fixed if change.start < span[1] and span[0] < change.end]
        alone = Normalised(result.original, (change,))
        return not any(share.changes for share in share_letters(alone, inside))

    return Normalised(result.original, tuple(filter(spares, result.changes))) if fixed else result


def _lines(root: Element) -> Iterator[_Line]:
    paragraphs = (element for element in root.descendants("p") if element.prefix == root.prefix)
    for number, paragraph in enumerate(paragraphs, 1):
        cell = paragraph.parent
        if cell and cell.name == "tc" and paragraph is cell.child("p"):
            # A hyphen that ends one cell does not break a word into the next.
            yield _Line(number, [])
        line = _Line(number, [])
        for element in _content(paragraph):
            if element.name in ("br", "cr"):
                yield line
                line = _Line(number, [])
            elif element.name == "t":
                line.pieces.append(_Piece(element.text, element))
            elif element.name in _SIGNS:
                line.pieces.append(_Piece(_SIGNS[element.name]))
        yield line


def _content(parent: Element) -> Iterator[Element]:
    for element in parent.elements():
        if element.name not in _UNSEEN:
            yield element
            yield from _content(element)
