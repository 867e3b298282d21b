"""The running text of a TEI edition, a paragraph at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from normbench.core.tokens import has_letter
from normbench.formats import tei_elements as tei
from normbench.formats.markup import Markup
from normbench.formats.tei_paragraphs import Paragraph, Piece, closed_up, reaches_a_word
from normbench.formats.tei_scopes import Scope, ScopeRules
from normbench.formats.xml_nodes import Element, Text
from normbench.formats.xml_tree import XmlDocument

# A piece holds several words, which is faster, but not so many that a paragraph cannot be cut.
_WORDS_AND_SPACES = re.compile(r"[ \t\r\n]+|[^ \t\r\n]+(?:(?<![.!?]) [^ \t\r\n]+){0,15}")
_CLOSING_SIGNS = tuple(".,;:!?)]")
# A text may be one endless paragraph. It is cut between sentences, to bound the memory.
_MOST_PIECES = 20_000


class _Aside(NamedTuple):
    """A variant, a running title or the like, which is read after the paragraph that holds it."""

    element: Element
    scope: Scope
    after_letters: bool = False
    resumes_at: int | None = None
    """For a variant, the piece of the paragraph that follows it."""


@dataclass
class _Draft:
    start: int
    aside: bool
    pieces: list[Piece] = field(default_factory=list)
    asides: list[_Aside] = field(default_factory=list)


class Edition:
    """The source's side of a `choice` is read, so that a second run sees the same text."""

    def __init__(
        self,
        document: XmlDocument,
        language: str = "",
        markup: Markup | None = None,
        gap_mark: str = "",
    ) -> None:
        self._document, self._gap_mark = document, gap_mark
        self.rules = ScopeRules(document.root, language, markup or Markup())
        self._glyphs = _glyph_letters(document.root)
        self._tight_breaks_join = _spaces_its_breaks(document)
        self.unknown_entities: set[str] = set()

    def paragraphs(self) -> Iterator[Paragraph]:
        return self._block(self._document.root, self.rules.outermost)

    def text_of(self, side: Element) -> str:
        """The words of an editor's `reg`, `corr` or `expan`, following any choice inside it."""
        words = []
        for node in side.nodes():
            if isinstance(node, Text):
                words.append(node.text)
            elif node.name == "choice":
                inner = tei.side_of(node, tei.EDITOR_SIDES) or next(iter(node.elements()), node)
                words.append(self.text_of(inner))
            elif node.name == "app":
                words += map(self.text_of, tei.variants_of(node)[:1])
            elif node.name in tei.BLOCKS:
                words.append(f"\n{self.text_of(node)}\n")
            elif marker := self._marker(node, self.rules.outermost):
                words.append(marker.text if marker.text or marker.gap else self._gap_mark)
            elif node.name not in tei.UNSEEN and node.name not in ("am", "fw"):
                words.append(self.text_of(node))
        return "".join(words)

    def _block(
        self, element: Element, scope: Scope, in_word: tuple[bool, bool] = (False, False)
    ) -> Iterator[Paragraph]:
        """`in_word` tells of its start and its end: the words there are only parts, and stay."""
        scope = self.rules.inside(element, scope)
        draft, unseen_part = _Draft(element.start, scope.aside), self._lacuna(scope)
        draft.pieces += [unseen_part] if in_word[0] else []
        yield from self._content(element, scope, draft)
        draft.pieces += [unseen_part] if in_word[1] else []
        yield from self._finish(draft, element.start)

    def _content(self, element: Element, scope: Scope, draft: _Draft) -> Iterator[Paragraph]:
        """Add the children's text to `draft`, and yield the paragraphs that end meanwhile."""
        pieces, has_text = draft.pieces, None
        for child in element.nodes():
            if isinstance(child, Text):
                if element.name != "subst" or child.text.strip():
                    yield from self._text(child, element, scope, draft)
            elif child.name in tei.UNSEEN and not self.rules.is_included(child):
                continue
            elif marker := self._marker(child, scope):
                is_lacuna = not (marker.text or marker.gap)
                pieces += self._marked(marker, child.start) if is_lacuna else [marker]
            elif child.name == "choice":
                yield from self._choice(child, scope, draft)
            elif child.name == "app":
                yield from self._apparatus(child, scope, draft)
            elif child.name in tei.INLINE or child.name in ("del", "surplus"):
                if not scope.word and child.name in ("w", "pc"):
                    yield from self._before_token(child, scope, draft)
                yield from self._content(child, self.rules.inside(child, scope), draft)
            elif child.name in tei.ASIDES or child.name in tei.UNSEEN:
                is_furniture = child.name == "fw" and not self.rules.is_included(child)
                own = scope._replace(aside=scope.aside or is_furniture, word=None, reading=None)
                draft.asides.append(_Aside(child, own))
            elif child.content_size or child.name in tei.BLOCKS:
                has_text = _has_text(element) if has_text is None else has_text
                if scope.word or scope.reading or (has_text and child.name not in tei.BLOCKS):
                    pieces.append(Piece(" ", scope, gap="edge"))
                    yield from self._content(child, self.rules.inside(child, scope), draft)
                    pieces.append(Piece(" ", scope, gap="edge"))
                else:
                    yield from self._finish(draft, child.start)
                    yield from self._block(child, scope)
                    draft.start = child.end

    def _choice(self, choice: Element, scope: Scope, draft: _Draft) -> Iterator[Paragraph]:
        sides = choice.child_elements
        if included := next(filter(self.rules.is_included, sides), None):
            yield from self._content(included, self.rules.inside(included, scope), draft)
        elif sides:
            inner = scope._replace(settled=True, reading=scope.reading or choice)
            count = len(draft.pieces)
            yield from self._content(
                tei.side_of(choice, tei.SOURCE_SIDES) or sides[0], inner, draft
            )
            if all(piece.gap for piece in draft.pieces[count:]):
                # An editor's comma leaves the word before it free; an editor's letter does not.
                draft.pieces.append(Piece("", inner._replace(settled=has_letter(choice.text))))

    def _apparatus(self, apparatus: Element, scope: Scope, draft: _Draft) -> Iterator[Paragraph]:
        """One variant is read in its sentence: the user's, or else the lemma or the first."""
        variants = tei.variants_of(apparatus)
        if not variants:
            return
        main = next(filter(self.rules.is_included, variants), variants[0])
        after_letters = reaches_a_word(reversed(draft.pieces), -1)
        inner = self.rules.inside(main, scope)._replace(variant=main)
        if not main.content_size:
            draft.pieces.append(self._lacuna(inner))
        yield from self._content(main, inner, draft)
        # A `w` has one `@norm`, which cannot serve all its variants.
        others = scope._replace(aside=True, settled=scope.settled or bool(scope.word), reading=None)
        draft.asides += [
            _Aside(variant, others, after_letters, len(draft.pieces))
            for variant in variants
            if variant is not main
        ]

    def _before_token(self, token: Element, scope: Scope, draft: _Draft) -> Iterator[Paragraph]:
        """Between `w` and `pc`, white space is only the layout of the file."""
        pieces = draft.pieces
        if token.name == "w":
            opened = pieces and pieces[-1].text in ("(", "[")
            yield from self._cut_if_long(draft, scope, token.start)
            pieces += [] if opened else [Piece(" ", scope, gap="space")]
        elif token.get("join") == "left" or token.text.startswith(_CLOSING_SIGNS):
            while len(pieces) > 1 and pieces[-1].gap == "space" and "\n" in pieces[-1].text:
                pieces.pop()

    def _text(
        self, node: Text, parent: Element, scope: Scope, draft: _Draft
    ) -> Iterator[Paragraph]:
        if not node.known:
            self.unknown_entities.add(self._document.markup(node.start, node.end))
            scope = scope._replace(settled=True)
            if not node.text:
                draft.pieces += self._marked(self._lacuna(scope), node.start)
                return
        if not node.literal:
            blank = node.text.isspace()
            text = node.text if blank else node.text.replace("\n", " ")
            piece = Piece(text, scope, parent, node.start, node.end, gap="space" if blank else "")
            draft.pieces.append(piece)
            return
        start = node.start
        for found in _WORDS_AND_SPACES.finditer(node.text):
            text = found[0]
            end, blank = start + len(text.encode()), text[0] <= " "
            if not blank and found.start() and len(draft.pieces) > _MOST_PIECES:
                yield from self._cut_if_long(draft, scope, start)
            piece = Piece(text, scope, parent, start, end, True, "space" if blank else "")
            draft.pieces.append(piece)
            start = end

    def _marker(self, element: Element, scope: Scope) -> Piece | None:
        """The one piece that stands for a break, a glyph or a lacuna."""
        name = element.name
        if tei.continues_word(element):
            return Piece("", scope, gap="no break")
        if name in tei.BREAKS or name == "space":
            marked = name == "space" or element.get("break") == "yes"
            return Piece(" ", scope, gap="space" if marked else "line")
        if name in ("gap", "ellipsis"):
            return self._lacuna(scope)
        if name not in tei.GLYPHS:
            return None
        text = element.text.replace("\n", " ") or self._glyphs.get(element.get("ref").lstrip("#"))
        if not text:
            return self._lacuna(scope)
        if text.isspace():
            return Piece(" ", scope, gap="space")
        return Piece(
            text, self.rules.inside(element, scope), element.parent, element.start, element.end
        )

    def _lacuna(self, scope: Scope) -> Piece:
        """It holds no text, and the words that meet it stay."""
        return Piece("", scope._replace(settled=True))

    def _marked(self, lacuna: Piece, position: int) -> list[Piece]:
        if not self._gap_mark:
            return [lacuna]
        return [lacuna, lacuna._replace(text=self._gap_mark, start=position), lacuna]

    def _cut_if_long(self, draft: _Draft, scope: Scope, position: int) -> Iterator[Paragraph]:
        if len(draft.pieces) > _MOST_PIECES and not (scope.word or scope.reading):
            ending = "".join(piece.text for piece in draft.pieces[-3:]).rstrip()
            if ending.endswith((".", "!", "?")) or len(draft.pieces) > 2 * _MOST_PIECES:
                yield from self._finish(draft, position)

    def _finish(self, draft: _Draft, next_start: int) -> Iterator[Paragraph]:
        raw, asides = list(draft.pieces), list(draft.asides)
        draft.pieces.clear()
        draft.asides.clear()
        pieces = closed_up(raw, self._tight_breaks_join)
        if any(piece.text or piece.scope.reading for piece in pieces):
            yield Paragraph(self._document.root.file.line_at(draft.start), draft.aside, pieces)
        draft.start = next_start
        for element, scope, after_letters, resumes_at in asides:
            goes_on = resumes_at is not None and reaches_a_word(islice(raw, resumes_at, None), 0)
            yield from self._block(element, scope, (after_letters, goes_on))


def _has_text(element: Element) -> bool:
    """Of its own, and not only in paragraphs."""
    return any(
        node.text.strip() if isinstance(node, Text) else _is_wording(node)
        for node in element.nodes()
    )


def _is_wording(element: Element) -> bool:
    is_filled = element.content_size > 0 and element.name in tei.INLINE
    return is_filled or element.name == "choice" or element.name in tei.GLYPHS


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


def _spaces_its_breaks(document: XmlDocument) -> bool:
    """Whether this edition, not using `break`, marks a broken word by leaving out the space."""
    breaks, source = list(document.root.descendants("lb")), document.source
    spaced = sum(
        source[lb.start - 1 : lb.start].isspace() or source[lb.end : lb.end + 1].isspace()
        for lb in breaks
    )
    return 4 * spaced >= 3 * len(breaks) and not any(lb.get("break") for lb in breaks)
