"""The registry of benchmark datasets."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from normbench.core.decoding import TextReader
from normbench.core.errors import unknown_name
from normbench.core.pairs import Sentence
from normbench.corpora import bible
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
    books: Mapping[str, Sequence[str]] | None = None
    """Given in place of `pairs` for the Bible, which comes paired by verse only."""
    word_list: str | None = None

    @property
    def files(self) -> list[RemoteFile]:
        return [file for split in SPLITS for file in self._files_of(split)] + self._word_lists

    @property
    def is_on_disk(self) -> bool:
        return all(file.on_disk() for file in self.files)

    @property
    def word_list_credit(self) -> str | None:
        return _WORD_LIST_CREDIT if self.word_list else None

    def load(self) -> Corpus:
        """Download what is missing, and read it."""
        train, dev, test = map(self._read, SPLITS)
        word_lists = tuple(file.fetch() for file in self._word_lists)
        return Corpus(self.name, train, dev, test, self.language, word_lists)

    @property
    def _word_lists(self) -> list[RemoteFile]:
        return [remote_files()[self.word_list]] if self.word_list else []

    def _files_of(self, split: str) -> list[RemoteFile]:
        files = remote_files()
        if self.books:
            return [files[path] for book in self.books[split] for path in bible.editions_of(book)]
        pattern = self.pairs.format(split=split)
        return [file for path, file in files.items() if fnmatchcase(path, pattern)]

    def _read(self, split: str) -> list[Sentence]:
        paths = [file.fetch() for file in self._files_of(split)]
        if self.books:
            return bible.read_books(paths[::2], paths[1::2])
        return [sentence for path in paths for sentence in read_pairs(path, TextReader())]


@cache
def benchmarks() -> dict[str, Benchmark]:
    table = tomllib.loads(Path(__file__).with_name("benchmarks.toml").read_text(encoding="utf-8"))
    return {name: Benchmark(name, **entry) for name, entry in table.items()}


def benchmark(name: str) -> Benchmark:
    if name not in benchmarks():
        raise unknown_name("dataset", name, benchmarks())
    return benchmarks()[name]


def datasets() -> dict[str, Benchmark | TermDataset]:
    """All that can be fetched, whether or not it holds pairs."""
    return {**benchmarks(), **TERM_DATASETS}


def dataset(name: str) -> Benchmark | TermDataset:
    if name not in datasets():
        raise unknown_name("dataset", name, datasets())
    return datasets()[name]
