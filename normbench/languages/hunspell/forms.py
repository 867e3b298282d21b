"""A Hunspell dictionary as a list of word forms."""

import gzip
import hashlib
import json
import logging
import re
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from normbench.core.atomic import atomic_folder
from normbench.core.environment import cache_folder
from normbench.core.errors import NormbenchError
from normbench.core.version import __version__
from normbench.languages.hunspell.derivation import Derivation
from normbench.languages.hunspell.files import DictionaryFiles, spells
from normbench.languages.hunspell.grammar import Grammar, Stem

log = logging.getLogger(__name__)

MAX_FORMS = 2_000_000
_SAMPLED_STEMS = 500
_MOST_AFFIX_LETTERS = 31
_FEWEST_WORTH_KEEPING = 10_000
_FILE = "forms.json.gz"


class _Expansion(NamedTuple):
    forms: list[str]
    room: int
    """How many letters of affixes a form may have."""


def read_hunspell(path: Path, max_forms: int = MAX_FORMS) -> set[str]:
    """The forms that Hunspell accepts. Compounds are left to the methods, or to a `Judge`.

    Agglutinating languages have billions of forms; then only the shortest affixes are used.
    """
    files = DictionaryFiles.read(path)
    key = hashlib.sha256(b"\0".join([*files, f"{__version__} {max_forms}".encode()])).hexdigest()
    forms, room = _kept_or_made(cache_folder() / "hunspell" / key[:20], files, max_forms)
    if room < _MOST_AFFIX_LETTERS:
        log.warning(
            "%s has over %s forms; using those with at most %d letters of affixes.",
            *(path, f"{max_forms:,}", room),
        )
    return set(forms)


def _kept_or_made(folder: Path, files: DictionaryFiles, max_forms: int) -> _Expansion:
    with suppress(OSError, EOFError, zlib.error, ValueError):
        return _Expansion(*json.loads(gzip.decompress((folder / _FILE).read_bytes())))
    expansion = _expand(files, max_forms)
    if len(expansion.forms) >= _FEWEST_WORTH_KEEPING:
        content = gzip.compress(json.dumps(expansion).encode(), compresslevel=1)
        with suppress(NormbenchError), atomic_folder(folder) as draft:
            (draft / _FILE).write_bytes(content)
    return expansion


def _expand(files: DictionaryFiles, max_forms: int) -> _Expansion:
    grammar = Grammar(files)
    derivation, stems = Derivation(grammar), list(grammar.stems())
    room = _room(derivation, stems, max_forms)
    plain, doubtful = set[str](), set[str]()
    for stem in stems:
        for form, is_plain in derivation.forms(stem, room):
            (plain if is_plain else doubtful).add(form)
    # One entry may forbid what another gives.
    plain -= doubtful
    if grammar.has("ICONV") or grammar.has("OCONV"):
        read, written = _conversion(grammar, "ICONV"), _conversion(grammar, "OCONV")
        converted = {form for form in plain if not form == read(form) == written(form)}
        plain, doubtful = plain - converted, set(map(written, doubtful | converted))
    if doubtful:
        engine = files.without_compounds().engine()
        plain.update(form for form in doubtful if spells(engine, form))
    return _Expansion(sorted(filter(str.isprintable, plain - {""})), room)


def _room(derivation: Derivation, stems: Sequence[Stem], max_forms: int) -> int:
    sample = stems[:: max(1, len(stems) // _SAMPLED_STEMS)]
    for room in range(_MOST_AFFIX_LETTERS):
        forms = {form for stem in sample for form, _ in derivation.forms(stem, room + 1)}
        if len(forms) * len(stems) > max_forms * len(sample):
            return room
    return _MOST_AFFIX_LETTERS


def _conversion(grammar: Grammar, table: str) -> Callable[[str], str]:
    """A dictionary may keep a letter in a form of its own, such as ĳ for ij."""
    # Which apostrophe is printed is a matter of typography, and texts have both.
    pairs = {row[0]: row[1] for row in grammar.table(table) if len(row) > 1 and row[0] != "'"}
    if not pairs:
        return str
    pattern = re.compile("|".join(map(re.escape, sorted(pairs, key=len, reverse=True))))
    return lambda form: pattern.sub(lambda found: pairs[found[0]], form)
