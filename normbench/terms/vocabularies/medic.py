"""MEDIC as `ids||names`, each side joined by `|`."""

import html
from collections.abc import Iterable, Iterator

from normbench.core.errors import NormbenchError
from normbench.terms.concepts import Concept

_DISEASE = "Disease"


def read_medic(lines: Iterable[str], name: str) -> Iterator[Concept]:
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        # Some names come escaped, as in "Paget&apos;s disease".
        left, _, right = html.unescape(line).partition("||")
        ids, names = (list(filter(None, map(str.strip, side.split("|")))) for side in (left, right))
        if not ids or not names:
            raise NormbenchError(
                f"{name}, line {number}: not of the form `ids||names`. Mend or remove the line."
            )
        yield Concept("|".join(ids), names[0], tuple(names[1:]), (_DISEASE,), _DISEASE)
