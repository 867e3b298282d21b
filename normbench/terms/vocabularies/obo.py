"""OBO flat files, such as the Human Phenotype Ontology."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from normbench.core.errors import NormbenchError
from normbench.terms.concepts import Concept

_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*)"')
_TAG = re.compile(r"([\w-]+):\s*(.*)")
_COMMENT_OR_MODIFIERS = re.compile(r"\s+!.*|\s+\{[^{}]*=[^{}]*\}")
_GROUP_OF_PREFIX = {"HP": "Symptom", "DOID": "Disease", "MONDO": "Disease", "MESH": "Disease"}

_Stanza = dict[str, list[str]]


def read_obo(lines: Iterable[str], name: str) -> Iterator[Concept]:
    """Obsolete terms are left out."""
    for place, tags in _terms(lines, name):
        if "true" in tags["is_obsolete"]:
            continue
        for required in ("id", "name"):
            if len(tags[required]) != 1 or not tags[required][0]:
                raise NormbenchError(
                    f"{place}: this term needs exactly one `{required}:` line. Mend or remove it."
                )
        group = _GROUP_OF_PREFIX.get(tags["id"][0].partition(":")[0], "")
        yield Concept(
            tags["id"][0],
            tags["name"][0],
            tuple(filter(None, tags["synonym"])),
            types=(*tags["namespace"], group) if group else tuple(tags["namespace"]),
            group=group or "".join(tags["namespace"][:1]),
            other_ids=tuple(tags["alt_id"]),
            parents=tuple(tags["is_a"]),
            related=tuple(value.split()[-1] for value in tags["relationship"] if value),
        )


def _terms(lines: Iterable[str], name: str) -> Iterator[tuple[str, _Stanza]]:
    place, tags = "", defaultdict[str, list[str]](list)
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("!"):
            continue
        if line.startswith("[") and line.endswith("]"):
            if place:
                yield place, tags
            place = f"{name}, line {number}" if line == "[Term]" else ""
            tags = defaultdict(list)
        elif not (found := _TAG.fullmatch(line)):
            raise NormbenchError(
                f"{name}, line {number}: neither `tag: value` nor a heading such as [Term]. "
                "Mend the line, or download the file again."
            )
        elif found[1].endswith("synonym"):
            if not (quoted := _QUOTED.match(found[2])):
                raise NormbenchError(
                    f"{name}, line {number}: a synonym must stand in quotation marks. Add them."
                )
            tags["synonym"].append(_unescaped(quoted[1]))
        else:
            tags[found[1]].append(_unescaped(_COMMENT_OR_MODIFIERS.sub("", found[2])))
    if place:
        yield place, tags


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: " " if found[1] in "nWt" else found[1], text).strip()
