"""The candidates that `terms code --json`, or another tool, has written to a file."""

import json
from collections.abc import Iterable, Sequence
from itertools import islice

from normbench.core.errors import NormbenchError
from normbench.terms.annotated.documents import Document
from normbench.terms.concepts import split_ids
from normbench.terms.scoring.scores import Offer


def read_codings(
    lines: Iterable[str], name: str, gold: Sequence[Document]
) -> list[list[list[Offer]]]:
    """A line for each gold mention, in order."""
    parsed = [_parsed(line, name, number) for number, line in enumerate(lines, 1) if line.strip()]
    spans = [span for document in gold for span in document.spans]
    for (number, phrase, _), span in zip(parsed, spans, strict=False):
        if phrase.split() != span.text.split():
            raise NormbenchError(
                f"{name}, line {number}: '{phrase}', where the gold has '{span.text}'. "
                "Give a line for each gold mention, in order."
            )
    if len(parsed) != len(spans):
        raise NormbenchError(
            f"The gold has {len(spans)} mentions and {name} has {len(parsed)}. Code them all."
        )
    offers = (own for *_, own in parsed)
    return [list(islice(offers, len(document.spans))) for document in gold]


def _parsed(line: str, name: str, number: int) -> tuple[int, str, list[Offer]]:
    try:
        coding = json.loads(line)
        offers = [
            Offer(
                (*split_ids(candidate["id"]), *map(str, candidate.get("ids", ()))),
                str(candidate.get("name", "")),
                str(candidate.get("stage", "")),
            )
            for candidate in coding["candidates"]
        ]
        return number, str(coding["phrase"]), offers
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise NormbenchError(
            f"{name}, line {number}: not an object with a phrase and candidates, as "
            "`terms code --json` writes. Give extracted spans as PubTator, BRAT or BIO."
        ) from error
