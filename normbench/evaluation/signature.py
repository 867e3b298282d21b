"""The line that says how a score was made, so that others can make it again."""

from collections.abc import Mapping
from os import PathLike, fspath
from os.path import isfile
from pathlib import Path
from typing import Any

from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.pairs import Sentences
from normbench.core.version import __version__


def sign(settings: Mapping[str, Any]) -> str:
    """Settings that are None were left to their defaults, and are not listed."""
    fields = {**settings, "version": __version__}
    return "|".join(f"{name}={value}" for name, value in fields.items() if value is not None)


def files_fingerprint(settings: Mapping[str, Any]) -> str | None:
    """Of what is in the files that some settings name, alone or as FILE:PART."""
    values = (value for _, value in sorted(settings.items()))
    names = [fspath(value) for value in values if isinstance(value, str | PathLike)]
    # Unlike Path.is_file, isfile answers no to a name that is too long for a file.
    files = filter(isfile, (file for name in names for file in (name, name.rpartition(":")[0])))
    digests = [file_sha256(Path(file)) for file in files]
    return fingerprint(digests) if digests else None


def data_fingerprint(*splits: Sentences) -> str:
    """Sentence boundaries count, since methods that use context see them."""
    return fingerprint(
        "\n\n".join("\n".join(map("\t".join, sentence)) for sentence in split) for split in splits
    )
