"""Drug names, and telling when a misspelling could be more than one drug."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from rapidfuzz import process
from rapidfuzz.distance import OSA

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.formats.tables import Layout, read_table

_NEAR = 2
_LAYOUT = Layout(
    {"name": ("name", "commonname", "drug", "drugs")},
    required=("name",),
    order=("name",),
    comment=re.compile("#"),
)
_BAR, _ANY_SIGN = re.compile(r"\|"), re.compile("[|,;]")
_VARYING = re.compile(r"(?:um|e?s|[aeo])$|(?<=[tc])h|(.)(?=\1)")
_SAME_SOUND = str.maketrans("yk", "ic")


def read_drugs(path: Path, reader: TextReader) -> dict[str, str]:
    """A drug a row: its name, then any other names in further columns. Phrases are left out."""
    table, drugs = read_table(path, reader, _LAYOUT), dict[str, str]()
    for row in table.body():
        cells = row.cells[table.columns.get("name", 0) :]
        signs = _BAR if cells[1:] else _ANY_SIGN
        names = [name.strip(' "').lower() for cell in cells for name in signs.split(cell)]
        for name in filter(str.isalpha, names):
            drugs.setdefault(name, names[0])
        if names and names[0].isalpha():
            drugs[names[0]] = names[0]
    if not drugs:
        raise NormbenchError(f"{display_name(path)} holds no drug names. Give one a line.")
    return drugs


def _skeleton(name: str) -> str:
    return _VARYING.sub("", name.replace("ph", "f").translate(_SAME_SOUND))


class Drugs(Mapping[str, str]):
    """From each name to its drug."""

    def __init__(self, drugs: Mapping[str, str]) -> None:
        self._drugs, self._names = dict(drugs), list(drugs)

    def confusable(self, word: str, correction: str, is_in_use: Callable[[str], bool]) -> list[str]:
        """The nearest name of each drug that the word could be, if there are several.

        A drug that is farther off than the correction counts only if it is in use.
        """
        distance = OSA.distance(word, correction)
        reach = distance + 1 if correction in self._drugs and distance < _NEAR else distance
        found = process.extract(
            word, self._names, scorer=OSA.distance, score_cutoff=reach, limit=50
        )
        names = [name for name, edits, _ in found if edits <= distance or is_in_use(name)]
        distinct: list[str] = []
        for name in [correction, *names] if correction in self._drugs else names:
            if not any(self._are_one(name, other) for other in distinct):
                distinct.append(name)
        return distinct if len(distinct) > 1 else []

    def _are_one(self, name: str, other: str) -> bool:
        """Lists hold a drug's name in several languages: vancomycin, vancomicina."""
        return self._drugs[name] == self._drugs[other] or _skeleton(name) == _skeleton(other)

    def __getitem__(self, name: str) -> str:
        return self._drugs[name]

    def __contains__(self, name: object) -> bool:
        return name in self._drugs

    def __iter__(self) -> Iterator[str]:
        return iter(self._drugs)

    def __len__(self) -> int:
        return len(self._drugs)
