"""An edition's `orig` and `reg`, or its `@norm`, as training pairs."""

from collections.abc import Iterator

from normbench.core.changes import Normalised
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair
from normbench.core.spans import touches
from normbench.core.tokens import Tokeniser
from normbench.formats.tei_paragraphs import Paragraph
from normbench.formats.tei_readings import own_readings
from normbench.formats.tei_scopes import Scope
from normbench.formats.tei_text import Edition
from normbench.formats.word_pairs import token_spans, word_pairs
from normbench.formats.xml_tree import XmlDocument


def read_edition(document: XmlDocument, tokeniser: Tokeniser) -> Iterator[tuple[int, list[Pair]]]:
    """Each paragraph's line and pairs. A word that the editor let stand is paired with itself."""
    edition, regularised = Edition(document), False
    for paragraph in edition.paragraphs():
        regularised = regularised or any(paragraph.spans_where(_is_regularised))
        if pairs := list(_pairs(edition, paragraph, tokeniser)):
            yield paragraph.line, pairs
    if not regularised:
        raise NormbenchError(
            f"{document.name} has nothing to learn from. An edition needs <choice> with <orig> "
            "and <reg>, or <w> with @norm."
        )


def _is_regularised(scope: Scope) -> bool:
    if scope.reading and scope.reading.name == "choice":
        return bool(scope.reading.child("orig") and scope.reading.child("reg"))
    return scope.reading is not None


def _teaches_nothing(scope: Scope) -> bool:
    """A lacuna, Latin, a misprint."""
    return scope.settled and not _is_regularised(scope)


def _pairs(edition: Edition, paragraph: Paragraph, tokeniser: Tokeniser) -> Iterator[Pair]:
    result = Normalised(paragraph.text, tuple(own_readings(edition, paragraph)))
    left_out = list(paragraph.spans_where(_teaches_nothing))
    for pair in word_pairs(result, token_spans(paragraph.text, tokeniser), tokeniser):
        if pair.original.strip() and not any(touches(pair[:2], span) for span in left_out):
            yield pair.original.strip(), pair.modern
