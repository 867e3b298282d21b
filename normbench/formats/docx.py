"""DOCX. Each run keeps its formatting and gets its share of the changed word."""

from collections.abc import Iterator, Sequence
from functools import partial

from normbench.core.changes import Change, Normalised
from normbench.core.decoding import read_bytes
from normbench.core.line_breaks import normalise_lines
from normbench.core.spans import share_letters, spans_of
from normbench.formats.base import Editor, Part, Passage, Rewritten, Source, batches
from normbench.formats.docx_text import read_lines
from normbench.formats.office import Package
from normbench.formats.xml_tree import Edit, Element, XmlDocument, escape


def parts(source: Source) -> Iterator[Part]:
    content = read_bytes(source.path)
    yield Part(partial(_rewrite, source, content), len(content))


def _rewrite(source: Source, content: bytes, editor: Editor) -> Rewritten:
    def in_batches(texts: Sequence[str]) -> list[Normalised]:
        return [result for batch, _ in batches(texts, len) for result in editor.texts(batch)]

    package = Package(content, source.name, "DOCX")
    path, document = package.main_part("document")
    lines = list(read_lines(document.root))
    edits: list[Edit] = []
    passages: list[Passage] = []
    results = normalise_lines([line.text for line in lines], in_batches)
    for line, result in zip(lines, results, strict=True):
        spans = spans_of(piece.text for piece in line.pieces)
        fixed = [span for span, piece in zip(spans, line.pieces, strict=True) if not piece.element]
        possible = _sparing(result, fixed)
        for piece, share in zip(line.pieces, share_letters(possible, spans), strict=True):
            if piece.element and share.changes:
                edits += _edits(document, piece.element, share.text)
        # In a reading, an empty line keeps a word from going on into the next cell.
        ends_block = source.wanted == "reading" and passages and passages[-1].result.original
        if (result.original or ends_block) and not line.is_copy:
            passages.append(Passage(f"paragraph {line.paragraph}", possible))
    return Rewritten(package.with_parts({path: document.edited(edits)}), passages)


def _sparing(result: Normalised, fixed: list[tuple[int, int]]) -> Normalised:
    """Without the changes that would have to alter one of the fixed spans."""

    def spares(change: Change) -> bool:
        inside = [span for span in fixed if change.start < span[1] and span[0] < change.end]
        alone = Normalised(result.original, (change,))
        return not any(share.changes for share in share_letters(alone, inside))

    return Normalised(result.original, tuple(filter(spares, result.changes))) if fixed else result


def _edits(document: XmlDocument, element: Element, text: str) -> Iterator[Edit]:
    if element.name != "t":
        tag = f"{element.prefix}t"
        yield Edit(
            element.start, element.end, f'<{tag} xml:space="preserve">{escape(text)}</{tag}>'
        )
        return
    yield document.set_text(element, text)
    if text != text.strip():
        yield document.set_attribute(element, "xml:space", "preserve")
