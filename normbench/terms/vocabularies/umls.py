"""The UMLS Metathesaurus in Rich Release Format: MRCONSO, MRSTY and MRREL."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path

import langcodes

from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, unknown_name
from normbench.terms.concepts import Concept

FIELDS = {"MRCONSO": 18, "MRSTY": 6, "MRREL": 16}

# Shu 2005, table 3.1.
_GROUPS = {
    "Disease": (
        *("Disease or Syndrome", "Fungus", "Injury or Poisoning", "Anatomical Abnormality"),
        *("Congenital Abnormality", "Mental or Behavioral Dysfunction", "Neoplastic Process"),
        *("Hazardous or Poisonous Substance", "Pathologic Function", "Virus"),
    ),
    "Medication": (
        *("Antibiotic", "Clinical Drug", "Organic Chemical", "Pharmacologic Substance"),
        *("Steroid", "Neuroreactive Substance or Biogenic Amine"),
    ),
    "Symptom": ("Sign or Symptom", "Behavior", "Acquired Abnormality"),
}
_GROUP_OF_TYPE = {kind: group for group, kinds in _GROUPS.items() for kind in kinds}
# Otherwise UMLS names a language by one of its two codes in ISO 639-2.
_OWN_LANGUAGE_CODES = {"hr": "SCR", "nb": "NOR", "nn": "NOR"}
_SUPPRESSED = ("O", "E", "Y")


def table_of(path: Path) -> str | None:
    """Which of the three tables a file is, by its name."""
    return next((table for table in FIELDS if path.name.upper().startswith(table)), None)


def read_umls(
    files: Mapping[str, list[Path]], reader: TextReader, language: str, sources: Collection[str]
) -> Iterator[Concept]:
    """The concepts that have a name in the language, from one of `sources` if any are given."""
    if not files.get("MRCONSO"):
        raise NormbenchError("MRSTY and MRREL hold no names. Give MRCONSO.RRF with them.")

    def rows(table: str) -> Iterator[list[str]]:
        return (row for path in files.get(table, ()) for row in _rows(path, table, reader))

    wanted = {source.upper() for source in sources}
    names = _names(rows("MRCONSO"), language, wanted)
    types, parents, related = (defaultdict[str, dict[str, None]](dict) for _ in range(3))
    for cui, _, _, kind, *_ in rows("MRSTY"):
        if cui in names:
            types[cui][kind] = None
    for row in rows("MRREL"):
        # REL says what the second concept is to the first.
        first, relation, second, source = row[0], row[3], row[4], row[10].upper()
        known = first in names and second in names and first != second
        if not known or row[14] in _SUPPRESSED or (wanted and source not in wanted):
            continue
        if relation in ("PAR", "RB"):
            parents[first][second] = None
        elif relation in ("CHD", "RN"):
            parents[second][first] = None
        elif relation in ("RO", "RQ", "RL", "SY", "SIB"):
            related[first][second] = None
    for cui, (name, *synonyms) in names.items():
        groups = [_GROUP_OF_TYPE[kind] for kind in types[cui] if kind in _GROUP_OF_TYPE]
        yield Concept(
            cui,
            name,
            tuple(synonyms),
            tuple(types.pop(cui)),
            group="".join(groups[:1]),
            parents=tuple(parents.pop(cui, ())),
            related=tuple(related.pop(cui, ())),
        )


def _language_codes(language: str) -> set[str]:
    """What MRCONSO may call a language. Empty if the language is undetermined."""
    try:
        known = langcodes.Language.get(language)
        if not known.language:
            return set()
        codes = {known.to_alpha3("B").upper(), known.to_alpha3("T").upper()}
    except (LookupError, ValueError):
        return {language.upper()}
    return codes | {_OWN_LANGUAGE_CODES.get(known.language, language.upper())}


def _names(rows: Iterator[list[str]], language: str, sources: set[str]) -> dict[str, list[str]]:
    """The preferred name comes first."""
    names: dict[str, list[str]] = {}
    codes = _language_codes(language)
    seen_sources, seen_languages = set(), set()
    for row in rows:
        cui, source, name = row[0], row[11].upper(), row[14].strip()
        seen_sources.add(source)
        seen_languages.add(row[1])
        in_scope = (not codes or row[1] in codes) and (not sources or source in sources)
        if in_scope and name and row[16] not in _SUPPRESSED:
            own = names.setdefault(cui, [])
            preferred = (row[2], row[4], row[6]) == ("P", "PF", "Y")
            own.insert(0 if preferred else len(own), name)
    if missing := sorted(sources - seen_sources):
        raise unknown_name("source vocabulary", missing[0], seen_sources)
    if not names:
        raise NormbenchError(
            f"MRCONSO has no name in the language '{language}' from the chosen sources. Its "
            f"languages are: {', '.join(sorted(seen_languages)) or 'none'}. "
            "Check --lang and --source."
        )
    return names


def _rows(path: Path, table: str, reader: TextReader) -> Iterator[list[str]]:
    width = FIELDS[table]
    for number, line in enumerate(reader.lines(path), 1):
        if not (line := line.strip()):
            continue
        row = line.split("|")
        if len(row) != width + 1 or row[-1] or not row[0]:
            raise NormbenchError(
                f"{path}, line {number}: a row of {table} has {width} fields, each ending in |, "
                f"and this has {len(row) - 1}. Copy the file from the release again."
            )
        yield row
