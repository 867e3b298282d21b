"""OBO 1.2 and 1.4 flat files, such as the Human Phenotype Ontology."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from normbench.core.errors import NormbenchError
from normbench.terms.concepts import Concept

_HEADING = re.compile(r"\[\s*(\w+)\s*\]\s*(?:!.*)?")
_TAG = re.compile(r"([\w-]+)\s*:\s*(.*)")
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_SYNONYM = re.compile(rf"{_QUOTED}\s*(\w*)")
_MODIFIERS = rf'\{{[^{{}}="]+=(?:{_QUOTED}|[^"}}])*\}}'
# A value ends at its modifiers, or at a comment. A chemical's name may hold braces too.
_VALUE = re.compile(rf"(?:\\.|(?!{_MODIFIERS})[^!])*")
_USED_TAGS = {"id", "name", "namespace", "alt_id", "is_a", "relationship", "xref", "is_obsolete"}
_GROUP_OF_PREFIX = {
    **dict.fromkeys(["HP", "SYMP"], "Symptom"),
    **dict.fromkeys(["DOID", "MONDO", "MESH"], "Disease"),
}

_Tags = defaultdict[str, list[str]]


def read_obo(lines: Iterable[str], name: str) -> Iterator[Concept]:
    """Stanzas with one id describe one term. Obsolete terms are left out."""
    terms: dict[str, _Tags] = {}
    for place, tags in _term_stanzas(lines, name):
        if len(set(tags["id"])) != 1:
            raise NormbenchError(
                f"{place}: this term needs exactly one `id:` line. Mend or remove it."
            )
        if (known := terms.setdefault(tags["id"][0], tags)) is not tags:
            for tag, values in tags.items():
                known[tag] += values
    for identifier in list(terms):
        tags = terms.pop(identifier)
        if "true" not in tags["is_obsolete"]:
            yield _concept(identifier, tags)


def _concept(identifier: str, tags: _Tags) -> Concept:
    # A term needs no name, and still links others in the hierarchy.
    name, *synonyms = _distinct(tags["name"] + tags["exact_synonym"]) or (identifier,)
    group = _GROUP_OF_PREFIX.get(identifier.partition(":")[0], "")
    return Concept(
        identifier,
        name,
        tuple(synonyms),
        types=_distinct([*tags["namespace"], group]),
        group=group or "".join(tags["namespace"][:1]),
        other_ids=_distinct(tags["alt_id"]),
        parents=_distinct(tags["is_a"]),
        related=_distinct(value.split()[-1] for value in tags["relationship"]),
        loose_synonyms=_distinct(tags["loose_synonym"]),
        cross_references=_distinct(value.split()[0] for value in tags["xref"]),
    )


def _term_stanzas(lines: Iterable[str], name: str) -> Iterator[tuple[str, _Tags]]:
    place, tags = "", _Tags(list)
    for number, line in _whole_lines(lines):
        if heading := _HEADING.fullmatch(line):
            if place:
                yield place, tags
            place = f"{name}, line {number}" if heading[1] == "Term" else ""
            tags = _Tags(list)
            continue
        if not (found := _TAG.fullmatch(line)):
            raise NormbenchError(
                f"{name}, line {number}: neither `tag: value` nor a heading such as [Term]. "
                "Mend the line, or download the file again."
            )
        tag, written = found.groups()
        if tag.endswith("synonym"):
            if not (synonym := _SYNONYM.match(written)):
                raise NormbenchError(
                    f"{name}, line {number}: a synonym must stand in quotation marks. Add them."
                )
            # A synonym without a scope is RELATED.
            is_exact = tag == "exact_synonym" or synonym[2] == "EXACT"
            tags["exact_synonym" if is_exact else "loose_synonym"].append(_unescaped(synonym[1]))
        elif tag in _USED_TAGS and (value := _value(written)):
            tags[tag].append(value)
    if place:
        yield place, tags


def _whole_lines(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Without comment lines and empty ones. A backslash at the end continues a line."""
    begun, number = "", 0
    for number, line in enumerate(lines, 1):
        line, begun = (begun + line).strip(), ""
        if not line or line.startswith("!"):
            continue
        if (len(line) - len(line.rstrip("\\"))) % 2:
            begun = line[:-1]
        else:
            yield number, line
    if begun.strip():
        yield number, begun.strip()


def _value(written: str) -> str:
    found = _VALUE.match(written)
    return _unescaped(found[0]) if found else ""


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: " " if found[1] in "nWt" else found[1], text).strip()


def _distinct(values: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, values)))
