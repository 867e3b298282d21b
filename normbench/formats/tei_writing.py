"""Changes as TEI: `<choice><orig/><reg/></choice>`, or `@norm` on a `<w>`."""

import sys
from bisect import bisect_left, bisect_right
from itertools import groupby
from typing import NamedTuple

from normbench.core.changes import FLAG, Change, Normalised
from normbench.core.spans import Span, divide, share_words
from normbench.formats.tei_elements import WITHIN_WORDS, WITHOUT_CHOICE
from normbench.formats.tei_paragraphs import Paragraph, Piece
from normbench.formats.tei_provenance import MARKS, Provenance
from normbench.formats.xml_tree import Edit, Element, XmlDocument, attribute_markup, escape
from normbench.languages.letter_forms import LetterForms


class _Enclosure(NamedTuple):
    """Bytes that a `choice` may take the place of."""

    parent: Element
    start: int
    end: int


class Writer:
    """Collects the edits that make the changes to one document."""

    def __init__(
        self, document: XmlDocument, letter_forms: LetterForms, provenance: Provenance | None
    ) -> None:
        self._document, self._letter_forms, self._provenance = document, letter_forms, provenance
        self.edits: list[Edit] = []

    def write(self, paragraph: Paragraph, result: Normalised) -> list[Change]:
        """The changes that were made: none that touches a settled passage or a lacuna."""
        if not result.changes:
            return []
        layout, made, in_words = _Layout(paragraph), [], []
        for proposed in result.changes:
            touched = layout.touched(proposed)
            if not (change := self._allowed(proposed, [layout.pieces[i] for i in touched])):
                continue
            touched = [index for index in touched if layout.pieces[index].text]
            pieces = [layout.pieces[index] for index in touched]
            in_word = [self._takes_norm(piece.scope.word) for piece in pieces if not piece.gap]
            if change.kind == FLAG:
                made.append(change)
            elif all(in_word):
                in_words.append(change)
                made.append(change)
            elif not any(in_word) and self._choose(change, layout, touched):
                made.append(change)
        if in_words:
            self._annotate_words(layout, Normalised(result.original, tuple(in_words)))
        return made

    def _allowed(self, change: Change, pieces: list[Piece]) -> Change | None:
        scopes = [piece.scope for piece in pieces]
        # A word that an `app` runs through is another word in each witness.
        if any(scope.settled or scope.variant is not scopes[0].variant for scope in scopes):
            return None
        if any(scope.reading for scope in scopes[1:-1]):
            return None
        if any(scope.is_name for scope in scopes):
            return self._letter_forms.restricted(change)
        return change

    def _takes_norm(self, word: Element | None) -> bool:
        """A `w` that has our marks' attributes in use for itself gets a `choice` inside."""
        if word is None:
            return False
        return not (self._provenance and any(mark in word.attributes for mark in MARKS))

    def _annotate_words(self, layout: "_Layout", result: Normalised) -> None:
        words = layout.words()
        for word, share in zip(words, share_words(result, list(words.values())), strict=True):
            if share.changes:
                marks = self._marks(share.text, min(change.confidence for change in share.changes))
                self.edits.append(
                    self._document.add_attributes(word, {"norm": share.text, **marks})
                )

    def _choose(self, change: Change, layout: "_Layout", touched: list[int]) -> bool:
        """One choice for the whole, or, where that would cut an element, one for each piece."""
        pieces = [layout.pieces[index] for index in touched]
        start, end = layout.byte(touched[0], change.start), layout.byte(touched[-1], change.end)
        if start is None or end is None:
            return False
        if whole := _enclosure(pieces[0], start, pieces[-1], end):
            self._wrap(whole, change)
            return True
        parts = divide(change, [layout.starts[index] for index in touched[1:]])
        placed = [
            (_enclosure(piece, max(piece.start, start), piece, min(piece.end, end)), part)
            for piece, part in zip(pieces, parts, strict=True)
            if part.original != part.replacement
        ]
        if not all(enclosure for enclosure, _ in placed):
            return False
        for enclosure, part in placed:
            if enclosure:
                self._wrap(enclosure, part)
        return True

    def _wrap(self, enclosure: _Enclosure, change: Change) -> None:
        parent, start, end = enclosure
        tei, original = parent.prefix, self._document.markup(start, end)
        marks = attribute_markup(self._marks(change.replacement, change.confidence))
        markup = (
            f"<{tei}choice><{tei}orig>{original}</{tei}orig>"
            f"<{tei}reg{marks}>{escape(change.replacement)}</{tei}reg></{tei}choice>"
        )
        self.edits.append(Edit(start, end, sys.intern(markup)))

    def _marks(self, form: str, confidence: float) -> dict[str, str]:
        return self._provenance.marks(form, confidence) if self._provenance else {}


class _Layout:
    """Where a paragraph's pieces lie in its text."""

    def __init__(self, paragraph: Paragraph) -> None:
        self.pieces, spans = paragraph.pieces, paragraph.spans
        self.starts, self.ends = [start for start, _ in spans], [end for _, end in spans]

    def touched(self, change: Change) -> list[int]:
        """The pieces that it overlaps, and the empty ones that it meets."""
        near = range(bisect_left(self.ends, change.start), bisect_right(self.starts, change.end))
        return [
            index
            for index in near
            if not self.pieces[index].text
            or (self.starts[index] < change.end and self.ends[index] > change.start)
        ]

    def byte(self, index: int, offset: int) -> int | None:
        """Where a character of the text lies in the file; None inside an entity or a glyph."""
        piece, start, end = self.pieces[index], self.starts[index], self.ends[index]
        if piece.literal:
            return piece.start + len(piece.text[: offset - start].encode())
        return {start: piece.start, end: piece.end}.get(offset) if piece.parent else None

    def words(self) -> dict[Element, Span]:
        words: dict[Element, Span] = {}
        for word, group in groupby(enumerate(self.pieces), lambda item: item[1].scope.word):
            indices = [index for index, piece in group if not piece.gap]
            if word and indices:
                start = words[word][0] if word in words else self.starts[indices[0]]
                words[word] = start, self.ends[indices[-1]]
        return words


def _enclosure(first: Piece, start: int, last: Piece, end: int) -> _Enclosure | None:
    """The span, widened over the tags at its ends until it is in one element that may hold it."""
    left, right = first.parent, last.parent
    while left and right and (left is not right or left.name in WITHOUT_CHOICE):
        if left.end < right.end or left.start >= right.start:
            if start != left.content_start:
                return None
            start, left = left.start, left.parent
        else:
            if end != right.content_end:
                return None
            end, right = right.end, right.parent
    if not (left and right):
        return None
    inside = (
        element
        for child in left.elements_between(start, end)
        for element in (child, *child.descendants())
    )
    fits = all(element.name in WITHIN_WORDS for element in inside)
    return _Enclosure(left, start, end) if fits else None
