"""An index, opened. Concepts, names and words are known by their numbers."""

import json
from collections.abc import Collection
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from normbench.core.arrays import Floats, Ints, Packed
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import INDEX, MANIFEST, damaged, read_json, read_manifest
from normbench.fst.trie import Trie
from normbench.terms.concepts import Concept, bare_id
from normbench.terms.index.tables import Shelf, gather, part
from normbench.terms.profiles import is_first_format, stored_profile
from normbench.terms.words import WordForms

ROW = np.dtype([("concept", "<i4"), ("standing", "i1"), ("uses", "<i4")])
# The standings of a name. A loose one is broader, narrower or related, and only ever matches
# approximately. A shortened one has lost its brackets, and a general one its "unspecified".
LOOSE, EXAMPLE, SHORTENED, SYNONYM, PREFERRED, GENERAL = range(-1, 5)
RELATIONS = ("broader", "narrower", "related")


def trigrams(word: str) -> list[str]:
    """Numbers and very short words have none, being like nothing but themselves."""
    if len(word) < 3 or word.isdigit():
        return []
    padded = f"^{word}$"
    return list(dict.fromkeys(padded[start : start + 3] for start in range(len(word))))


class Index:
    """A row is one name of one concept. Rows are sorted by their number of words."""

    def __init__(self, path: Path, manifest: dict[str, Any] | None = None) -> None:
        """A `manifest` is given where the files have been checked already."""
        manifest = manifest or read_manifest(path, INDEX)
        self.path, self.language = path, str(manifest["language"])
        self.settings: dict[str, int] = manifest["settings"]
        self._file_names = [MANIFEST, *manifest["checksums"]]
        self.profile = stored_profile(path, manifest)
        self.is_first_format = is_first_format(self.profile)
        self.forms = WordForms(self.profile)
        self._shelf = shelf = Shelf(path)
        self._records, self._ids = shelf.strings("concepts"), shelf.keyed("ids")
        self._links = {name: shelf.lists(name) for name in ("parents", "children", "related")}
        self._kinds: list[dict[str, Any]] = read_json(path / "kinds.json")
        self.concept_kinds: Ints = shelf.array("kinds")
        """Concepts of one kind have the same types."""
        self.concept_words = shelf.lists("concept_words")
        self.concept_names: Ints = shelf.array("concept_names")
        self.concept_uses: Ints = shelf.array("concept_uses")
        self.row_concepts: Ints = shelf.array("rows.concept")
        self.row_standings: Ints = shelf.array("rows.standing")
        self.row_uses: Ints = shelf.array("rows.uses")
        """How many documents among the examples code the name so."""
        self.row_words, self.word_rows = shelf.lists("row_words"), shelf.lists("word_rows")
        self.exact, self.normalised = shelf.keyed("exact"), shelf.keyed("normalised")
        self.words = shelf.trie("words")
        self.word_concepts: Ints = shelf.array("word_concepts")
        self.word_omissions: Ints = shelf.array("word_omissions")
        self.word_trigrams: Ints = shelf.array("word_trigrams")
        self.trigrams, self.substitutes = shelf.keyed("trigrams"), shelf.lists("substitutes")
        self.substitute_strengths = shelf.array("substitute_strengths")

    def __len__(self) -> int:
        return len(self._records)

    def files(self) -> list[Path]:
        return [self.path / name for name in self._file_names]

    @cached_property
    def abbreviations(self) -> dict[str, list[str]]:
        return dict(read_json(self.path / "abbreviations.json"))

    @cached_property
    def spellings(self) -> tuple[Trie, Floats]:
        """The words of all names as they are written, and for each node its word's count."""
        arrays = [
            np.array(self._shelf.array(f"spellings.{name}")) for name in (*Trie._fields, "counts")
        ]
        labels, first_child, counts = arrays
        # The kernels check no index.
        sound = len(first_child) - 1 == len(labels) == len(counts) == first_child[-1]
        if not sound or np.any(np.diff(first_child, prepend=1) < 0):
            raise damaged(self.path, "the arrays of its spellings do not fit together")
        return Trie(labels, first_child), counts

    def spelling_count(self, word: str) -> float:
        trie, counts = self.spellings
        return float(counts[trie.find(Packed.of([word]))[0]])

    def concept(self, number: int) -> Concept:
        identifier, name, synonyms, other_ids = json.loads(self._records[number])
        kind = self._kinds[self.concept_kinds[number]]
        return Concept(
            identifier, name, tuple(synonyms), tuple(kind["types"]), kind["group"], tuple(other_ids)
        )

    def group(self, number: int) -> str:
        return str(self._kinds[self.concept_kinds[number]]["group"])

    def find(self, identifier: str) -> int | None:
        found = self._ids[bare_id(identifier.partition("|")[0])]
        return int(found[0]) if len(found) else None

    def number(self, identifier: str) -> int:
        if (number := self.find(identifier)) is None:
            raise NormbenchError(
                f"The index {self.path} has no concept '{identifier}'. Look its id up with "
                "`normbench terms code`."
            )
        return number

    def linked(self, number: int, relation: str) -> list[int]:
        """Where the vocabulary states no related concepts, they are those with the same parent."""
        if relation not in RELATIONS:
            raise unknown_name("relation", relation, RELATIONS)
        table = {"broader": "parents", "narrower": "children"}.get(relation, relation)
        found = part(self._links[table], number)
        if relation == "related" and not len(found):
            found = gather(self._links["children"], part(self._links["parents"], number)).codes
        return [other for other in dict.fromkeys(found.tolist()) if other != number]

    @cached_property
    def types(self) -> list[str]:
        return sorted(set().union(*self._types_of_kinds) - {""})

    @cached_property
    def _types_of_kinds(self) -> list[set[str]]:
        return [{kind["group"], *kind["types"]} for kind in self._kinds]

    @property
    def has_hierarchy(self) -> bool:
        return len(self._links["parents"].codes) > 0

    @cached_property
    def groups(self) -> list[str]:
        """For each kind of concept, its group."""
        return [kind["group"] for kind in self._kinds]

    def kinds_with(self, types: Collection[str]) -> NDArray[np.bool_]:
        """For each kind of concept, whether it has one of the types. No types means any."""
        wanted, known = set(map(str.casefold, types)), set(map(str.casefold, self.types))
        for name in types:
            if name.casefold() not in known:
                near = self.types if len(known) < 20 else get_close_matches(name, self.types, 8, 0)
                raise unknown_name("semantic type", name, near)
        own = (set(map(str.casefold, names)) for names in self._types_of_kinds)
        return np.array([not wanted or bool(wanted & names) for names in own])
