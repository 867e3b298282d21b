"""What a terminology says of one concept."""

import re
from dataclasses import dataclass
from typing import Any

_AUTHORITY = re.compile(r"^(?:MESH|OMIM|UMLS):", re.IGNORECASE)
# tmVar writes the parts of one sequence variant with bars, as in p|SUB|V|600|E.
_VARIANT = re.compile(r"\|(?:SUB|DEL|INS|INDEL|DELINS|DUP|FS|Allele)\|")


@dataclass(frozen=True, slots=True)
class Concept:
    id: str
    """As the vocabulary writes it. MEDIC joins the ids of one concept with `|`."""
    name: str
    synonyms: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    """Semantic types."""
    group: str = ""
    """The type of a span that names the concept; empty if such spans are of no interest."""
    other_ids: tuple[str, ...] = ()
    parents: tuple[str, ...] = ()
    related: tuple[str, ...] = ()
    loose_synonyms: tuple[str, ...] = ()
    """Broader, narrower or merely related names, which are never an exact match."""
    cross_references: tuple[str, ...] = ()
    """Ids of the same or a like concept in other vocabularies."""

    @property
    def ids(self) -> tuple[str, ...]:
        return (*self.id.split("|"), *self.other_ids)

    def to_dict(self, full: bool = True) -> dict[str, Any]:
        light = {"id": self.id, "name": self.name}
        if not full:
            return light
        lists = {"ids": self.ids, "synonyms": self.synonyms, "types": self.types}
        return light | {key: list(values) for key, values in lists.items()}


def bare_id(identifier: str) -> str:
    """The form in which ids are compared: corpora and vocabularies differ over `OMIM:`."""
    return _AUTHORITY.sub("", identifier.strip()).upper()


def split_ids(text: str) -> tuple[str, ...]:
    """The ids of a mention. Corpora write -1 for one that has no concept."""
    if _VARIANT.search(text):
        return (text.strip(),)
    parts = (part.strip() for part in re.split(r"[|+](?=\s*[\w-])", text))
    return tuple(part for part in parts if part not in ("", "-", "-1"))
