"""Telling the formats apart, and joining several vocabularies into one."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.formats.delimited import peek
from normbench.terms.concepts import Concept
from normbench.terms.vocabularies import drug_pages, umls
from normbench.terms.vocabularies.medic import read_medic
from normbench.terms.vocabularies.obo import read_obo
from normbench.terms.vocabularies.table import read_table

log = logging.getLogger(__name__)

_MEDIC_LINE = re.compile(r"\s*[^\s,;]+\s*\|\|")


def read_vocabularies(
    paths: Sequence[Path],
    reader: TextReader,
    language: str,
    sources: Collection[str] = (),
    groups: Mapping[Path, str] | None = None,
) -> list[Concept]:
    """`groups` gives every concept of a file a type. Concepts with one id become one."""
    umls_files, streams = defaultdict[str, list[Path]](list), []
    for path in paths:
        files = sorted(filter(umls.table_of, path.iterdir())) if path.is_dir() else [path]
        if not files:
            raise NormbenchError(f"{path} is a folder without MRCONSO.RRF. Name the files to read.")
        for file in files:
            if table := umls.table_of(file):
                umls_files[table].append(file)
            else:
                streams.append(_typed(file, reader, (groups or {}).get(file)))
    if umls_files:
        streams.append(umls.read_umls(umls_files, reader, language, sources))
    elif sources:
        raise NormbenchError("--source chooses among the vocabularies of UMLS. Give MRCONSO.RRF.")
    return _merged(concept for stream in streams for concept in stream)


def _typed(path: Path, reader: TextReader, group: str | None) -> Iterator[Concept]:
    log.info("Reading %s", display_name(path))
    concept = None
    for concept in _read(path, reader):
        if group or not concept.group:
            kind = group or "_".join(path.stem.split())
            yield replace(concept, types=_joined(concept.types, [kind]), group=kind)
        else:
            yield concept
    if concept is None:
        raise NormbenchError(
            f"{display_name(path)} holds no concept. Give an OBO file, MEDIC, UMLS RRF files or "
            "a table of ids and names."
        )


def _read(path: Path, reader: TextReader) -> Iterator[Concept]:
    if not path.is_file() and path.exists():
        raise NormbenchError(f"{path} is not a plain file. Save the vocabulary to one.")
    if path.suffix.lower() == ".xlsx":
        return read_table(path, reader)
    sample, lines = peek(reader.lines(path))
    filled = [line.strip() for line in sample if line.strip()]
    if "".join(filled[:1]).startswith(drug_pages.HEADERS):
        return drug_pages.read_drug_pages(path)
    if path.suffix.lower() == ".obo" or "[Term]" in filled:
        return read_obo(lines, display_name(path))
    if 2 * sum(bool(_MEDIC_LINE.match(line)) for line in filled) >= len(filled):
        return read_medic(lines, display_name(path))
    return read_table(path, reader)


def _merged(concepts: Iterable[Concept]) -> list[Concept]:
    known: dict[str, Concept] = {}
    for new in concepts:
        old = known.get(new.id)
        known[new.id] = new if old is None else _union(old, new)
    return list(known.values())


def _union(old: Concept, new: Concept) -> Concept:
    # A concept goes by its id only until some file names it.
    new_names = new.synonyms if new.name == new.id else (new.name, *new.synonyms)
    names = _joined([old.name], old.synonyms, new_names)
    name, *synonyms = names[1:] if old.name == old.id != new.name else names
    return Concept(
        old.id,
        name,
        tuple(synonyms),
        _joined(old.types, new.types),
        old.group or new.group,
        _joined(old.other_ids, new.other_ids),
        _joined(old.parents, new.parents),
        _joined(old.related, new.related),
        _joined(old.loose_synonyms, new.loose_synonyms),
        _joined(old.cross_references, new.cross_references),
    )


def _joined(*parts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(item for part in parts for item in part))
