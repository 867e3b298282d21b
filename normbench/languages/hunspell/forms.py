"""A Hunspell dictionary as a list of word forms."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

MAX_FORMS = 2_000_000
_SAMPLED_STEMS = 500
# spylls keeps bytes that it cannot decode as surrogates, and UTF-16 shows as null characters.
_UNDECODED = re.compile("[\0\udc80-\udcff]")


def read_hunspell(path: Path, max_forms: int = MAX_FORMS) -> set[str]:
    """The stems with up to two suffixes and a prefix. Compounds are left to the methods.

    Agglutinating languages have billions of forms; then only the shortest affixes are used.
    """
    dictionary = parse_hunspell(path)
    affixes, stems = dictionary.aff, _stems(dictionary, path)
    sample = stems[:: max(1, len(stems) // _SAMPLED_STEMS)]
    longest = 0
    for longest in range(32):
        forms = Counter(form for stem in sample for form in _forms(stem, affixes, longest + 1))
        if len(forms) * len(stems) > max_forms * len(sample):
            log.warning(
                "%s has over %s forms; using those with at most %d letters of affixes.",
                *(path, f"{max_forms:,}", longest),
            )
            break
    forbidden = {stem.stem for stem in stems if affixes.FORBIDDENWORD in stem.flags}
    return {form for stem in stems for form in _forms(stem, affixes, longest)} - forbidden


def parse_hunspell(path: Path) -> Any:
    from spylls.hunspell import Dictionary

    for file in (path, path.with_suffix(".aff")):
        if not file.is_file():
            raise NormbenchError(
                f"Cannot read {file}. A Hunspell dictionary is a .dic file with its .aff beside it."
            )
    try:
        # Absolute, because spylls takes a bare name such as en_US for its own bundled copy.
        return Dictionary.from_files(str(path.absolute().with_suffix("")))
    except Exception as error:
        raise NormbenchError(
            f"Cannot read the Hunspell dictionary {path}: {error}. Check it with `hunspell -d`."
        ) from error


def _stems(dictionary: Any, path: Path) -> list[Any]:
    # After a byte-order mark, spylls takes the opening count for a word.
    stems = [stem for stem in dictionary.dic.words if stem.stem[:1] not in ("", "\ufeff")]
    if 100 * sum(bool(_UNDECODED.search(stem.stem)) for stem in stems) > len(stems):
        raise NormbenchError(
            f"{path} is not in {dictionary.aff.SET}, the encoding that its .aff file sets. "
            "Save it in that encoding, or correct the SET line."
        )
    return stems


def _forms(stem: Any, affixes: Any, room: int) -> Iterator[str]:
    """The forms of one stem that have at most `room` letters of affixes."""
    unusable = {affixes.FORBIDDENWORD, affixes.ONLYINCOMPOUND}
    bound = {affixes.NEEDAFFIX, affixes.CIRCUMFIX, *unusable}
    if unusable & stem.flags:
        return
    for form, suffixes in _with_suffixes(stem.stem, stem.flags, affixes, room, depth=2):
        if any(unusable & suffix.flags for suffix in suffixes):
            continue
        if not bound & (suffixes[-1] if suffixes else stem).flags:
            yield form
        if all(suffix.crossproduct for suffix in suffixes):
            flags = stem.flags.union(*(suffix.flags for suffix in suffixes))
            left = room - sum(len(suffix.add) for suffix in suffixes)
            for prefix in _applicable(affixes.PFX, flags, form, left):
                if (prefix.crossproduct or not suffixes) and not unusable & prefix.flags:
                    yield prefix.add + form.removeprefix(prefix.strip)


def _with_suffixes(
    word: str, flags: Iterable[str], affixes: Any, room: int, depth: int
) -> Iterator[tuple[str, tuple[Any, ...]]]:
    yield word, ()
    for suffix in _applicable(affixes.SFX, flags if depth else (), word, room):
        if word.endswith(suffix.strip):
            form, left = word.removesuffix(suffix.strip) + suffix.add, room - len(suffix.add)
            for longer, more in _with_suffixes(form, suffix.flags, affixes, left, depth - 1):
                yield longer, (suffix, *more)


def _applicable(table: Any, flags: Iterable[str], word: str, room: int) -> list[Any]:
    return [
        affix
        for flag in flags
        for affix in table.get(flag, ())
        if len(affix.add) <= room and affix.cond_regexp.search(word)
    ]
