"""Counts for each document, which add up to every measure."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.evaluation.scoreboard import ratio
from normbench.evaluation.significance import Measure
from normbench.terms.annotated.documents import Document, Span
from normbench.terms.concepts import bare_id, split_ids
from normbench.terms.extraction.tokens import tokenise


def _rates(first: int, prefix: str) -> dict[str, Measure]:
    """Of three counts in a row: right, found and wanted."""
    right, found, wanted = first, first + 1, first + 2
    return {
        f"{prefix}f1": ratio([right, right], [found, wanted]),
        f"{prefix}precision": ratio([right], [found]),
        f"{prefix}recall": ratio([right], [wanted]),
    }


SPAN_MEASURES = _rates(0, "") | _rates(3, "word_")


def coding_measures(top: int) -> dict[str, Measure]:
    """Of the counts of `coding_counts`."""
    columns = {"top1": 1, f"top{top}": 2, "no_match": 3}
    return {name: ratio([column], [0]) for name, column in columns.items()}


def share_an_id(ids: Iterable[str], gold: str) -> bool:
    return not set(map(bare_id, ids)).isdisjoint(map(bare_id, split_ids(gold)))


def coding_counts(ranks: Sequence[int | None], unanswered: int, top: int) -> list[int]:
    """`ranks` say where each mention's first right candidate stands, from 0."""
    within = sum(rank is not None and rank < top for rank in ranks)
    return [len(ranks), ranks.count(0), within, unanswered]


class Marked(NamedTuple):
    """The spans of a document, and the words inside them, each with its type."""

    phrases: set[tuple[int, int, str]]
    words: set[tuple[int, int, str]]

    @classmethod
    def of(cls, text: str, spans: Sequence[Span]) -> "Marked":
        words = {
            (span.start + token.start, span.start + token.end, span.type)
            for span in spans
            for token in tokenise(text[span.start : span.end])
            if any(map(str.isalnum, token.text))
        }
        return cls({(span.start, span.end, span.type) for span in spans}, words)

    def only(self, kind: str) -> "Marked":
        return Marked(*({mark for mark in own if mark[2] == kind} for own in self))

    def untyped(self) -> "Marked":
        return Marked(*({(start, end, "") for start, end, _ in own} for own in self))


def span_counts(gold: Marked, found: Marked) -> list[int]:
    pairs = zip(gold, found, strict=True)
    return [count for want, got in pairs for count in (len(want & got), len(got), len(want))]


def aligned(gold: Sequence[Document], predicted: Sequence[Document], name: str) -> list[list[Span]]:
    """The predicted spans at the offsets of the gold text, which may differ in white space."""
    if len(gold) != len(predicted):
        raise NormbenchError(
            f"The gold has {len(gold)} documents and {name} has {len(predicted)}. "
            "Give predictions for each, with or without spans."
        )
    by_name = {document.name: document for document in predicted}
    if len(by_name) == len(gold) and by_name.keys() == {document.name for document in gold}:
        predicted = [by_name[document.name] for document in gold]
    return [_moved(*pair, name) for pair in zip(gold, predicted, strict=True)]


def _moved(gold: Document, predicted: Document, name: str) -> list[Span]:
    if gold.text == predicted.text:
        return list(predicted.spans)
    if "".join(gold.text.split()) != "".join(predicted.text.split()):
        raise NormbenchError(
            f"Document {predicted.name} of {name} has another text than {gold.name} of the gold. "
            "Give predictions for the same documents."
        )
    places = [place for place, char in enumerate(gold.text) if not char.isspace()]
    before = [0, *accumulate(not char.isspace() for char in predicted.text)]
    moved = []
    for span in predicted.spans:
        start, end = places[before[span.start]], places[before[span.end] - 1] + 1
        moved.append(replace(span, start=start, end=end, text=gold.text[start:end]))
    return moved
