"""The registry of benchmark datasets."""

import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path

from normbench.core.decoding import TextReader
from normbench.core.errors import unknown_name
from normbench.core.pairs import Sentence
from normbench.corpora.conversions import Part, conversion, converted
from normbench.corpora.corpus import SPLITS, Corpus
from normbench.corpora.download import RemoteFile, remote_files
from normbench.corpora.term_datasets import TERM_DATASETS, TermDataset
from normbench.formats.pair_files import read_pairs

_WORD_LIST_CREDIT = "From Europarl and a Bible corpus, compiled by Marcel Bollmann (2019); CC0"


@dataclass(frozen=True)
class Benchmark:
    name: str
    language: str
    description: str
    credit: str
    licence: str
    pairs: str = ""
    conversion: str = ""
    """Given in place of `pairs` for editions that must be aligned: a module of `conversions`."""
    word_list: str | None = None
    note: str = ""

    @property
    def files(self) -> list[RemoteFile]:
        pair_files = [remote_files()[path] for part in self._parts for path in part.files]
        return pair_files + self._word_lists

    @property
    def is_on_disk(self) -> bool:
        return all(file.on_disk() for file in self.files)

    @property
    def word_list_credit(self) -> str | None:
        return _WORD_LIST_CREDIT if self.word_list else None

    @property
    def editions(self) -> list[str]:
        """The books, poems or works that can be loaded by themselves."""
        return list(dict.fromkeys(part.edition for part in self._parts if part.edition))

    def load(self) -> Corpus:
        """Download what is missing, and read it."""
        train, dev, test = (
            self._read(part for part in self._parts if part.split == split) for split in SPLITS
        )
        return Corpus(self.name, train, dev, test, self.language, self._fetch_lists(), self.note)

    def load_edition(self, edition: str, splits: Collection[str] = SPLITS) -> Corpus:
        """One edition, unsplit: all that it gives to `splits` stands in `train`."""
        if edition not in self.editions:
            raise unknown_name(f"edition of {self.name}", edition, self.editions)
        parts = (part for part in self._parts if part.edition == edition and part.split in splits)
        name = f"{self.name}:{edition}"
        return Corpus(
            name, self._read(parts), language=self.language, word_lists=self._fetch_lists()
        )

    @property
    def _word_lists(self) -> list[RemoteFile]:
        return [remote_files()[self.word_list]] if self.word_list else []

    def _fetch_lists(self) -> tuple[Path, ...]:
        return tuple(file.fetch() for file in self._word_lists)

    @cached_property
    def _parts(self) -> list[Part]:
        if self.conversion:
            return conversion(self.conversion).parts()
        patterns = {split: self.pairs.format(split=split) for split in SPLITS}
        return [
            Part("", split, [path])
            for split, pattern in patterns.items()
            for path in remote_files()
            if fnmatchcase(path, pattern)
        ]

    def _read(self, parts: Iterable[Part]) -> list[Sentence]:
        sentences: list[Sentence] = []
        for part in parts:
            if self.conversion:
                sentences += converted(self.conversion, part)
            else:
                sentences += read_pairs(remote_files()[part.files[0]].fetch(), TextReader())
        return sentences


@cache
def benchmarks() -> dict[str, Benchmark]:
    table = tomllib.loads(Path(__file__).with_name("benchmarks.toml").read_text(encoding="utf-8"))
    return {name: Benchmark(name, **entry) for name, entry in table.items()}


def benchmark(name: str) -> Benchmark:
    if name not in benchmarks():
        raise unknown_name("dataset", name, benchmarks())
    return benchmarks()[name]


def is_benchmark(source: object) -> bool:
    """Whether `source` is NAME or NAME:EDITION, for a name in the registry."""
    return isinstance(source, str) and source.partition(":")[0] in benchmarks()


def load_benchmark(source: str) -> Corpus:
    name, _, edition = source.partition(":")
    return benchmark(name).load_edition(edition) if edition else benchmark(name).load()


def datasets() -> dict[str, Benchmark | TermDataset]:
    """All that can be fetched, whether or not it holds pairs."""
    return {**benchmarks(), **TERM_DATASETS}


def dataset(name: str) -> Benchmark | TermDataset:
    if name not in datasets():
        raise unknown_name("dataset", name, datasets())
    return datasets()[name]
