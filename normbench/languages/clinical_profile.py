"""What a language plug-in's `clinical` folder tells the cleaner and the term tools."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

from normbench.core.errors import NormbenchError, require_readable_version
from normbench.languages.language import Language
from normbench.languages.plugin import check_table, read_rules, read_toml
from normbench.languages.structure_cues import StructureCues

FORMAT_VERSION = 2
FOLDER = "clinical"
PROFILE_FILE = "profile.toml"
_PARTS = ("structure", "formation")
"""The tables that have a file of their own beside the profile."""

_TEXTS = (
    *("dictionary", "vowels", "stop_words", "negations", "sides", "numbers", "numbered", "units"),
    *("units_after_numbers", "labels", "dates", "short_dates", "titles", "negating_prefixes"),
    *("prefixes", "suffixes", "assimilating_suffixes", "linkers", "drug_endings", "plural_mark"),
    *("possessive", "wildcards", "endings", "periods", "contractions", "wordy_digits", "joiners"),
    *("genera", "organism_cues", "person_cues", "eponym_heads", "product_heads", "regions"),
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
    "dots_abbreviations": "true or false",
    "cue_groups": "a table of text",
    **dict.fromkeys(("public", "usages", "durations", *_PARTS), "a table"),
}
_REQUIRED = ("format_version", "vowels", "negations", "sides", "units")

Rewrites = list[tuple[re.Pattern[str], str]]


class Usage(NamedTuple):
    """How one country writes the language's notes."""

    markers: frozenset[str]
    spellings: Rewrites
    """From the starter inventory's spelling of long forms to its own."""


class Durations(NamedTuple):
    """Shorthand like 3/7 for three days."""

    periods: Mapping[str, Sequence[str]]
    """By the number below the stroke, the word for one and for several."""
    usage: str
    unmistakable: frozenset[str]
    usual: frozenset[str]
    before: frozenset[str]
    qualified: frozenset[str]
    after: frozenset[str]
    never_after: frozenset[str]
    never_near: frozenset[str]


class Formation(NamedTuple):
    """The parts from which medical words are coined."""

    prefixes: frozenset[str]
    roots: frozenset[str]
    links: frozenset[str]
    endings: frozenset[str]
    latin_endings: frozenset[str]
    """More that mark a term, but are too short to show that one is well formed."""
    derivations: Rewrites
    """From a derived word to the one that it may come from."""
    loans: Rewrites
    """From Latin spelling to the language's own. Both are right."""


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
        self.formation = _formation(definition.get("formation", {}), f"{place}, formation")
        self.durations = _durations(definition.get("durations", {}), f"{place}, [durations]")
        self.usages = {
            name: _usage(table, f"{place}, [usages.{name}]")
            for name, table in definition.get("usages", {}).items()
        }
        self.cue_groups = {
            name: frozenset(text.split()) for name, text in definition.get("cue_groups", {}).items()
        }
        self.contractions = words("contractions")
        self.wordy_digits = words("wordy_digits")
        self.joiners = words("joiners")
        self.dots_abbreviations: bool = definition.get("dots_abbreviations", False)
        self.genera = words("genera")
        self.organism_cues = words("organism_cues")
        self.person_cues = words("person_cues")
        self.eponym_heads = words("eponym_heads")
        self.product_heads = words("product_heads")
        self.regions = words("regions")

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
        for part in _PARTS:
            if (file := starter_file(language, f"{part}.toml")).is_file():
                definition[part] = read_toml(file)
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

    def opposites_of(self, word: str) -> Iterator[str]:
        """The word with an opposed part in place of its own. Most of these are no words."""
        for group in self.opposites:
            for part in filter(word.startswith, group):
                yield from (other + word.removeprefix(part) for other in group if other != part)
        for group in self.opposite_endings:
            for part in filter(word.endswith, group):
                yield from (word.removesuffix(part) + other for other in group if other != part)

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


def _words(table: Mapping[str, Any], key: str) -> frozenset[str]:
    return frozenset(table.get(key, "").split())


def _usage(table: Any, place: str) -> Usage:
    if not isinstance(table, dict):
        raise NormbenchError(f"{place} must be a table with 'markers' and 'spellings'.")
    check_table(table, {"markers": "text", "spellings": "a list of pairs of text"}, place)
    return Usage(_words(table, "markers"), _rewrites(table, "spellings", place))


def _durations(table: Mapping[str, Any], place: str) -> Durations:
    lists = Durations._fields[2:]
    kinds = {"periods": "a table of text", "usage": "text", **dict.fromkeys(lists, "text")}
    check_table(table, kinds, place)
    periods = {number: words.split() for number, words in table.get("periods", {}).items()}
    if not all(number.isdigit() and len(words) == 2 for number, words in periods.items()):
        raise NormbenchError(f'{place}: write each of the periods like 7 = "day days".')
    return Durations(periods, table.get("usage", ""), *(_words(table, key) for key in lists))


def _formation(table: Mapping[str, Any], place: str) -> Formation:
    lists = ("prefixes", "roots", "links", "endings", "latin_endings")
    rewrites = ("derivations", "loans")
    kinds = {**dict.fromkeys(lists, "text"), **dict.fromkeys(rewrites, "a list of pairs of text")}
    check_table(table, kinds, place)
    prefixes, roots, links, endings, latin_endings = (_words(table, key) for key in lists)
    derivations, loans = (_rewrites(table, key, place) for key in rewrites)
    return Formation(prefixes, roots, links, endings, latin_endings, derivations, loans)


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
