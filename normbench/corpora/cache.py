"""What takes seconds to make from downloaded files, kept in the cache folder."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from normbench.core import environment
from normbench.core.atomic import atomic_text_file
from normbench.core.checksums import fingerprint
from normbench.core.errors import NormbenchError
from normbench.corpora.download import remote_files

_REVISION = "1"
"""Raise it when a conversion or the alignment changes, so that cached results are made anew."""


def made_from(
    files: Iterable[str], make: Callable[[list[Path]], Any], folder: str, *labels: str
) -> Any:
    """What `make` gives for the verified files, which must be something that JSON can hold.

    Args:
        files: Paths in files.tsv.
        make: Called only if the cache lacks its result.
        folder: Where in the cache the result goes.
        labels: Tell apart several results of the same files.
    """
    remote = [remote_files()[path] for path in files]
    paths = [file.fetch() for file in remote]
    key = fingerprint([_REVISION, *(file.sha256 for file in remote), *labels])
    cached = environment.cache_folder() / "converted" / folder / f"{key}.json"
    with suppress(OSError, ValueError):
        return json.loads(cached.read_bytes())
    result = make(paths)
    # A cache that cannot be written costs only time.
    with suppress(NormbenchError), atomic_text_file(cached) as stream:
        stream.write(json.dumps(result, ensure_ascii=False))
    return result
