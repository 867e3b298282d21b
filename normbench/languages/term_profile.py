"""What a language plug-in's `terms` folder tells coding and extraction."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from normbench.core.errors import NormbenchError, require_readable_version
from normbench.languages.clinical_profile import Profile, has_profile
from normbench.languages.language import Language
from normbench.languages.plugin import check_table, read_toml

FORMAT_VERSION = 1
FOLDER = "terms"
WORDS_FILE = "words.toml"
CUES_FILE = "cues.toml"

_VERSION = {"format_version": "a whole number from 1 up"}
_WORD_LISTS = (
    *("stop_words", "function_words", "minor_words", "articles", "kept_whole"),
    *("illness_words", "illness_endings", "health_words", "sites", "qualifiers", "ambiguous"),
    *("other_heads", "inflections", "special_cases", "disease_endings", "disease_heads"),
    *("copulas", "degrees", "kinds", "stages"),
)
_WORD_KEYS = {
    **_VERSION,
    **dict.fromkeys(_WORD_LISTS, "text"),
    "conjunctions": "text",
    "ordinary": "text",
    "ignored": "a list of text",
    "unspecified": "a list of text",
    "numbers": "a list of text",
    "irregular": "a table of text",
    "self_denying": "a table of text",
    "variants": "a list of pairs of text",
    "contraries": "a list of pairs of text",
}
_CUE_LISTS = (
    *("denial_before", "denial_after", "denial_of_verb", "denial_of_word", "exclusion"),
    *("doubt_before", "doubt_after", "condition_before", "condition_after", "relatives"),
    *("family_before", "family_after", "history_before", "history_after", "allergy_before"),
    *("allergy_after", "affirmations", "no_cues", "turns", "ends", "shields", "carriers", "links"),
    *("subjects", "verbs", "reporting", "companions", "particulars", "alternatives", "additions"),
    *("durations", "taking", "patient", "present_illness", "condition_first", "determiners"),
)
_CUE_KEYS = {**_VERSION, **dict.fromkeys(_CUE_LISTS, "text"), "cues_follow_lists": "true or false"}


class TermProfile:
    """An index or extractor carries `definition`, so it works without the plug-in.

    Negation words and opposed word parts are those of the clinical profile.
    """

    def __init__(self, definition: Mapping[str, Any], place: str) -> None:
        words, cues = definition["words"], definition["cues"]
        _check(words, _WORD_KEYS, str(Path(place, WORDS_FILE)))
        _check(cues, _CUE_KEYS, str(Path(place, CUES_FILE)))

        def listed(key: str) -> frozenset[str]:
            return frozenset(words.get(key, "").split())

        self.definition = definition
        self.code: str = definition["code"]
        self.clinical: Profile | None = None
        if definition["clinical"]:
            self.clinical = Profile(definition["clinical"], Language(self.code), place)
        self.stop_words = listed("stop_words")
        self.function_words = listed("function_words")
        self.minor_words = listed("minor_words")
        self.articles = listed("articles")
        self.kept_whole = listed("kept_whole")
        self.illness_words = listed("illness_words")
        self.illness_endings = tuple(sorted(listed("illness_endings")))
        self.health_words = listed("health_words")
        self.special_cases = listed("special_cases")
        self.disease_endings = tuple(sorted(listed("disease_endings")))
        self.disease_heads = listed("disease_heads")
        self.sites = listed("sites")
        self.qualifiers = listed("qualifiers")
        self.kinds = listed("kinds")
        self.stages = listed("stages")
        self.copulas = listed("copulas")
        self.degrees = listed("degrees")
        self.self_denying: Mapping[str, str] = words.get("self_denying", {})
        self.ambiguous = listed("ambiguous")
        self.other_heads = listed("other_heads")
        self.inflections = listed("inflections")
        self.conjunctions = _phrases(words.get("conjunctions", ""))
        self.ordinary = _phrases(words.get("ordinary", ""))
        self.irregular: Mapping[str, str] = words.get("irregular", {})
        self.numbers = {
            word: str(number)
            for series in words.get("numbers", ())
            for number, word in enumerate(series.split(), 1)
        }
        self.contraries = [
            (one.split(), other.split()) for one, other in words.get("contraries", ())
        ]
        try:
            self.ignored = re.compile("|".join(words.get("ignored", ())))
            self.unspecified = re.compile("|".join(words.get("unspecified", ())), re.IGNORECASE)
            self.variants = [(re.compile(old), new) for old, new in words.get("variants", ())]
        except re.error as error:
            raise NormbenchError(
                f"{Path(place, WORDS_FILE)} holds a bad regular expression: {error}."
            ) from error
        self.cues = {key: _phrases(cues.get(key, "")) for key in _CUE_LISTS}
        self.cues_follow_lists: bool = cues.get("cues_follow_lists", False)

    @classmethod
    def of(cls, language: Language) -> Self:
        """A plug-in may lack any of the files, and then has empty lists."""

        def table(name: str) -> dict[str, Any]:
            path = terms_file(language, name)
            return read_toml(path) if path else {"format_version": FORMAT_VERSION}

        definition = {
            "code": language.code,
            "words": table(WORDS_FILE),
            "cues": table(CUES_FILE),
            "clinical": Profile.of(language).definition if has_profile(language) else None,
        }
        return cls(definition, str((language.folder or Path()) / FOLDER))


def terms_file(language: Language, name: str) -> Path | None:
    path = language.folder / FOLDER / name if language.folder else None
    return path if path and path.is_file() else None


def _check(table: Mapping[str, Any], kinds: Mapping[str, str], place: str) -> None:
    require_readable_version(place, table.get("format_version"), FORMAT_VERSION)
    check_table(table, kinds, place, required=("format_version",))


def _phrases(text: str) -> list[str]:
    """Commas and line breaks part them."""
    phrases = (" ".join(phrase.split()) for phrase in re.split("[,\n]", text))
    return list(filter(None, phrases))
