"""What all clinical methods know: the language, the inventories, the words and the drugs."""

import logging
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Self

from normbench.clinical.abbreviations.inventory import ITSELF, Entry, Inventory, key_of, words_of
from normbench.clinical.abbreviations.tables import read_inventory
from normbench.clinical.data import ClinicalData
from normbench.clinical.lines import LineReader
from normbench.clinical.notes import Notes
from normbench.clinical.safety import Guard
from normbench.clinical.spelling.drugs import Drugs, read_drugs
from normbench.clinical.spelling.sense_words import TRUSTED_SENSE, sense_words
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, NAME, Vocabulary
from normbench.clinical.structure.reader import StructureReader
from normbench.clinical.usages import Usages
from normbench.core.decoding import TextReader
from normbench.core.errors import require_readable_version
from normbench.core.model_folder import read_json, write_json
from normbench.formats.word_lists import read_word_list
from normbench.languages.clinical_profile import Profile, starter_file
from normbench.languages.hunspell import Judge, bundled_dictionary, read_hunspell
from normbench.languages.language import Language
from normbench.languages.word_sources import wordfreq_probabilities

log = logging.getLogger(__name__)

VERSION = 2
"""Of the rules that a cleaner follows. One stored under version 1 keeps the results it gave."""

_SAMPLED_NOTES = 200
_VARIANT_SHARE = 0.02
_COMMON_WORD = 8e-7
_SMALLEST_CORPUS = 1e6
_ORDINARY_LENGTH = 4
_CLIPPED = (3, 4)
_DICTIONARY = 50_000
"""So many listed words do a dictionary's work."""
_NO_DRUG = 7
"""Words up to this length, like April, end as drugs do only by chance."""


class Knowledge:
    def __init__(
        self,
        profile: Profile,
        inventory: Inventory,
        also_words: Sequence[str],
        vocabulary: Vocabulary,
        drugs: Mapping[str, str],
        dictionaries: Judge,
        version: int = VERSION,
    ) -> None:
        self.version = version
        self.needs_evidence = version > 1
        """Whether a word changes only on evidence, which takes reading the note's structure."""
        self.usage_of_notes: str | None = None
        self.profile, self.inventory, self.vocabulary = profile, inventory, vocabulary
        self.also_words = frozenset(also_words)
        """The abbreviations that are ordinary words too."""
        self.drugs, self.dictionaries = Drugs(drugs), dictionaries
        wholes = inventory.wholes() if self.needs_evidence else inventory
        self.reader = LineReader(profile, wholes, sees_through_pasting=self.needs_evidence)
        self.guard = Guard(profile, self.drugs, version)
        self.structure = StructureReader(profile, self.drugs)
        self.usages = Usages(profile, inventory)

    @cached_property
    def has_dictionary(self) -> bool:
        """Without one, most right words are unknown too."""
        is_listed = self.vocabulary.marks & (DICTIONARY | LISTED) > 0
        return bool(self.dictionaries or self.profile.dictionary or is_listed.sum() > _DICTIONARY)

    @classmethod
    def gather(cls, data: ClinicalData) -> tuple[Self, Notes]:
        profile = Profile.of(data.language)
        starter, starter_words, starter_drugs = _starter(data)
        inventory = Inventory.merge(data.inventories, starter)
        if data.notes:
            log.info("Reading the notes")
        notes = Notes.of(map(LineReader(profile, inventory.wholes()).symbols, data.notes))
        log.info("Building the vocabulary")
        general = wordfreq_probabilities(data.language)
        dictionaries, forms = _dictionaries(data, profile, general)
        drugs = {name: drug for table in data.drugs for name, drug in table.items()}
        listed = {*drugs, *_listed_words(data, general)}
        listed |= sense_words(inventory, general, {*forms, *starter_words}, data.language.alphabet)
        listed |= {profile.plural(word) for word in starter_words} & general.keys()
        listed |= _variants(general, {*forms, *starter_words}, profile)
        listed |= profile.negations | profile.sides | profile.numbers | profile.dates
        vouched = {
            DICTIONARY: [*filter(str.islower, forms), *profile.stop_words],
            NAME: [profile.fold(form) for form in forms if not form.islower()],
            LISTED: listed,
            CLINICAL: [*starter_words, *starter_drugs],
        }
        vocabulary = Vocabulary.of(general, notes.word_counts(), vouched)
        named = {w: w for w in listed if w.endswith(profile.drug_endings) and len(w) > _NO_DRUG}
        also_words = _also_words(inventory, starter, vocabulary, profile)
        drugs = {**named, **starter_drugs, **drugs}
        knowledge = cls(
            profile, inventory, also_words, vocabulary, dict(sorted(drugs.items())), dictionaries
        )
        knowledge.usage_of_notes = knowledge._commonest_usage(data.notes)
        return knowledge, notes

    def _commonest_usage(self, notes: Sequence[str]) -> str | None:
        sample = notes[:: 1 + len(notes) // _SAMPLED_NOTES]
        usages = Counter(filter(None, (self.usages.of(self.reader.symbols(n)) for n in sample)))
        return max(usages, key=usages.__getitem__, default=None)

    def is_foreign(self, usage: str | None) -> bool:
        """American notes and inventories say little of what a British doctor means."""
        return bool(usage and self.usage_of_notes and usage != self.usage_of_notes)

    def is_abbreviation(self, key: str) -> bool:
        """Or the plural of one. A long list alone does not vouch for a word of ordinary length."""
        for short in (key, self.profile.singular(key)):
            senses = self.inventory.get(short)
            if senses and senses[0].listings:
                return True
            if senses and (senses[0].weight >= TRUSTED_SENSE or len(short) < _ORDINARY_LENGTH):
                return True
        return False

    def begins_term(self, key: str) -> bool:
        """Whether it may be a clinical word cut short."""
        return key in self._beginnings

    @cached_property
    def _beginnings(self) -> set[str]:
        vocabulary = self.vocabulary
        terms = (vocabulary.words[at] for at in (vocabulary.marks & CLINICAL).nonzero()[0])
        return {term[:size] for term in terms for size in _CLIPPED if len(term) > size + 2}

    def is_mere_abbreviation(self, key: str) -> bool:
        return key in self.inventory and key not in self.also_words

    def is_licensed(self, word: str) -> bool:
        return bool(self.vocabulary.mark(word) or self.dictionaries.accepts(word))

    def save(self, folder: Path) -> None:
        stored = {
            "version": self.version,
            "profile": self.profile.definition,
            "usage_of_notes": self.usage_of_notes,
            "also_words": sorted(self.also_words),
            "drugs": dict(self.drugs),
        }
        write_json(folder / "clinical.json", stored)
        self.inventory.save(folder / "inventory.json")
        self.vocabulary.save(folder / "vocabulary.npz")
        self.dictionaries.save(folder)

    @classmethod
    def load(cls, folder: Path, language: Language) -> Self:
        stored = read_json(folder / "clinical.json")
        version = stored.get("version", 1)
        require_readable_version(f"The cleaner {folder}", version, VERSION)
        knowledge = cls(
            Profile(stored["profile"], language, str(folder)),
            Inventory.load(folder / "inventory.json"),
            stored["also_words"],
            Vocabulary.load(folder / "vocabulary.npz"),
            stored["drugs"],
            Judge.load(folder),
            version,
        )
        knowledge.usage_of_notes = stored.get("usage_of_notes")
        return knowledge


def starter_inventory(language: Language) -> list[Entry]:
    path = starter_file(language, "abbreviations.tsv")
    return read_inventory(path, TextReader()) if path.is_file() else []


def _starter(data: ClinicalData) -> tuple[list[Entry], Mapping[str, float], dict[str, str]]:
    if not data.starter:
        return [], {}, {}
    words, drugs = (starter_file(data.language, name) for name in ("words.txt", "drugs.txt"))
    return (
        starter_inventory(data.language),
        read_word_list(words, TextReader()) if words.is_file() else {},
        read_drugs(drugs, TextReader()) if drugs.is_file() else {},
    )


def _dictionaries(
    data: ClinicalData, profile: Profile, general: Mapping[str, float]
) -> tuple[Judge, set[str]]:
    """Those to ask about each word, and the forms that can be listed beforehand."""
    paths = list(data.dictionaries)
    if profile.dictionary and data.starter:
        paths.append(bundled_dictionary(profile.dictionary))
    if not data.language.compounds and paths:
        return Judge([]), set().union(*map(read_hunspell, paths))
    dictionaries = Judge(paths)
    common = (word for word, probability in general.items() if probability >= _COMMON_WORD)
    return dictionaries, {*dictionaries.stems(), *common}


def _listed_words(data: ClinicalData, general: dict[str, float]) -> set[str]:
    """The words of the word lists, whose counts are added to `general`."""
    listed = set()
    for counts in data.word_lists:
        total = sum(counts.values())
        total = max(total, _SMALLEST_CORPUS) if total > 1 else 1
        for entry, count in counts.items():
            for word in words_of(data.language.casing.fold(entry)):
                listed.add(word)
                general[word] = general.get(word, 0.0) + count / total
    return listed


def _variants(general: Mapping[str, float], known: Collection[str], profile: Profile) -> set[str]:
    """Another country's spellings of known words, where general text has them often enough."""
    unknown = [word for word in general if word not in known]
    variants = set()
    for pattern, replacement in profile.variants:
        for word in filter(pattern.search, unknown):
            usual = pattern.sub(replacement, word)
            if usual in known and general[word] > _VARIANT_SHARE * general.get(usual, 1.0):
                variants.add(word)
    return variants


def _also_words(
    inventory: Inventory, starter: Sequence[Entry], vocabulary: Vocabulary, profile: Profile
) -> list[str]:
    """Dictionaries list `pt` and `min` too, so the plug-in's own inventory has the last word."""
    # A sense that needs a cue says nothing of what the letters are without it.
    usual = [entry for entry in starter if entry.frequency != 0]
    declared = {key_of(e.sense) for e in usual if key_of(e.sense) == key_of(e.abbreviation)}
    mere_abbreviations = {key_of(entry.abbreviation) for entry in usual} - declared
    in_long_forms = {w for senses in inventory.values() for s in senses for w in words_of(s.text)}

    def is_word(key: str) -> bool:
        if key in declared or key in profile.stop_words:
            return True
        if key in mere_abbreviations or not profile.has_vowel(key):
            return False
        marks = vocabulary.mark(key)
        return (
            bool(marks & (DICTIONARY | CLINICAL))
            or inventory[key][0].text == ITSELF
            or (len(key) > 4 and key in in_long_forms)
        )

    return list(filter(is_word, inventory))
