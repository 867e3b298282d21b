"""Scoring the output of any tool against gold pairs."""

import logging
import re
from collections.abc import Sequence
from itertools import chain, zip_longest
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair, Sentences
from normbench.core.paths import as_path
from normbench.corpora.corpus import Corpus
from normbench.corpora.editions import AlignedRows
from normbench.evaluation.leniency import credited
from normbench.evaluation.metrics import Scores, score
from normbench.evaluation.protocols import PROTOCOLS, Protocol
from normbench.evaluation.signature import data_fingerprint, sign
from normbench.formats.pair_files import Row, no_pairs, pair_of, read_rows

log = logging.getLogger(__name__)

Predicted: TypeAlias = str | PathLike[str] | Sequence[str] | Sequence[Sequence[str]]
"""A file with a result a line, or the results themselves, flat or by sentence."""


def seen_words(corpus: Corpus, protocol: Protocol) -> set[str]:
    """The originals that the protocol lets a lookup learn."""
    sentences = [*corpus.train, *(corpus.dev if protocol.lookup_learns_dev else ())]
    return {word for sentence in protocol.sentences(sentences) for word, _ in sentence}


def score_predictions(
    gold: Sequence[Pair],
    predictions: Sequence[str],
    protocol: Protocol,
    known: Corpus | None,
    source: Corpus,
) -> Scores:
    """Both sides are raw: one prediction for each gold pair. `source` is where the gold is from."""
    pairs, scored = prepare_predictions(gold, predictions, protocol)
    signature = sign({"protocol": protocol.name, "gold": data_fingerprint([pairs])})
    seen = None if known is None else seen_words(known, protocol)
    return score(pairs, credited(source, pairs, scored), protocol, signature, seen)


def prepare_predictions(
    gold: Sequence[Pair], predictions: Sequence[str], protocol: Protocol
) -> tuple[Sequence[Pair], Sequence[str]]:
    """The pairs that the protocol keeps and their predictions, both as they are scored."""
    if len(gold) != len(predictions):
        raise NormbenchError(
            f"There are {len(gold):,} gold tokens but {len(predictions):,} predictions. "
            "Give one prediction for each token."
        )
    rows = [
        (prepared, protocol.prediction(pair, predicted))
        for pair, predicted in zip(gold, predictions, strict=True)
        if (prepared := protocol.pair(pair))
    ]
    if not rows:
        raise NormbenchError(f"The protocol {protocol.name} leaves no gold tokens to score.")
    pairs, scored = zip(*rows, strict=True)
    return pairs, scored


def read_gold_rows(path: Path, reader: TextReader, protocol: Protocol) -> list[Row]:
    rows = [row for row in read_rows(path, reader, spaces=True) if row.cells]
    if not rows:
        raise no_pairs(path)
    return [
        row._replace(cells=[*pair_of(row, path, lone_cells=protocol.words_only)]) for row in rows
    ]


def gold_rows(sentences: Sentences) -> list[Row]:
    """Pairs in memory, numbered as the lines of a file with no blank ones."""
    pairs = enumerate(chain.from_iterable(sentences), 1)
    return [Row(number, list(pair), indented=False) for number, pair in pairs]


def paired_predictions(
    gold: Sentences, predicted: Predicted, reader: TextReader, protocol: Protocol
) -> tuple[list[Pair], list[str]]:
    """The gold pairs with a prediction each. Gold that came as sentences takes sentences too."""
    if not isinstance(gold, AlignedRows):
        return matched(gold_rows(gold), predicted, reader, protocol)
    if isinstance(predicted, str | PathLike):
        path = as_path(predicted)
        rows, name = list(read_rows(path, reader)), display_name(path)
        count = sum(1 for row in rows if row.cells)
    else:
        texts = _flat(predicted)
        rows = [Row(line, [text], indented=False) for line, text in enumerate(texts, 1)]
        name, count = "the list of predictions", len(rows)
    tokens = list(chain.from_iterable(gold))
    # Whichever of the two it comes closer to is what the predictions were meant to be.
    if abs(count - len(tokens)) < abs(count - len(gold.rows)):
        return _match_rows(gold_rows(gold), rows, name, protocol)
    sentences = gold_rows([gold.rows])
    _, outputs = _match_rows(sentences, rows, name, PROTOCOLS["plain"], "sentences")
    return tokens, gold.by_token(outputs)


def matched(
    gold: Sequence[Row], predicted: Predicted, reader: TextReader, protocol: Protocol
) -> tuple[list[Pair], list[str]]:
    if isinstance(predicted, str | PathLike):
        return match_predictions(gold, as_path(predicted), reader, protocol)
    return [(row.cells[0], row.cells[1]) for row in gold], _flat(predicted)


def _flat(predicted: Sequence[str] | Sequence[Sequence[str]]) -> list[str]:
    return [text for part in predicted for text in ([part] if isinstance(part, str) else part)]


def match_predictions(
    gold: Sequence[Row], path: Path, reader: TextReader, protocol: Protocol
) -> tuple[list[Pair], list[str]]:
    """The gold pairs and their predictions from a file of one column, or of two with the original.

    The file may cover every gold row, or only those that the protocol keeps.
    """
    return _match_rows(gold, list(read_rows(path, reader)), display_name(path), protocol)


def _match_rows(
    gold: Sequence[Row], rows: list[Row], name: str, protocol: Protocol, unit: str = "tokens"
) -> tuple[list[Pair], list[str]]:
    pairs = [(row.cells[0], row.cells[1]) for row in gold]
    lines = _split_at_spaces(rows, pairs) if unit == "tokens" else rows
    filled = [row for row in lines if row.cells]
    echoes = any(len(row.cells) > 1 for row in filled)

    # An empty prediction is a blank line, which only its place tells from a sentence boundary.
    # Blank lines at the end are more likely what is left of a file that was cut short.
    places, end = {row.line for row in gold}, filled[-1].line if filled else 0
    in_place = [row for row in lines if row.line in places and row.line <= end]
    if len(filled) == sum(1 for row in in_place if row.cells) and _agree(pairs, in_place, echoes):
        if blank := [row for row in in_place if not row.cells]:
            log.warning(
                "%s has blank lines where the gold has tokens (%s in all, the first is line %s). "
                "They are scored as empty predictions.",
                *(name, len(blank), blank[0].line),
            )
        return pairs, _results(in_place, echoes)
    kept = [pair for pair in pairs if protocol.pair(pair)]
    for covered in (pairs, kept):
        if _agree(covered, filled, echoes):
            return covered, _results(filled, echoes)
    # A row with no original, such as an editor's comma, has nothing to predict from.
    if _agree([pair for pair in pairs if pair[0]], filled, echoes):
        results = iter(_results(filled, echoes))
        return pairs, [next(results) if original else "" for original, _ in pairs]
    raise _mismatch(gold, filled, echoes, name, unit)


def _split_at_spaces(lines: list[Row], pairs: Sequence[Pair]) -> list[Row]:
    """A result may hold a space, so one separates only if every row has an original before it."""
    cells = [row.cells for row in lines if row.cells]
    if len(cells) < 2 or any(len(row) > 1 or " " not in row[0] for row in cells):
        return lines
    originals = {_loosely(original) for original, _ in pairs}
    if any(_loosely(row[0].split()[0]) not in originals for row in cells):
        return lines
    return [row._replace(cells="".join(row.cells).split(maxsplit=1)) for row in lines]


def _agree(pairs: Sequence[Pair], rows: Sequence[Row], echoes: bool) -> bool:
    return len(pairs) == len(rows) and (
        not echoes or all(map(_echoes, (original for original, _ in pairs), rows))
    )


def _echoes(original: str, row: Row) -> bool:
    return _loosely(original) == _loosely(row.cells[0] if row.cells else "")


def _loosely(token: str) -> str:
    """Tools differ in how they echo the original; none of this makes it another token."""
    return re.sub(r"\d", "0", PROTOCOLS["bollmann2019"].text(token))


def _results(rows: Sequence[Row], echoes: bool) -> list[str]:
    return [[*row.cells, "", ""][echoes] for row in rows]


def _mismatch(
    gold: Sequence[Row], rows: Sequence[Row], echoes: bool, name: str, unit: str
) -> NormbenchError:
    expected, found = next(
        (expected, found)
        for expected, found in zip_longest([row for row in gold if row.cells[0]], rows)
        if not expected or not found or (echoes and not _echoes(expected.cells[0], found))
    )
    sides = (
        f"line {row.line} of {side} has {row.cells[0]!r}" if row else f"{side} has ended"
        for row, side in ((expected, "the gold"), (found, name))
    )
    return NormbenchError(
        f"The gold has {len(gold):,} {unit} and {name} has {len(rows):,}. They first differ "
        f"where {' and '.join(sides)}. Give one prediction for each gold row, in the same order."
    )
