"""An edition's `orig` and `reg`, or its `@norm`, as training pairs."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair
from normbench.core.tokens import Tokeniser
from normbench.formats.tei_paragraphs import Paragraph, Piece
from normbench.formats.tei_text import Edition
from normbench.formats.xml_tree import Document, Element


class _Stretch(NamedTuple):
    start: int
    end: int
    modern: str | None
    """The editor's form, or None where there is nothing to learn: a lacuna, Latin, a misprint."""


def read_edition(document: Document, tokeniser: Tokeniser) -> Iterator[tuple[int, list[Pair]]]:
    """Each paragraph's line and pairs. A word that the editor let stand is paired with itself."""
    regularised = False
    for paragraph in Edition(document).paragraphs():
        stretches = list(_stretches(paragraph))
        regularised = regularised or any(stretch.modern for stretch in stretches)
        if pairs := list(_pairs(paragraph.text, stretches, tokeniser)):
            yield paragraph.line, pairs
    if not regularised:
        raise NormbenchError(
            f"{document.name} has nothing to learn from. An edition needs <choice> with <orig> "
            "and <reg>, or <w> with @norm."
        )


def _regulariser(piece: Piece) -> Element | None:
    element = piece.scope.reading
    if element and element.name == "choice":
        return element if element.child("orig") and element.child("reg") else None
    return element


def _stretches(paragraph: Paragraph) -> Iterator[_Stretch]:
    placed = zip(paragraph.pieces, paragraph.spans, strict=True)
    for element, group in groupby(placed, lambda item: _regulariser(item[0])):
        run = list(group)
        if element is None:
            yield from (_Stretch(*span, None) for piece, span in run if piece.scope.settled)
            continue
        reg = element.child("reg") if element.name == "choice" else None
        modern = reg.text if reg else element.get("norm", element.get("reg"))
        yield _Stretch(run[0][1][0], run[-1][1][1], " ".join(modern.split()))


def _pairs(text: str, stretches: list[_Stretch], tokeniser: Tokeniser) -> Iterator[Pair]:
    """A choice may cover part of a word or several: tokens and choices that overlap form a pair."""
    tokens = [(token.start, token.end, None) for token in tokeniser.split(text)]
    marked = [(stretch.start, stretch.end, stretch) for stretch in stretches]
    units: list[tuple[int, int, list[_Stretch]]] = []
    touching = False
    for start, end, stretch in sorted([*tokens, *marked], key=lambda item: item[:2]):
        # An empty stretch, such as a lacuna, belongs to the words that it meets.
        meets = units and start == units[-1][1] and (touching or start == end)
        if units and (start < units[-1][1] or meets):
            units[-1] = units[-1][0], max(end, units[-1][1]), units[-1][2]
        else:
            units.append((start, end, []))
        units[-1][2].extend([stretch] if stretch else [])
        touching = start == end
    for start, end, inside in units:
        if all(stretch.modern is not None for stretch in inside):
            modern, position = "", start
            for stretch in inside:
                modern += text[position : stretch.start] + (stretch.modern or "")
                position = stretch.end
            yield from _word_by_word(text[start:end], modern + text[position:end], tokeniser)


def _word_by_word(old: str, new: str, tokeniser: Tokeniser) -> list[Pair]:
    olds, news = ([token.text for token in tokeniser.split(side)] for side in (old, new))
    if len(olds) == len(news):
        return list(zip(olds, news, strict=True))
    return [(old.strip(), new.strip())] if olds else []
