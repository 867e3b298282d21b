"""The registry of benchmark datasets."""

import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache, cached_property
from pathlib import Path
from typing import TypeAlias

from normbench.core.decoding import TextReader
from normbench.core.errors import unknown_name
from normbench.core.pairs import Sentence
from normbench.corpora.conversions import Part, completed, conversion, converted
from normbench.corpora.corpus import SPLITS, Corpus
from normbench.corpora.dictionaries import DICTIONARIES, HunspellDictionary
from normbench.corpora.download import RemoteFile, remote_files
from normbench.corpora.notes import NOTE_DATASETS, NoteDataset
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
    clinical: bool = False
    inventories: str = ""

    @property
    def files(self) -> list[RemoteFile]:
        paths = [path for part in self._parts for path in part.files]
        paths += [*_matching(self.inventories), *_matching(self.word_list)]
        return [remote_files()[path] for path in dict.fromkeys(paths)]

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
        corpus = replace(self._without_pairs(), train=train, dev=dev, test=test, note=self.note)
        return completed(self.conversion, corpus)

    def load_edition(self, edition: str, splits: Collection[str] = SPLITS) -> Corpus:
        """One edition, unsplit: all that it gives to `splits` stands in `train`."""
        if edition not in self.editions:
            raise unknown_name(f"edition of {self.name}", edition, self.editions)
        parts = (part for part in self._parts if part.edition == edition and part.split in splits)
        name = f"{self.name}:{edition}"
        return replace(self._without_pairs(), name=name, train=self._read(parts))

    def _without_pairs(self) -> Corpus:
        return Corpus(
            self.name,
            language=self.language,
            word_lists=_fetched(self.word_list),
            clinical=self.clinical,
            inventories=_fetched(self.inventories),
        )

    @cached_property
    def _parts(self) -> list[Part]:
        if self.conversion:
            return conversion(self.conversion).parts()
        return [
            Part("", split, [path])
            for split in SPLITS
            for path in _matching(self.pairs.format(split=split))
        ]

    def _read(self, parts: Iterable[Part]) -> list[Sentence]:
        sentences: list[Sentence] = []
        for part in parts:
            if self.conversion:
                sentences += converted(self.conversion, part)
            else:
                sentences += read_pairs(remote_files()[part.files[0]].fetch(), TextReader())
        return sentences


Dataset: TypeAlias = Benchmark | NoteDataset | TermDataset | HunspellDictionary


def _matching(pattern: str | None) -> list[str]:
    return [path for path in remote_files() if pattern and fnmatchcase(path, pattern)]


def _fetched(pattern: str | None) -> tuple[Path, ...]:
    return tuple(remote_files()[path].fetch() for path in _matching(pattern))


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


def datasets() -> dict[str, Dataset]:
    """All that can be fetched, whether or not it holds pairs."""
    dictionaries = {entry.name: entry for entry in DICTIONARIES.values()}
    return {**benchmarks(), **NOTE_DATASETS, **TERM_DATASETS, **dictionaries}


def dataset(name: str) -> Dataset:
    if name not in datasets():
        raise unknown_name("dataset", name, datasets())
    return datasets()[name]
