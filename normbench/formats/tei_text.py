"""The running text of a TEI edition, a paragraph at a time, each piece tied to its markup."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal, NamedTuple

from normbench.core.line_breaks import HYPHENS, breaks_word
from normbench.core.spans import Span, spans_of
from normbench.core.tokens import ends_in_letter
from normbench.formats.xml_tree import Document, Element, Text


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


# Not the source's running text, and no interruption of it.
_UNSEEN = _names(
    "teiHeader facsimile standOff note noteGrp del surplus metamark desc figDesc witDetail wit "
    "listWit interp interpGrp index formula code egXML binaryObject idno fs certainty precision"
)
# Someone has decided on these already, or they are in another language. They serve as context.
_SETTLED = _names("foreign orig reg sic corr abbr expan")
_BREAKS = _names("lb pb cb gb")
_GLYPHS = _names("g c")
WITHIN_WORDS = _BREAKS | _GLYPHS | _names("hi seg pc emph unclear supplied damage add am ex anchor")
"""What may be enclosed in an `orig` along with the word that it interrupts."""
_INLINE = WITHIN_WORDS | _names(
    "w m phr cl name persName placeName orgName geogName roleName addName forename surname genName "
    "nameLink settlement country region district rs ref ptr date time num measure unit title term "
    "q said soCalled mentioned distinct gloss subst mod restore retrace secl milestone handShift "
    "addSpan delSpan damageSpan rhyme caesura"
)
_ASIDES = _names("fw figure")
_WORDS_AND_SPACES = re.compile(r"[ \t\r\n]+|[^ \t\r\n]+")
_HYPHEN_GLYPH = re.compile("hyph|shy$", re.IGNORECASE)
_LITERAL_HYPHENS = (*HYPHENS, "=")


class _Scope(NamedTuple):
    languages: frozenset[str]
    settled: bool = False
    word: Element | None = None
    choice: Element | None = None


class Piece(NamedTuple):
    text: str
    scope: _Scope
    parent: Element | None = None
    """None for a space that stands for markup, and so has no bytes of its own."""
    start: int = 0
    end: int = 0
    literal: bool = False
    gap: Literal["", "space", "line", "no break"] = ""


@dataclass
class Paragraph:
    line: int
    pieces: list[Piece] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join([piece.text for piece in self.pieces])

    @property
    def spans(self) -> list[Span]:
        return spans_of(piece.text for piece in self.pieces)


class Edition:
    """An editor's `orig` is read in place of its `choice`, so a second run sees the same text."""

    def __init__(self, document: Document, language: str = "") -> None:
        self._document, self._language = document, language
        self._glyphs = _glyph_letters(document.root)
        self._tight_breaks_join = _spaces_its_breaks(document)
        self.foreign_characters = 0
        self.unknown_entities: set[str] = set()

    def paragraphs(self) -> Iterator[Paragraph]:
        root = self._document.root
        declared = next(root.descendants("language"), None) if root.child("teiHeader") else None
        languages = {self._language, _language(declared.get("ident")) if declared else ""}
        return self._block(root, _Scope(frozenset(languages | {"", "und", "unk"})))

    def _block(self, element: Element, scope: _Scope) -> Iterator[Paragraph]:
        paragraph = Paragraph(element.line)
        yield from self._content(element, self._enter(element, scope), paragraph)
        yield from self._finish(paragraph, element.line)

    def _enter(self, element: Element, scope: _Scope) -> _Scope:
        language = _language(element.attributes.get("xml:lang", ""))
        if element.name in ("TEI", "teiCorpus", "text", "body"):
            return scope._replace(languages=scope.languages | {language})
        if language not in scope.languages and not scope.settled:
            self.foreign_characters += len(element.text)
            scope = scope._replace(settled=True)
        if element.name in _SETTLED or "norm" in element.attributes:
            scope = scope._replace(settled=True)
        return scope._replace(word=element) if element.name == "w" and not scope.word else scope

    def _content(
        self, element: Element, scope: _Scope, paragraph: Paragraph
    ) -> Iterator[Paragraph]:
        """Add the children's text to `paragraph`, and yield the paragraphs that end meanwhile."""
        pieces = paragraph.pieces
        for child in element.children:
            if isinstance(child, Text):
                if element.name != "subst" or child.text.strip():
                    pieces += self._pieces(child, element, scope)
            elif child.name in _UNSEEN:
                continue
            elif (marker := self._marker(child, scope)) is not None:
                pieces.append(marker)
            elif child.name == "choice":
                if readings := child.elements("orig") or child.elements():
                    inner = scope._replace(settled=True, choice=scope.choice or child)
                    count = len(pieces)
                    yield from self._content(readings[0], inner, paragraph)
                    if len(pieces) == count:
                        pieces.append(Piece("", inner))
            elif child.name in _INLINE or child.name in _SETTLED:
                if child.name == "w" and not scope.word:
                    pieces.append(Piece(" ", scope, gap="space"))
                yield from self._content(child, self._enter(child, scope), paragraph)
            else:
                if child.name not in _ASIDES:
                    yield from self._finish(paragraph, child.line)
                yield from self._block(child, scope)

    def _pieces(self, node: Text, parent: Element, scope: _Scope) -> Iterator[Piece]:
        if not node.known:
            self.unknown_entities.add(self._document.markup(node.start, node.end))
            scope = scope._replace(settled=True)
        if not node.literal:
            blank = node.text.isspace()
            text = node.text.replace("\n", " ")
            yield Piece(text, scope, parent, node.start, node.end, gap="space" if blank else "")
            return
        start = node.start
        for text in _WORDS_AND_SPACES.findall(node.text):
            end = start + len(text.encode())
            yield Piece(text, scope, parent, start, end, True, "space" if text[0] <= " " else "")
            start = end

    def _marker(self, element: Element, scope: _Scope) -> Piece | None:
        """The one piece that stands for a break, a glyph or a lacuna."""
        name, reference = element.name, element.get("ref")
        if element.get("break") == "no" or (name == "g" and _HYPHEN_GLYPH.search(reference)):
            return Piece("", scope, gap="no break")
        if name in _BREAKS or name == "space":
            marked = name == "space" or element.get("break") == "yes"
            return Piece(" ", scope, gap="space" if marked else "line")
        if name == "gap":
            return Piece("", scope._replace(settled=True))
        if name not in _GLYPHS:
            return None
        text = element.text.replace("\n", " ") or self._glyphs.get(reference.lstrip("#"), "")
        if text.isspace():
            return Piece(" ", scope, gap="space")
        scope = scope if text else scope._replace(settled=True)
        return Piece(text, scope, element.parent, element.start, element.end)

    def _finish(self, paragraph: Paragraph, next_line: int) -> Iterator[Paragraph]:
        pieces: list[Piece] = []
        gap: list[Piece] = []
        for is_gap, group in groupby(paragraph.pieces, lambda piece: bool(piece.gap)):
            run = list(group)
            if is_gap:
                gap = run
                continue
            if pieces:
                self._bridge(pieces, gap, run[0])
            pieces += run
        if pieces:
            yield Paragraph(paragraph.line, pieces)
        paragraph.pieces.clear()
        paragraph.line = next_line

    def _bridge(self, pieces: list[Piece], gap: list[Piece], following: Piece) -> None:
        """What lies between two pieces is one space, or nothing if a word goes on across it."""
        kinds, last = {piece.gap for piece in gap}, pieces[-1]
        tail = "".join(piece.text for piece in pieces[-4:])
        in_word = last.scope.word is not None and last.scope.word is following.scope.word
        broken = "line" in kinds and (in_word or breaks_word(tail, following.text))
        if broken or "no break" in kinds:
            if last.text in _LITERAL_HYPHENS:
                pieces.pop()
            elif last.literal and last.text.endswith(_LITERAL_HYPHENS):
                end = last.end - len(last.text[-1].encode())
                pieces[-1] = last._replace(text=last.text[:-1], end=end)
        elif kinds == {"space"} and [piece.text for piece in gap if piece.parent] == [" "]:
            pieces.append(next(piece for piece in gap if piece.parent))
        elif not (
            kinds == {"line"}
            and self._tight_breaks_join
            and ends_in_letter(tail)
            and following.text[:1].islower()
        ):
            pieces.append(Piece(" ", gap[0].scope._replace(settled=False), gap="space"))


def _language(tag: str) -> str:
    return tag.lower().partition("-")[0]


def _glyph_letters(root: Element) -> dict[str, str]:
    """The letters that the header's `charDecl` gives for glyphs."""
    return {
        glyph.get("id"): mapping.text.strip()
        for header in root.elements("teiHeader")
        for declaration in header.descendants("charDecl")
        for glyph in declaration.elements()
        for mapping in glyph.elements("mapping")
        if mapping.get("type").lower().startswith("standard")
    }


def _spaces_its_breaks(document: Document) -> bool:
    """Whether this edition, not using `break`, marks a broken word by leaving out the space."""
    breaks, source = list(document.root.descendants("lb")), document.source
    spaced = sum(
        source[lb.start - 1 : lb.start].isspace() or source[lb.end : lb.end + 1].isspace()
        for lb in breaks
    )
    return 4 * spaced >= 3 * len(breaks) and not any(lb.get("break") for lb in breaks)
