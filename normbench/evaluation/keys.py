"""Naming a cell by everything that can change its outcome."""

import hashlib
import json
import pickle
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import fields
from functools import cache
from importlib import metadata, util
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from normbench.core.checksums import file_sha256
from normbench.core.paths import as_path
from normbench.evaluation.cells import Cell
from normbench.evaluation.signature import files_fingerprint
from normbench.languages.language import Language
from normbench.normalisers.registry import ENTRY_POINT_GROUP

_PACKAGE = Path(__file__).parents[1]
# These only choose the data of a cell, which its key holds anyway, or show its outcome.
_BYSTANDERS = ("api", "cli", "corpora", "evaluation")


class Key(NamedTuple):
    training: str
    """Cells that agree in it need only one model between them."""
    outcome: str


def cell_keys(cells: Iterable[Cell]) -> dict[Cell, Key]:
    # Cells share their word lists and texts, which are long: each is hashed once.
    digests: dict[int, str] = {}

    def shared(value: Any) -> str:
        if id(value) not in digests:
            digests[id(value)] = _digest(value)
        return digests[id(value)]

    def key(cell: Cell) -> Key:
        data = {part.name: shared(getattr(cell.data, part.name)) for part in fields(cell.data)}
        settings = [sorted(cell.settings.items()), files_fingerprint(cell.settings)]
        training = _digest([cell.method, settings, data, software(cell.method)])
        return Key(training, _digest([training, shared(cell.test)]))

    return {cell: key(cell) for cell in list(cells)}


@cache
def software(method: str) -> str:
    """The code of a method and the versions of its libraries. A version number would miss edits."""
    code = [part for part in _visible(_PACKAGE.iterdir()) if part.name not in _BYSTANDERS]
    code.append(Path(__file__).with_name("cells.py"))
    distributions = list(metadata.distributions(name="normbench"))
    for entry in metadata.entry_points(group=ENTRY_POINT_GROUP):
        if entry.name in method.split("+"):
            code += _source_of(entry.module)
            distributions += [entry.dist] if entry.dist else []
    libraries = {
        re.split(r"[^\w.-]", requirement)[0]
        for distribution in distributions
        for requirement in distribution.requires or ()
        if "extra ==" not in requirement
    }
    return _digest([sys.version_info[:2], code, [_version(name) for name in sorted(libraries)]])


def _source_of(module: str) -> list[Path]:
    spec = util.find_spec(module.partition(".")[0])
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    return [as_path(place) for place in places if place]


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=_describe).encode()).hexdigest()


def _describe(value: Any) -> Any:
    if isinstance(value, Language):
        return [value.code, value.definition, value.folder]
    if isinstance(value, PathLike):
        path = as_path(value)
        if path.is_dir():
            return _visible(path.iterdir())
        return [path.name, file_sha256(path) if path.is_file() else None]
    if isinstance(value, Mapping):
        return dict(value)
    # Equal objects may pickle differently, which costs a rerun; different ones never pickle alike.
    return pickle.dumps(value).hex()


def _visible(paths: Iterable[Path]) -> list[Path]:
    return sorted(path for path in paths if not path.name.startswith((".", "__pycache__")))
