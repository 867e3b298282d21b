"""From data as it was published to token pairs: one module a dataset.

Each module offers what `Conversion` describes, and names its own tokeniser, so that a benchmark
does not change with the user's plug-ins. One may also offer `completed(corpus)`, to add more.
"""

import logging
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol

from normbench.core.pairs import Pair, Sentences
from normbench.corpora.cache import made_from
from normbench.corpora.corpus import Corpus

log = logging.getLogger(__name__)


class Part(NamedTuple):
    """What one edition (a book, a poem, a saga) gives to one split."""

    edition: str
    """Empty if the dataset has none."""
    split: str
    files: Sequence[str]


class Conversion(Protocol):
    def parts(self) -> list[Part]: ...

    def read(self, paths: Sequence[Path], split: str) -> Sentences:
        """The pairs of one part, from its files."""


def conversion(name: str) -> Conversion:
    return import_module(f"{__name__}.{name}")


def converted(name: str, part: Part) -> Sentences:
    def convert(paths: list[Path]) -> Sentences:
        log.info("Converting to token pairs, once")
        return conversion(name).read(paths, part.split)

    # A repeated pair is held once, which saves most of the memory.
    distinct: dict[Pair, Pair] = {}
    return [
        [distinct.setdefault((old, new), (old, new)) for old, new in sentence]
        for sentence in made_from(part.files, convert, name, part.split)
    ]


def completed(name: str, corpus: Corpus) -> Corpus:
    complete = getattr(conversion(name), "completed", None) if name else None
    return complete(corpus) if complete else corpus
