"""The folder that holds a model: a JSON manifest beside the files it vouches for."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from normbench.core.atomic import atomic_folder, require_vacant
from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.errors import NormbenchError
from normbench.core.version import __version__

FORMAT = "normbench-model"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"

_FILE_MANAGER_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def write_json(path: Path, value: Any) -> None:
    path.write_bytes(json.dumps(value, ensure_ascii=False, indent=1).encode() + b"\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def damaged(path: Path, cause: str) -> NormbenchError:
    return NormbenchError(f"The model {path} is damaged: {cause}. Copy or train it again.")


def require_replaceable(path: Path) -> None:
    """Refuse to save at `path` unless it is vacant or holds a model and nothing else."""
    try:
        manifest = read_json(path / MANIFEST)
        own_files = {MANIFEST, *manifest["checksums"]} if manifest["format"] == FORMAT else None
    except (OSError, ValueError, LookupError, TypeError):
        own_files = None
    if own_files is None:
        require_vacant(path)
    elif others := [name for name in _file_names(path) if name not in own_files]:
        raise NormbenchError(
            f"{path} holds {others[0]}, which is no part of the model there and would be lost. "
            "Move it away or choose another name."
        )


@contextmanager
def writing_model(path: Path, description: Mapping[str, Any]) -> Iterator[Path]:
    """Yield a folder to fill; it gets its manifest and moves to `path` on success."""
    require_replaceable(path)
    with atomic_folder(path) as folder:
        yield folder
        manifest = {
            "format": FORMAT,
            "format_version": FORMAT_VERSION,
            "written_by": __version__,
            **description,
            "checksums": {name: file_sha256(folder / name) for name in _file_names(folder)},
        }
        write_json(folder / MANIFEST, {**manifest, "fingerprint": _fingerprint(manifest)})


def read_manifest(path: Path) -> dict[str, Any]:
    """The manifest of the model at `path`, once every file has been checked against it."""
    if not path.exists():
        raise NormbenchError(
            f"There is no model at {path}. Check the path, or make one with `normbench train`."
        )
    if not (path / MANIFEST).is_file():
        raise NormbenchError(
            f"{path} is not a model: it has no {MANIFEST}. Name the folder that `train` wrote."
        )
    try:
        manifest: dict[str, Any] = read_json(path / MANIFEST)
        is_model, version = manifest["format"] == FORMAT, int(manifest["format_version"])
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(path, f"{MANIFEST} cannot be read") from error
    if is_model and version > FORMAT_VERSION:
        raise NormbenchError(
            f"The model {path} has format version {version}, newer than the {FORMAT_VERSION} "
            f"that normbench {__version__} reads. Upgrade normbench."
        )
    if not is_model or manifest.pop("fingerprint", None) != _fingerprint(manifest):
        raise damaged(path, f"{MANIFEST} has been altered")
    for name, checksum in manifest["checksums"].items():
        if ".." in Path(name).parts or Path(name).is_absolute() or not (path / name).is_file():
            raise damaged(path, f"{name} is missing")
        if file_sha256(path / name) != checksum:
            raise damaged(path, f"{name} does not match its checksum")
    return manifest


def _fingerprint(manifest: Mapping[str, Any]) -> str:
    return fingerprint([json.dumps(manifest, sort_keys=True)])


def _file_names(folder: Path) -> list[str]:
    files = (file for file in folder.rglob("*") if file.name not in _FILE_MANAGER_LITTER)
    return sorted(file.relative_to(folder).as_posix() for file in files if file.is_file())
