"""Telling that a model is the one that it was, without the second that opening it takes."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.model_folder import MANIFEST

if TYPE_CHECKING:
    from normbench.normalisers.base import Normaliser


class UnopenedModel(NamedTuple):
    open: Callable[[], Normaliser]
    stamp: str
    """Changes whenever `open` would give another model."""


def stamp_of_folder(folder: Path) -> str:
    """Of a model or a plug-in. A model's manifest has the checksums of its other files."""
    marks = []
    for file in sorted(filter(Path.is_file, folder.rglob("*"))):
        status = file.stat()
        is_read = file.name == MANIFEST or file.suffix == ".toml"
        marks.append(file_sha256(file) if is_read else f"{status.st_size} {status.st_mtime_ns}")
    return fingerprint(marks)


def stamp_of_options(folder: Path | None, lang: str | None, rules_only: bool) -> str:
    """Of the model that a command's options name. Options that clash match no other stamp."""
    stamp = stamp_of_folder(folder) if folder else _stamp_of_language(lang) if lang else ""
    return f"{stamp} {lang} {rules_only}" if lang or rules_only else stamp


def _stamp_of_language(lang: str) -> str:
    from importlib import metadata

    from normbench.languages.registry import built_model_folder, load_language

    language = load_language(lang)
    folders = [built_model_folder(language), *filter(None, [language.folder])]
    lists = (str(path.stat().st_mtime_ns) for path in language.word_lists if path.exists())
    return fingerprint(
        [*map(metadata.version, ("wordfreq", "simplemma")), *map(stamp_of_folder, folders), *lists]
    )
