"""TEI. A change becomes `<choice><orig/><reg/></choice>`, or `@norm` on a `<w>`."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from normbench.core.changes import Change, Normalised
from normbench.core.spans import Span, divide, share_words
from normbench.formats.base import Editor, Passage, Rewritten, Source, batches
from normbench.formats.tei_text import WITHIN_WORDS, Edition, Paragraph, Piece
from normbench.formats.xml_tree import Document, Edit, Element, escape

ROOTS = ("TEI", "teiCorpus", "TEI.2")


def rewrite(document: Document, source: Source, editor: Editor) -> Rewritten:
    edition = Edition(document, source.language)
    edits: list[Edit] = []
    passages = []
    for batch, _ in batches(edition.paragraphs(), lambda paragraph: 3 * len(paragraph.pieces)):
        results = editor.texts([paragraph.text for paragraph in batch])
        for paragraph, result in zip(batch, results, strict=True):
            made = _Markup(document, paragraph, edits).write(result)
            passages.append(Passage(f"line {paragraph.line}", made))
    return Rewritten(document.edited(edits), passages, _warnings(document, edition, passages))


def _warnings(document: Document, edition: Edition, passages: Sequence[Passage]) -> list[str]:
    warnings = []
    if 2 * edition.foreign_characters > sum(len(passage.result.original) for passage in passages):
        warnings.append(
            f"{document.name}: most of the text has an xml:lang that is not the model's, and was "
            "left alone. If it is the edition's language, give <text> that xml:lang."
        )
    if names := sorted(edition.unknown_entities):
        warnings.append(
            f"{document.name}: words that touch {', '.join(names[:5])} were left alone, because "
            "the file itself does not declare these entities as plain text."
        )
    return warnings


class _Markup:
    """Turns the changes to one paragraph into edits."""

    def __init__(self, document: Document, paragraph: Paragraph, edits: list[Edit]) -> None:
        self._document, self._pieces, self._edits = document, paragraph.pieces, edits
        self._spans = paragraph.spans
        self._starts = [start for start, _ in self._spans]
        self._ends = [end for _, end in self._spans]

    def write(self, result: Normalised) -> Normalised:
        """The changes that were made: none that touches a settled passage or a lacuna."""
        made, in_words = [], []
        for change in result.changes:
            touched = self._touched(change)
            if any(self._pieces[index].scope.settled for index in touched):
                continue
            touched = [index for index in touched if self._pieces[index].text]
            in_word = [bool(self._pieces[i].scope.word) for i in touched if not self._pieces[i].gap]
            if all(in_word):
                in_words.append(change)
            elif any(in_word) or not self._choose(change, touched):
                continue
            made.append(change)
        if in_words:
            self._annotate_words(Normalised(result.original, tuple(in_words)))
        return Normalised(result.original, tuple(made))

    def _touched(self, change: Change) -> list[int]:
        """The pieces that it overlaps, and the empty ones that it meets."""
        near = range(bisect_left(self._ends, change.start), bisect_right(self._starts, change.end))
        return [
            index
            for index in near
            if not self._pieces[index].text
            or (self._starts[index] < change.end and self._ends[index] > change.start)
        ]

    def _annotate_words(self, result: Normalised) -> None:
        words: dict[Element, Span] = {}
        indexed = enumerate(self._pieces)
        for word, group in groupby(indexed, lambda item: item[1].scope.word):
            indices = [index for index, piece in group if not piece.gap]
            if word and indices:
                start = words[word][0] if word in words else self._starts[indices[0]]
                words[word] = start, self._ends[indices[-1]]
        for word, share in zip(words, share_words(result, list(words.values())), strict=True):
            if share.changes:
                self._edits.append(self._document.set_attribute(word, "norm", share.text))

    def _choose(self, change: Change, touched: list[int]) -> bool:
        """One choice for the whole, or, where that would cut an element, one for each piece."""
        first, last = self._pieces[touched[0]], self._pieces[touched[-1]]
        start, end = self._byte(touched[0], change.start), self._byte(touched[-1], change.end)
        if start is None or end is None:
            return False
        if enclosure := _enclosure(first, start, last, end):
            self._wrap(*enclosure, change.replacement)
            return True
        parts = divide(change, [self._starts[index] for index in touched[1:]])
        pieces = [self._pieces[index] for index in touched]
        changed = [
            (piece, part)
            for piece, part in zip(pieces, parts, strict=True)
            if part.original != part.replacement
        ]
        if not all(piece.parent for piece, _ in changed):
            return False
        for piece, part in changed:
            if piece.parent:
                span = max(piece.start, start), min(piece.end, end)
                self._wrap(piece.parent, *span, part.replacement)
        return True

    def _byte(self, index: int, offset: int) -> int | None:
        """Where a character of the text lies in the file; None inside an entity or a glyph."""
        piece, (start, end) = self._pieces[index], self._spans[index]
        if piece.literal:
            return piece.start + len(piece.text[: offset - start].encode())
        return {start: piece.start, end: piece.end}.get(offset) if piece.parent else None

    def _wrap(self, parent: Element, start: int, end: int, replacement: str) -> None:
        tei, original = parent.prefix, self._document.markup(start, end)
        markup = (
            f"<{tei}choice><{tei}orig>{original}</{tei}orig>"
            f"<{tei}reg>{escape(replacement)}</{tei}reg></{tei}choice>"
        )
        self._edits.append(Edit(start, end, markup))


def _enclosure(first: Piece, start: int, last: Piece, end: int) -> tuple[Element, int, int] | None:
    """The span, widened over the tags at its ends until both are in one element."""
    left, right = first.parent, last.parent
    while left and right and left is not right:
        if left.end < right.end or (left.start > right.start):
            if start != left.content_start:
                return None
            start, left = left.start, left.parent
        else:
            if end != right.content_end:
                return None
            end, right = right.end, right.parent
    if not (left and right) or left.name == "subst":
        return None
    inside = _elements_between(left, start, end)
    return (left, start, end) if all(element.name in WITHIN_WORDS for element in inside) else None


def _elements_between(parent: Element, start: int, end: int) -> Iterator[Element]:
    first = bisect_left(parent.children, start, key=attrgetter("start"))
    last = bisect_left(parent.children, end, key=attrgetter("start"))
    for child in parent.children[first:last]:
        if isinstance(child, Element):
            yield child
            yield from child.descendants()
