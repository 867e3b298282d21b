"""The folder that holds a model: a JSON manifest beside the files it vouches for."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from normbench.core.atomic import atomic_folder, file_names, is_vacant
from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.errors import NormbenchError, require_readable_version
from normbench.core.overwriting import is_forced, require_free_folder
from normbench.core.version import __version__

FORMAT = "normbench-model"
MANIFEST = "manifest.json"

_MANIFEST_OPENING = f'{{\n "format": "{FORMAT}"'.encode()
_BINARY_PARTS = (".npy", ".npz", ".marisa")


class Kind(NamedTuple):
    """What a model folder may hold. Each kind counts the versions of its format by itself."""

    label: str | None
    """The manifest's `kind`, which a normaliser does without."""
    noun: str
    made_by: str
    used_by: str
    version: int
    """The one that is written. Every earlier one is read too."""


NORMALISER = Kind(None, "normaliser", "train", "normalise --model", version=2)
TAGGER = Kind("tagger", "tagger", "pos train", "pos tag --model", version=1)
INDEX = Kind("terminology index", "term index", "terms index", "terms code --index", version=2)
EXTRACTOR = Kind(
    "term extractor", "term extractor", "terms train", "terms extract --model", version=2
)
_KINDS = {kind.label: kind for kind in (NORMALISER, TAGGER, INDEX, EXTRACTOR)}


def write_json(path: Path, value: Any) -> None:
    path.write_bytes(json.dumps(value, ensure_ascii=False, indent=1).encode() + b"\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def damaged(path: Path, cause: str) -> NormbenchError:
    return NormbenchError(f"The model {path} is damaged: {cause}. Copy or train it again.")


def require_replaceable(path: Path) -> None:
    """Refuse to save at `path` unless it is vacant or holds a model and nothing else."""
    _files_to_replace(path)


def is_model(path: Path) -> bool:
    """Of any kind, whole or not."""
    return _listed_files(path) is not None


def require_no_model_part(path: Path) -> None:
    """Refuse to write a result over a file of a model, which nothing could make right."""
    if not path.is_file():
        return
    file = path.resolve()
    for folder in file.parents:
        if file.relative_to(folder).as_posix() in (_listed_files(folder) or ()):
            raise NormbenchError(
                f"{path} is part of the model {folder}, which writing it would destroy. "
                "Choose another name."
            )


def _files_to_replace(path: Path) -> set[str] | None:
    """None for the whole folder; else those that may go, while the others stay."""
    if is_vacant(path):
        return None
    if (own_files := _listed_files(path)) is None:
        if not _has_broken_manifest(path):
            require_free_folder(path)
        return set()
    if not (others := [name for name in file_names(path) if name not in own_files]):
        return None
    if not is_forced():
        raise NormbenchError(
            f"{path} holds {others[0]}, which is no part of the model there. Move it away, choose "
            "another name, or give --force to replace the model and leave the rest."
        )
    return own_files


def _listed_files(path: Path) -> set[str] | None:
    with suppress(OSError, ValueError, LookupError, TypeError):
        manifest = read_json(path / MANIFEST)
        if manifest["format"] == FORMAT:
            return {MANIFEST, *manifest["checksums"]}
    return None


def _has_broken_manifest(path: Path) -> bool:
    """Whether it is ours, though cut short or overwritten, rather than another program's."""
    try:
        content = (path / MANIFEST).read_bytes().rstrip(b"\0")
    except OSError:
        return False
    if FORMAT.encode() in content or _MANIFEST_OPENING.startswith(content):
        return True
    with suppress(ValueError):
        if json.loads(content):
            return False
    return any(name.endswith(_BINARY_PARTS) for name in file_names(path))


@contextmanager
def writing_model(path: Path, kind: Kind, description: Mapping[str, Any]) -> Iterator[Path]:
    """Yield a folder to fill; it gets its manifest and moves to `path` on success."""
    with atomic_folder(path, only=_files_to_replace(path)) as folder:
        yield folder
        manifest = {
            "format": FORMAT,
            "format_version": kind.version,
            "written_by": __version__,
            **({"kind": kind.label} if kind.label else {}),
            **description,
            "checksums": {name: file_sha256(folder / name) for name in file_names(folder)},
        }
        write_json(folder / MANIFEST, {**manifest, "fingerprint": _fingerprint(manifest)})


def kind_of(path: Path) -> Kind | None:
    """None for a missing or damaged model, which `read_manifest` will explain."""
    try:
        return _KINDS[read_json(path / MANIFEST).get("kind")]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None


def read_manifest(path: Path, kind: Kind) -> dict[str, Any]:
    """The manifest at `path`, once its kind, its version and every file have been checked."""
    if not path.exists():
        raise NormbenchError(
            f"There is no model at {path}. Check the path, or make a {kind.noun} with "
            f"`normbench {kind.made_by}`."
        )
    cure = f"Name a folder that `normbench {kind.made_by}` wrote."
    if not (path / MANIFEST).is_file():
        raise NormbenchError(f"{path} is not a model: it has no {MANIFEST}. {cure}")
    try:
        manifest: dict[str, Any] = read_json(path / MANIFEST)
        is_ours, version = manifest["format"] == FORMAT, int(manifest["format_version"])
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(path, f"{MANIFEST} cannot be read") from error
    if is_ours:
        if (found := kind_of(path)) != kind:
            use = f", but a {found.noun} for `normbench {found.used_by}`" if found else ""
            raise NormbenchError(f"{path} is not a {kind.noun}{use}. {cure}")
        require_readable_version(f"The {kind.noun} {path}", version, kind.version)
    if not is_ours or manifest.pop("fingerprint", None) != _fingerprint(manifest):
        raise damaged(path, f"{MANIFEST} has been altered")
    for name, checksum in manifest["checksums"].items():
        if ".." in Path(name).parts or Path(name).is_absolute() or not (path / name).is_file():
            raise damaged(path, f"{name} is missing")
        if file_sha256(path / name) != checksum:
            raise damaged(path, f"{name} does not match its checksum")
    return manifest


def _fingerprint(manifest: Mapping[str, Any]) -> str:
    return fingerprint([json.dumps(manifest, sort_keys=True)])
