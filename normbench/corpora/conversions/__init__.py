"""From editions as they were published to token pairs: one module a dataset.

Each module offers `parts()` and `read(paths)`, as `Conversion` describes, and names its own
tokeniser, so that a benchmark does not change with the user's plug-ins.
"""

import json
import logging
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol

from normbench.core import environment
from normbench.core.atomic import atomic_text_file
from normbench.core.checksums import fingerprint
from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair, Sentences
from normbench.corpora.download import remote_files

log = logging.getLogger(__name__)

_REVISION = "1"
"""Raise it when a conversion or the alignment changes, so that cached results are made anew."""


class Part(NamedTuple):
    """What one edition (a book, a poem, a saga) gives to one split."""

    edition: str
    split: str
    files: Sequence[str]


class Conversion(Protocol):
    def parts(self) -> list[Part]: ...

    def read(self, paths: Sequence[Path]) -> Sentences:
        """The pairs of one part, from its files."""


def conversion(name: str) -> Conversion:
    return import_module(f"{__name__}.{name}")


def converted(name: str, part: Part) -> Sentences:
    """A part's pairs. Aligning takes seconds, so they are kept in the cache folder."""
    files = [remote_files()[path] for path in part.files]
    paths = [file.fetch() for file in files]
    key = fingerprint([_REVISION, *(file.sha256 for file in files)])
    cached = environment.cache_folder() / "converted" / name / f"{key}.json"
    with suppress(OSError, ValueError, TypeError):
        return _read_cached(cached)
    log.info("Aligning %s", part.edition, extra={"share": 0.0})
    sentences = conversion(name).read(paths)
    # A cache that cannot be written costs only time.
    with suppress(NormbenchError), atomic_text_file(cached) as stream:
        stream.write(json.dumps(sentences, ensure_ascii=False))
    return sentences


def _read_cached(path: Path) -> Sentences:
    distinct: dict[Pair, Pair] = {}
    return [
        [distinct.setdefault((old, new), (old, new)) for old, new in sentence]
        for sentence in json.loads(path.read_bytes())
    ]
