"""A model pickles as the files that it would save, since tries and KenLM cannot be pickled."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from normbench.core.errors import NormbenchError
from normbench.normalisers import registry
from normbench.normalisers.base import Normaliser


def can_be_reopened(normaliser: Normaliser) -> bool:
    """Not if it is of a user's own class, which no method's name stands for."""
    try:
        return type(registry.create(normaliser.name, **normaliser.settings)) is type(normaliser)
    except (AttributeError, NormbenchError):
        return False


def saved_files(normaliser: Normaliser) -> dict[str, bytes]:
    with TemporaryDirectory() as scratch:
        normaliser.save(folder := Path(scratch, "model"))
        files = sorted(filter(Path.is_file, folder.rglob("*")))
        return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def from_files(files: Mapping[str, bytes]) -> Normaliser:
    # Windows cannot delete a language model that KenLM has mapped into memory.
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for name, content in files.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(content)
        return registry.load(Path(scratch))
