"""The pairs that the page can choose: benchmarks, samples and uploads. None is named by a path."""

import secrets
from dataclasses import replace
from typing import Literal, NamedTuple

from normbench.core.environment import is_offline
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.pairs import count_tokens
from normbench.corpora.benchmarks import benchmarks
from normbench.corpora.corpus import Corpus
from normbench.corpora.sources import CorpusLoader, samples
from normbench.languages.language import Language
from normbench.review.uploads import Upload
from normbench.web.tasks import Dataset

_MOST_UPLOADS = 20


class Listed(NamedTuple):
    id: str
    name: str
    language: str | None
    description: str
    state: Literal["ready", "to download", "offline"] = "ready"
    is_upload: bool = False


class Datasets:
    def __init__(self) -> None:
        self._samples = {corpus.name: corpus for corpus in samples(None)}
        self._uploads: dict[str, Corpus] = {}

    def listed(self) -> list[Listed]:
        absent: Literal["to download", "offline"] = "offline" if is_offline() else "to download"
        return [
            *(_listed_upload(name, corpus) for name, corpus in self._uploads.items()),
            *(
                Listed(
                    name,
                    name,
                    benchmark.language,
                    benchmark.description,
                    "ready" if benchmark.is_on_disk else absent,
                )
                for name, benchmark in benchmarks().items()
            ),
            *(
                _listed(name, pairs, "Model-written sample")
                for name, pairs in self._samples.items()
            ),
        ]

    def find(self, identifier: str) -> Dataset:
        at_hand = self._samples | self._uploads
        if identifier not in at_hand and identifier not in benchmarks():
            cure = "An upload lasts until the server stops."
            raise unknown_name("dataset", identifier, [*benchmarks(), *self._samples], cure)
        return at_hand.get(identifier, identifier)

    def uploaded(self, identifier: str) -> Corpus:
        if not (corpus := self._uploads.get(identifier)):
            raise NormbenchError("There is no such upload. An upload lasts until the server stops.")
        return corpus

    def remove(self, identifier: str) -> Listed:
        removed = _listed_upload(identifier, self.uploaded(identifier))
        self._uploads = self._without(identifier)
        return removed

    def _without(self, identifier: str | None) -> dict[str, Corpus]:
        """A new table, since other threads may be going through the old one."""
        return {name: corpus for name, corpus in self._uploads.items() if name != identifier}

    def add(self, upload: Upload, language: Language, replaces: str | None = None) -> Listed:
        """It is kept in memory only. The one that it `replaces` goes once it has been read."""
        with upload.on_disk() as path:
            corpus = CorpusLoader(language, upload.encoding).load(path)
            if not corpus.train:
                raise NormbenchError(f"{path} holds no pairs. Give two columns, old and new.")
        code = None if language.code == Language().code else language.code
        identifier = f"upload-{secrets.token_hex(6)}"
        corpus = replace(corpus, name=upload.name, language=code)
        uploads = [*self._without(replaces).items(), (identifier, corpus)]
        self._uploads = dict(uploads[-_MOST_UPLOADS:])
        return _listed_upload(identifier, corpus)


def _listed_upload(identifier: str, corpus: Corpus) -> Listed:
    return _listed(identifier, corpus, "Uploaded")._replace(is_upload=True)


def _listed(identifier: str, corpus: Corpus, source: str) -> Listed:
    description = f"{source}, {count_tokens(corpus.train):,} pairs"
    return Listed(identifier, corpus.name, corpus.language, description)
