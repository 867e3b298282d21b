"""What a language plug-in's `clinical` folder tells the cleaner and the term tools."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from normbench.core.errors import NormbenchError, require_readable_version
from normbench.languages.language import Language
from normbench.languages.plugin import check_table, read_rules, read_toml
from normbench.languages.structure_cues import StructureCues

FORMAT_VERSION = 2
FOLDER = "clinical"
PROFILE_FILE = "profile.toml"
STRUCTURE_FILE = "structure.toml"

_TEXTS = (
    *("dictionary", "vowels", "stop_words", "negations", "sides", "numbers", "numbered", "units"),
    *("units_after_numbers", "labels", "dates", "short_dates", "titles", "negating_prefixes"),
    *("prefixes", "suffixes", "assimilating_suffixes", "linkers", "drug_endings", "plural_mark"),
    *("possessive", "wildcards", "endings", "periods"),
)
_REWRITES = ("plurals", "patterns", "sounds", "variants", "stems")
_KEYS = {
    "format_version": "a whole number from 1 up",
    **dict.fromkeys(_TEXTS, "text"),
    **dict.fromkeys(_REWRITES, "a list of pairs of text"),
    "keyboard": "a list of text",
    "opposites": "a list of text",
    "opposite_endings": "a list of text",
    "fixed_phrases": "a list of pairs of text",
    "affix_cost": "a number",
    "caution": "a number",
    "confusions": "a list of tables",
    "public": "a table",
    "structure": "a table",
}
_REQUIRED = ("format_version", "vowels", "negations", "sides", "units")

Rewrites = list[tuple[re.Pattern[str], str]]


class Profile:
    """A model carries `definition`, so it works without the plug-in."""

    def __init__(self, definition: Mapping[str, Any], language: Language, place: str) -> None:
        require_readable_version(place, definition.get("format_version"), FORMAT_VERSION)
        check_table(definition, _KEYS, place, required=_REQUIRED)

        def words(key: str) -> frozenset[str]:
            return frozenset(language.casing.fold(definition.get(key, "")).split())

        self.definition, self.language, self.fold = definition, language, language.casing.fold
        self.dictionary: str | None = definition.get("dictionary")
        self.vowels: str = definition["vowels"]
        self.keyboard: list[str] = definition.get("keyboard", [])
        self.stop_words = words("stop_words")
        self.negations = words("negations")
        self.sides = words("sides")
        self.numbers = words("numbers")
        self.numbered = words("numbered")
        self.units = words("units")
        self.units_after_numbers = words("units_after_numbers")
        self.periods = words("periods")
        self.labels = words("labels")
        self.dates = words("dates")
        self.short_dates = words("short_dates")
        self.titles = words("titles")
        self.negating_prefixes = words("negating_prefixes")
        self.opposites = [group.split() for group in definition.get("opposites", ())]
        self.opposite_endings = [group.split() for group in definition.get("opposite_endings", ())]
        self.fixed_phrases = {tuple(pair) for pair in definition.get("fixed_phrases", ())}
        self.prefixes = words("prefixes")
        self.suffixes = words("suffixes")
        self.endings = words("endings")
        self.assimilating_suffixes = words("assimilating_suffixes")
        self.affix_cost: float = definition.get("affix_cost", 6)
        self.caution: float = definition.get("caution", 0)
        self.linkers = words("linkers")
        self.drug_endings = tuple(words("drug_endings"))
        self.plural_mark: str = definition.get("plural_mark", "")
        self.possessive: str = definition.get("possessive", "")
        self.wildcards: str = definition.get("wildcards", "")
        self.plurals = _rewrites(definition, "plurals", place)
        self.patterns = _rewrites(definition, "patterns", place)
        self.sounds = _rewrites(definition, "sounds", place)
        self.variants = _rewrites(definition, "variants", place)
        self.stems = _rewrites(definition, "stems", place)
        self.confusions = read_rules(definition.get("confusions", []), language.casing, place)
        self.public: Mapping[str, Any] = definition.get("public", {})
        self.structure = StructureCues(definition.get("structure", {}), f"{place}, structure")

    @classmethod
    def of(cls, language: Language) -> Self:
        if not has_profile(language):
            raise NormbenchError(
                "Cleaning notes safely needs a language's negations, sides and units, and "
                f"'{language.code}' has none. Give --lang en, sv or hu, or add "
                f"{FOLDER}/{PROFILE_FILE} to the language's plug-in."
            )
        path = starter_file(language, PROFILE_FILE)
        definition = read_toml(path)
        if (structure := starter_file(language, STRUCTURE_FILE)).is_file():
            definition["structure"] = read_toml(structure)
        return cls(definition, language, str(path))

    def are_opposed(self, word: str, other: str) -> bool:
        """Whether two folded words mean different things, however alike they look.

        So do febrile and afebrile, hypertension and hypotension, dysphagia and dysphasia.
        """
        shorter, longer = sorted((word, other), key=len)
        if longer.endswith(shorter) and longer.removesuffix(shorter) in self.negating_prefixes:
            return True
        for groups, has_part in (
            (self.opposites, str.startswith),
            (self.opposite_endings, str.endswith),
        ):
            for group in groups:
                parts = {part for part in group if has_part(word, part)}
                other_parts = {part for part in group if has_part(other, part)}
                if parts and other_parts and parts != other_parts:
                    return True
        return False

    def has_vowel(self, word: str) -> bool:
        return any(letter in self.vowels for letter in word)

    def singular(self, word: str) -> str:
        """A crude one, good for telling that two words are forms of one."""
        return word.removesuffix(self.plural_mark) if len(word) > 2 else word

    def plural(self, phrase: str) -> str:
        for pattern, ending in self.plurals:
            if pattern.search(phrase):
                return pattern.sub(ending, phrase)
        return phrase


def starter_file(language: Language, name: str) -> Path:
    return (language.folder or Path()) / FOLDER / name


def has_profile(language: Language) -> bool:
    return language.folder is not None and starter_file(language, PROFILE_FILE).is_file()


def _rewrites(definition: Mapping[str, Any], key: str, place: str) -> Rewrites:
    try:
        rewrites = [(re.compile(old, re.MULTILINE), new) for old, new in definition.get(key, ())]
        for pattern, new in rewrites:
            pattern.sub(new, "")
    except re.error as error:
        raise NormbenchError(
            f"{place}: '{key}' holds a bad regular expression: {error}."
        ) from error
    return rewrites
