"""A paragraph of TEI as pieces of text, each tied to its markup."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

from normbench.core.line_breaks import HYPHENS, breaks_word, indent_of
from normbench.core.spans import Span, spans_of
from normbench.core.tokens import ends_in_letter, has_letter
from normbench.formats.tei_scopes import Scope
from normbench.formats.xml_nodes import Element

_OPENING_SIGNS = tuple("([‘“„«'\"")


class Piece(NamedTuple):
    text: str
    scope: Scope
    parent: Element | None = None
    """None for a space that stands for markup, and so has no bytes of its own."""
    start: int = 0
    end: int = 0
    literal: bool = False
    gap: Literal["", "space", "line", "edge", "no break"] = ""
    """An `edge` is that of a phrase, and parts words only."""


@dataclass
class Paragraph:
    line: int
    aside: bool = False
    pieces: list[Piece] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return "".join([piece.text for piece in self.pieces])

    @property
    def spans(self) -> list[Span]:
        return spans_of(piece.text for piece in self.pieces)

    def spans_where(self, holds: Callable[[Scope], bool]) -> Iterator[Span]:
        start = 0
        for wanted, pieces in groupby(self.pieces, lambda piece: holds(piece.scope)):
            end = start + sum(len(piece.text) for piece in pieces)
            if wanted:
                yield start, end
            start = end

    def readings(self) -> Iterator[tuple[Element, Span]]:
        """Where the edition gives another form."""
        placed = zip(self.pieces, self.spans, strict=True)
        for element, group in groupby(placed, lambda item: item[0].scope.reading):
            if element:
                spans = [span for _, span in group]
                yield element, (spans[0][0], spans[-1][1])


def reaches_a_word(pieces: Iterable[Piece], near_end: Literal[0, -1]) -> bool:
    """Whether the first of these, going outwards from some place, belong to a word there."""
    spaced = joined = False
    for piece in pieces:
        if piece.gap:
            spaced, joined = spaced or piece.gap != "no break", joined or piece.gap == "no break"
        elif piece.text:
            return (joined or not spaced) and has_letter(piece.text.split(" ")[near_end])
    return False


def closed_up(raw: list[Piece], tight_breaks_join: bool) -> list[Piece]:
    """What lies between two pieces becomes one space, or nothing if a word goes on across it."""
    pieces: list[Piece] = []
    gap: list[Piece] = []
    for is_gap, group in groupby(raw, lambda piece: bool(piece.gap)):
        run = list(group)
        if is_gap:
            gap = run
            continue
        if pieces:
            _bridge(pieces, gap, run, tight_breaks_join)
        pieces += run
    return pieces


def _bridge(pieces: list[Piece], gap: list[Piece], run: list[Piece], tight_joins: bool) -> None:
    last, following = pieces[-1], run[0]
    if len(gap) == 1 and gap[0].text == " " and gap[0].parent:
        pieces.append(gap[0])
        return
    kinds = {piece.gap for piece in gap}
    tail = "".join(piece.text for piece in pieces[-4:])
    head = "".join(piece.text for piece in run[:4])
    in_word = last.scope.word is not None and last.scope.word is following.scope.word
    if "no break" in kinds or ("line" in kinds and (in_word or breaks_word(tail, head))):
        _drop_hyphen(pieces)
        run[0] = _without_quotation_mark(following)
    elif kinds == {"space"} and [piece.text for piece in gap if piece.parent] == [" "]:
        pieces.append(next(piece for piece in gap if piece.parent))
    elif kinds == {"edge"} and (tail.endswith(_OPENING_SIGNS) or not head[:1].isalnum()):
        return
    elif not (kinds == {"line"} and tight_joins and ends_in_letter(tail) and head[:1].islower()):
        pieces.append(Piece(" ", _shared(last.scope, following.scope), gap="space"))


def _shared(left: Scope, right: Scope) -> Scope:
    return left._replace(
        settled=left.settled and right.settled,
        is_name=left.is_name and right.is_name,
        reading=left.reading if left.reading is right.reading else None,
    )


def _drop_hyphen(pieces: list[Piece]) -> None:
    last = pieces[-1]
    if last.text in HYPHENS:
        pieces.pop()
    elif last.literal and last.text.endswith(HYPHENS):
        end = last.end - len(last.text[-1].encode())
        pieces[-1] = last._replace(text=last.text[:-1], end=end)


def _without_quotation_mark(piece: Piece) -> Piece:
    """One that opens a line in the middle of a word."""
    indent = indent_of(piece.text)
    if not (piece.literal and 0 < indent < len(piece.text)):
        return piece
    start = piece.start + len(piece.text[:indent].encode())
    return piece._replace(text=piece.text[indent:], start=start)
