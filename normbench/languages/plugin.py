"""Reading and validating a plug-in folder."""

import math
import tomllib
import unicodedata
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

import regex

from normbench.core.case import Casing
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError, require_readable_version, unknown_name
from normbench.core.tokens import Tokeniser
from normbench.fst.edit import Edit
from normbench.languages.contexts import EndingRule, Setting, WordRule
from normbench.languages.glyphs import Glyphs
from normbench.languages.language import Language, Recipe

FORMAT_VERSION = 2
SETTINGS_FILE = "language.toml"
RULES_FILE = "rules.toml"

_Table = Mapping[str, Any]
_KINDS = {
    "text": lambda value: isinstance(value, str),
    "a number": lambda value: type(value) in (int, float),
    "a whole number from 1 up": lambda value: type(value) is int and value >= 1,
    "true or false": lambda value: isinstance(value, bool),
    "a table": lambda value: isinstance(value, dict),
    "a list of text": lambda value: isinstance(value, list) and _all_are(str, value),
    "a list of pairs of text": lambda value: isinstance(value, list) and all(map(_is_pair, value)),
    "a list of tables": lambda value: isinstance(value, list) and _all_are(dict, value),
    "a table of text": lambda value: isinstance(value, dict) and _all_are(str, value.values()),
    "text or a list of text": lambda value: isinstance(value, str | list) and _all_are(str, value),
}
_SETTINGS = {
    "format_version": "a whole number from 1 up",
    "code": "text",
    "name": "text",
    "alphabet": "text",
    "compounds": "true or false",
    "quotes_latin": "true or false",
    "benchmarks": "a list of text",
    "tokens": "a table",
    "case": "a table",
    "lexicon": "a table",
    "build": "a table",
}
_SECTIONS = {
    "tokens": {"letters": "text", "inner": "text", "final": "text"},
    "case": {
        "special": "a table of text",
        "capital_initials": "a list of text",
        "capitalised": "a list of text",
        "capital_nouns": "true or false",
    },
    "lexicon": {
        "wordfreq": "text",
        "wordfreq_variants": "a list of tables",
        "accents_dropped": "a number",
        "dictionary": "text",
        "superseded": "a list of tables",
        "spellchecker": "text",
        "regional": "a list of tables",
        "archaic_endings": "a list of tables",
        "enclitics": "a list of text",
        "infinitive": "text",
        "files": "a list of text",
    },
    "build": {
        "datasets": "a list of text",
        "hunspell": "a list of text",
        "changes_modern_words": "true or false",
    },
}
_SPELLING = {
    "rules": "a list of tables",
    "contexts": "a list of tables",
    "endings": "a list of tables",
    "archaic": "text",
    "titles": "text",
    "articles": "text",
    "prefixes": "text",
    "elisions": "text",
    "letters": "a table of text",
    "words": "a table of text",
    "spellings": "a table of text",
}
_CONTEXT = {"old": "text", "new": "text", "chance": "a number", "after": "text", "before": "text"}
_ENDING = {"ending": "text", "odds": "a number", "after": "text", "before": "text"}
_LETTER_COST = 0.01
_RULE = {
    "old": "text or a list of text",
    "new": "text or a list of text",
    "double": "text",
    "undouble": "text",
    "cost": "a number",
    "left": "text",
    "right": "text",
}


def read_plugin(folder: Path) -> Language:
    if not (folder / SETTINGS_FILE).is_file():
        raise NormbenchError(
            f"{folder} is not a language plug-in: it has no {SETTINGS_FILE}. "
            "`normbench languages new` makes one."
        )
    settings = read_toml(folder / SETTINGS_FILE)
    spelling = read_toml(folder / RULES_FILE) if (folder / RULES_FILE).exists() else {}
    return from_definition({"settings": settings, "spelling": spelling}, folder)


def from_definition(definition: _Table | None, folder: Path | None = None) -> Language:
    """Without a folder the plug-in's word lists are left out: a model has its own lexicon."""
    if definition is None:
        return Language()
    settings, spelling = definition["settings"], definition["spelling"]
    settings_place, rules_place = (str((folder or Path()) / f) for f in (SETTINGS_FILE, RULES_FILE))
    _check_settings(settings, settings_place)
    check_table(spelling, _SPELLING, rules_place)
    lexicon, case = settings.get("lexicon", {}), settings.get("case", {})
    casing = Casing(case.get("special", {}), tuple(case.get("capital_initials", ())))
    alphabet = casing.fold(settings.get("alphabet", ""))
    letters = {casing.fold(old): new for old, new in spelling.get("letters", {}).items() if old}

    def listed(key: str) -> list[str]:
        return casing.fold(spelling.get(key, "")).split()

    return Language(
        code=settings["code"],
        name=settings["name"],
        alphabet=alphabet,
        compounds=settings.get("compounds", False),
        benchmarks=tuple(settings.get("benchmarks", ())),
        tokeniser=Tokeniser(**settings.get("tokens", {})),
        casing=casing,
        rules=(
            *(Edit(old, new, _LETTER_COST) for old, new in letters.items()),
            *read_rules(spelling.get("rules", ()), casing, rules_place),
        ),
        words=_read_words(spelling, casing),
        glyphs=Glyphs.with_ligatures(letters, alphabet),
        archaic=frozenset(listed("archaic")),
        contexts=_read_contexts(spelling.get("contexts", ()), casing, rules_place),
        endings=_read_endings(spelling.get("endings", ()), casing, rules_place),
        titles=frozenset(listed("titles")),
        articles=frozenset(listed("articles")),
        prefixes=tuple(listed("prefixes")),
        elisions=tuple(listed("elisions")),
        capitalised=frozenset(map(casing.fold, case.get("capitalised", ()))),
        capital_nouns=case.get("capital_nouns", False),
        quotes_latin=settings.get("quotes_latin", False),
        dictionary=lexicon.get("dictionary"),
        superseded=read_rules(lexicon.get("superseded", ()), casing, settings_place),
        spellchecker=lexicon.get("spellchecker"),
        regional=read_rules(lexicon.get("regional", ()), casing, settings_place),
        archaic_endings=read_rules(lexicon.get("archaic_endings", ()), casing, settings_place),
        enclitics=tuple(lexicon.get("enclitics", ())),
        infinitive=lexicon.get("infinitive", ""),
        recipe=_read_recipe(settings.get("build", {})),
        wordfreq=lexicon.get("wordfreq"),
        wordfreq_variants=read_rules(lexicon.get("wordfreq_variants", ()), casing, settings_place),
        accents_dropped=lexicon.get("accents_dropped", 0.0),
        word_lists=tuple(folder / name for name in lexicon.get("files", ())) if folder else (),
        folder=folder,
        definition=definition,
    )


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(unicodedata.normalize("NFC", TextReader().read(path)))
    except tomllib.TOMLDecodeError as error:
        raise NormbenchError(f"{path} is not valid TOML: {error}.") from error


def _all_are(kind: type, values: Any) -> bool:
    return all(isinstance(value, kind) for value in values)


def _is_pair(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2 and _all_are(str, value)


def check_table(
    table: _Table, kinds: Mapping[str, str], place: str, required: tuple[str, ...] = ()
) -> None:
    for key, value in table.items():
        if key not in kinds:
            raise NormbenchError(f"{place}: {unknown_name('key', key, kinds)}")
        if not _KINDS[kinds[key]](value):
            raise NormbenchError(f"{place}: '{key}' must be {kinds[key]}, not {value!r}.")
    for key in required:
        if key not in table:
            raise NormbenchError(f"{place}: '{key}' is missing. Add it, as {kinds[key]}.")


def _check_settings(settings: _Table, place: str) -> None:
    require_readable_version(place, settings.get("format_version"), FORMAT_VERSION)
    check_table(settings, _SETTINGS, place, required=("format_version", "code", "name"))
    for section, kinds in _SECTIONS.items():
        check_table(settings.get(section, {}), kinds, f"{place}, [{section}]")
    for capital, small in settings.get("case", {}).get("special", {}).items():
        if len(capital) != 1 or len(small) != 1:
            raise NormbenchError(
                f"{place}: 'special' pairs single letters, not {capital}, {small}."
            )


def _read_recipe(build: _Table) -> Recipe:
    datasets, hunspell = (tuple(build.get(key, ())) for key in ("datasets", "hunspell"))
    return Recipe(datasets, hunspell, build.get("changes_modern_words", True))


def _read_words(spelling: _Table, casing: Casing) -> dict[str, str]:
    grouped = spelling.get("spellings", {}).items()
    words = {old: new for new, olds in grouped for old in olds.split()} | spelling.get("words", {})
    return {casing.fold(old): casing.fold(new) for old, new in words.items()}


def _read_contexts(rules: list[_Table], casing: Casing, place: str) -> tuple[WordRule, ...]:
    contexts = []
    for number, rule in enumerate(rules, 1):
        its_place = f"{place}, context {number}"
        check_table(rule, _CONTEXT, its_place, required=("old", "new", "chance"))
        setting = _read_setting(rule, its_place)
        if not 0 < rule["chance"] < 1:
            raise NormbenchError(f"{its_place}: give a chance above 0 and below 1.")
        contexts += [
            WordRule(old, casing.fold(rule["new"]), rule["chance"], setting)
            for old in casing.fold(rule["old"]).split()
        ]
    return tuple(contexts)


def _read_endings(rules: list[_Table], casing: Casing, place: str) -> tuple[EndingRule, ...]:
    endings = []
    for number, rule in enumerate(rules, 1):
        its_place = f"{place}, ending {number}"
        check_table(rule, _ENDING, its_place, required=("ending", "odds"))
        if not 0 < rule["odds"] < math.inf:
            raise NormbenchError(f"{its_place}: give odds above 0.")
        setting = _read_setting(rule, its_place)
        endings.append(EndingRule(casing.fold(rule["ending"]), rule["odds"], setting))
    return tuple(endings)


def _read_setting(rule: _Table, place: str) -> Setting:
    _check_patterns(rule, ("after", "before"), place)
    return Setting(rule.get("after", ""), rule.get("before", ""))


def _check_patterns(rule: _Table, keys: tuple[str, ...], place: str) -> None:
    for key in keys:
        try:
            regex.compile(rule.get(key, ""))
        except regex.error as error:
            raise NormbenchError(f"{place}: '{key}' is no regular expression: {error}.") from error


def read_rules(rules: list[_Table], casing: Casing, place: str) -> tuple[Edit, ...]:
    return tuple(
        edit
        for number, rule in enumerate(rules, 1)
        for edit in _read_rule(rule, casing, f"{place}, rule {number}")
    )


def _read_rule(rule: _Table, casing: Casing, place: str) -> list[Edit]:
    shorthand = rule.keys() & {"double", "undouble"} and not rule.keys() & {"old", "new"}
    check_table(rule, _RULE, place, required=("cost",) if shorthand else ("old", "new", "cost"))
    if not 0 < rule["cost"] <= 1:
        raise NormbenchError(
            f"{place}: the cost is {rule['cost']}. Give one above 0 and at most 1, "
            "which is what any other edit costs."
        )
    _check_patterns(rule, ("left", "right"), place)
    olds, news = (
        [casing.fold(text) for text in ([value] if isinstance(value, str) else value)]
        for value in (rule.get("old", []), rule.get("new", []))
    )
    rewrites = [
        *product(olds, news),
        *((letter, 2 * letter) for letter in casing.fold(rule.get("double", ""))),
        *((2 * letter, letter) for letter in casing.fold(rule.get("undouble", ""))),
    ]
    edits = [
        Edit(old, new, rule["cost"], rule.get("left", ""), rule.get("right", ""))
        for old, new in rewrites
        if old != new
    ]
    if not edits:
        raise NormbenchError(f"{place} changes nothing. Make 'old' and 'new' differ.")
    return edits
