"""Writing an index. `store.Index` says what each table holds."""

import json
import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from normbench.clinical.abbreviations.inventory import Entry, Inventory
from normbench.clinical.knowledge import starter_inventory
from normbench.core.arrays import Ints, Packed, offsets_of, owners_of
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import INDEX, write_json, writing_model
from normbench.fst.trie import Trie
from normbench.languages.language import Language
from normbench.languages.term_profile import TermProfile
from normbench.terms.concepts import Concept, bare_id
from normbench.terms.index.examples import Example
from normbench.terms.index.store import (
    EXAMPLE,
    GENERAL,
    LOOSE,
    PREFERRED,
    ROW,
    SHORTENED,
    SYNONYM,
    trigrams,
)
from normbench.terms.index.synonymy import learn_synonymy
from normbench.terms.index.tables import Shelf, grouped, packed
from normbench.terms.profiles import save_profile
from normbench.terms.words import WordForms, exact_key

log = logging.getLogger(__name__)

_BRACKETED = re.compile(r"\s+[(\[][^()\[\]]*[)\]]")


class _Name(NamedTuple):
    text: str
    concept: int
    standing: int
    uses: int


def abbreviation_senses(
    language: Language, tables: Sequence[Sequence[Entry]] = ()
) -> dict[str, list[str]]:
    """From the user's tables and the language's starter list."""
    inventory = Inventory.merge(tables, starter_inventory(language) if language.folder else ())
    usual = {key: [s.text for s in senses if not s.needs_cue] for key, senses in inventory.items()}
    return {key: senses for key, senses in usual.items() if any(senses)}


def write_index(
    path: Path,
    concepts: Sequence[Concept],
    examples: Mapping[Example, int],
    profile: TermProfile,
    abbreviations: Mapping[str, Sequence[str]],
) -> None:
    """`examples` counts the documents that hold each."""
    numbers = _numbers_of_ids(concepts)
    names = list(_names(concepts, _uses(examples, numbers), profile))
    settings = {
        "index_version": INDEX.version,
        "concepts": len(concepts),
        "names": len(names),
        "examples": sum(name.uses > 0 for name in names),
    }
    log.info("Indexing %s names of %s concepts", f"{len(names):,}", f"{len(concepts):,}")
    description = {"method": INDEX.label, "language": profile.code, "settings": settings}
    with writing_model(path, INDEX, description) as folder:
        shelf = Shelf(folder)
        kinds = _write_concepts(shelf, concepts, numbers)
        _write_names(shelf, names, len(concepts), WordForms(profile))
        save_profile(profile, folder)
        write_json(folder / "kinds.json", kinds)
        write_json(folder / "abbreviations.json", abbreviations)


def _numbers_of_ids(concepts: Sequence[Concept]) -> dict[str, int]:
    """Where one concept's first id is another's second, it means the former."""
    others = {
        bare_id(own): number for number, concept in enumerate(concepts) for own in concept.ids
    }
    return others | {bare_id(concept.ids[0]): number for number, concept in enumerate(concepts)}


def _numbers_of(ids: Iterable[str], numbers: Mapping[str, int]) -> list[int]:
    return [numbers[bare] for bare in map(bare_id, ids) if bare in numbers]


def _uses(examples: Mapping[Example, int], numbers: Mapping[str, int]) -> dict[int, Counter[str]]:
    uses, unknown = defaultdict[int, Counter[str]](Counter), Counter[str]()
    for (phrase, ids), count in examples.items():
        unknown.update(given for given in ids if bare_id(given) not in numbers)
        for number in set(_numbers_of(ids, numbers)):
            uses[number][phrase] += count
    if examples and not uses:
        raise NormbenchError(
            f"No id of the examples, such as {next(iter(unknown), 'none')}, is in the vocabulary. "
            "Give examples that were coded to it."
        )
    if unknown:
        message = "Left out the examples of %d ids that the vocabulary lacks, such as %s."
        log.warning(message, len(unknown), next(iter(unknown)))
    return uses


def _names(
    concepts: Sequence[Concept], uses: Mapping[int, Counter[str]], profile: TermProfile
) -> Iterator[_Name]:
    for number, concept in enumerate(concepts):
        written = [concept.name, *concept.synonyms]
        # ICD's "Essential (primary) hypertension" holds with or without its brackets.
        shortened = [_BRACKETED.sub("", text) for text in written if "(" in text or "[" in text]
        own: dict[str, _Name] = {}
        for place, text in enumerate(written + shortened):
            standing = SYNONYM if place < len(written) else SHORTENED
            standing = PREFERRED if place == 0 else standing
            own.setdefault(exact_key(text), _Name(text, number, standing, 0))
        for text in (concept.name, _BRACKETED.sub("", concept.name)):
            general = profile.unspecified.sub("", text).strip(" ,")
            if general and general != text:
                own.setdefault(exact_key(general), _Name(general, number, GENERAL, 0))
        for text, count in uses.get(number, Counter()).items():
            known = own.get(key := exact_key(text), _Name(text, number, EXAMPLE, 0))
            own[key] = known._replace(uses=known.uses + count)
        for text in concept.loose_synonyms:
            own.setdefault(exact_key(text), _Name(text, number, LOOSE, 0))
        yield from own.values()


def _write_concepts(
    shelf: Shelf, concepts: Sequence[Concept], numbers: Mapping[str, int]
) -> list[dict[str, Any]]:
    shelf.put_strings("concepts", map(_record, concepts))
    shelf.put_keyed("ids", list(numbers), np.fromiter(numbers.values(), np.int32))

    def links(lists: Iterable[Sequence[str]]) -> Packed:
        return packed([_numbers_of(ids, numbers) for ids in lists])

    parents = links(concept.parents for concept in concepts)
    shelf.put_lists("parents", parents)
    shelf.put_lists("children", grouped(parents.codes, owners_of(parents.offsets), len(concepts)))
    shelf.put_lists("related", links(concept.related for concept in concepts))
    kinds: dict[tuple[str, tuple[str, ...]], int] = {}
    own_kinds = [kinds.setdefault((one.group, one.types), len(kinds)) for one in concepts]
    shelf.put_array("kinds", np.array(own_kinds, np.int32))
    return [{"group": group, "types": types} for group, types in kinds]


def _record(concept: Concept) -> str:
    synonyms = [text for text in dict.fromkeys(concept.synonyms) if text != concept.name]
    record = [concept.id, concept.name, synonyms, concept.other_ids]
    return json.dumps(record, ensure_ascii=False, separators=(",", ":"))


def _write_names(shelf: Shelf, names: list[_Name], concept_count: int, forms: WordForms) -> None:
    stems = [forms.stems(name.text) for name in names]
    words = shelf.put_trie("words", {stem for own in stems for stem in own})
    numbers = dict(words.iteritems())
    contents = [tuple(sorted(numbers[stem] for stem in own)) for own in stems]
    order = np.argsort([len(own) for own in contents], kind="stable").tolist()
    rows = np.array([names[number][1:] for number in order], ROW)
    row_words = packed([contents[number] for number in order])
    owners = owners_of(row_words.offsets)
    for field in ROW.names or ():
        shelf.put_array(f"rows.{field}", rows[field])
    shelf.put_lists("row_words", row_words)
    shelf.put_lists("word_rows", grouped(row_words.codes, owners, len(words)))
    sure_rows = np.flatnonzero(rows["standing"] != LOOSE)
    sure = [order[row] for row in sure_rows.tolist()]
    shelf.put_keyed("exact", [exact_key(names[number].text) for number in sure], sure_rows)
    shelf.put_keyed("normalised", [" ".join(sorted(stems[number])) for number in sure], sure_rows)
    del stems

    pairs = np.unique(rows["concept"][owners].astype(np.int64) * len(words) + row_words.codes)
    concepts, own_words = np.divmod(pairs, max(len(words), 1))
    shelf.put_lists("concept_words", grouped(concepts, own_words, concept_count))
    shelf.put_array("concept_names", np.bincount(rows["concept"]).astype(np.int32))
    shelf.put_array("concept_uses", np.bincount(rows["concept"], rows["uses"]).astype(np.int32))
    synonymous = (pair for pair in zip(names, contents, strict=True) if pair[0].standing != LOOSE)
    by_concept = groupby(synonymous, lambda pair: pair[0].concept)
    frequencies = np.bincount(own_words, minlength=len(words))
    _write_words(shelf, numbers, frequencies, ([own for _, own in run] for _, run in by_concept))
    spellings = Counter(word for name in names for word in forms.plain_words(name.text))
    _write_spellings(shelf, spellings)


def _write_spellings(shelf: Shelf, counts: Mapping[str, int]) -> None:
    words = list(filter(str.isalpha, counts))
    trie = Trie.of(words)
    by_node = np.zeros(len(trie.labels), np.float32)
    by_node[trie.find(Packed.of(words))] = [counts[word] for word in words]
    for name, array in {**trie._asdict(), "counts": by_node}.items():
        shelf.put_array(f"spellings.{name}", array)


def _write_words(
    shelf: Shelf,
    numbers: Mapping[str, int],
    frequencies: Ints,
    concepts: Iterable[Sequence[tuple[int, ...]]],
) -> None:
    synonymy = learn_synonymy(concepts, frequencies)
    counts = np.bincount(synonymy.words, minlength=len(numbers))
    shelf.put_lists("substitutes", Packed(synonymy.substitutes, offsets_of(counts)))
    shelf.put_array("substitute_strengths", synonymy.strengths)
    shelf.put_array("word_concepts", frequencies.astype(np.int32))
    shelf.put_array("word_omissions", synonymy.omissions)
    pieces = [(piece, number) for word, number in numbers.items() for piece in trigrams(word)]
    owners = np.array([number for _, number in pieces], np.int32)
    shelf.put_keyed("trigrams", [piece for piece, _ in pieces], owners)
    shelf.put_array("word_trigrams", np.bincount(owners, minlength=len(numbers)).astype(np.int32))
