"""The word lists that an index or extractor was built with."""

from functools import cache
from pathlib import Path
from typing import Any

from normbench.core.model_folder import read_json, write_json
from normbench.languages.plugin import read_toml
from normbench.languages.term_profile import TermProfile

_FILE = "language.json"
_FIRST_FORMAT = "first_format"


def save_profile(profile: TermProfile, folder: Path) -> None:
    """What was built with the first format's lists still carries none."""
    if not is_first_format(profile):
        write_json(folder / _FILE, profile.definition)


def stored_profile(folder: Path, manifest: dict[str, Any]) -> TermProfile:
    if _FILE in manifest["checksums"]:
        return TermProfile(read_json(folder / _FILE), str(folder))
    return first_format_profile(manifest["language"])


@cache
def first_format_profile(code: str) -> TermProfile:
    lists = first_format_lists()
    definition = {
        "code": code,
        "words": lists["words"] | lists["languages"].get(code, {}).get("words", {}),
        "cues": {"format_version": 1},
        "clinical": lists["clinical"],
        _FIRST_FORMAT: True,
    }
    return TermProfile(definition, "format version 1")


def is_first_format(profile: TermProfile) -> bool:
    return _FIRST_FORMAT in profile.definition


@cache
def first_format_lists() -> dict[str, Any]:
    return read_toml(Path(__file__).with_name("first_format.toml"))
