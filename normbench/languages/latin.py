"""Latin, which writers of every European language quote without warning."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

_INITIAL_V = re.compile("^v(?=[^aeiouyæœ])")


class Latin(NamedTuple):
    words: frozenset[str]
    """The commonest."""
    endings: tuple[str, ...]
    telling_endings: tuple[str, ...]


@cache
def latin() -> Latin:
    lists = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    endings = (tuple(lists[key].split()) for key in ("endings", "telling_endings"))
    return Latin(frozenset(lists["words"].split()), *endings)


def in_modern_letters(word: str) -> str:
    return _INITIAL_V.sub("u", word)
