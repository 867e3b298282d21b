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
from normbench.review.files import Upload
from normbench.web.tasks import Dataset

_MOST_UPLOADS = 20


class Listed(NamedTuple):
    id: str
    name: str
    language: str | None
    description: str
    state: Literal["ready", "to download", "offline"] = "ready"


class Datasets:
    def __init__(self) -> None:
        self._samples = {corpus.name: corpus for corpus in samples(None)}
        self._uploads: dict[str, Corpus] = {}

    def listed(self) -> list[Listed]:
        absent: Literal["to download", "offline"] = "offline" if is_offline() else "to download"
        return [
            *(_listed(name, it, "Uploaded") for name, it in self._uploads.items()),
            *(
                Listed(
                    name, name, it.language, it.description, "ready" if it.is_on_disk else absent
                )
                for name, it in benchmarks().items()
            ),
            *(_listed(name, it, "Model-written sample") for name, it in self._samples.items()),
        ]

    def find(self, identifier: str) -> Dataset:
        at_hand = self._samples | self._uploads
        if identifier not in at_hand and identifier not in benchmarks():
            cure = "An upload lasts until the server stops."
            raise unknown_name("dataset", identifier, [*benchmarks(), *self._samples], cure)
        return at_hand.get(identifier, identifier)

    def add(self, upload: Upload, language: Language) -> Listed:
        """It is kept in memory only."""
        with upload.on_disk() as path:
            corpus = CorpusLoader(language, upload.encoding).load(path)
            if not corpus.train:
                raise NormbenchError(f"{path} holds no pairs. Give two columns, old and new.")
        code = None if language.code == Language().code else language.code
        identifier = f"upload-{secrets.token_hex(6)}"
        corpus = replace(corpus, name=upload.name, language=code)
        self._uploads = dict([*self._uploads.items(), (identifier, corpus)][-_MOST_UPLOADS:])
        return _listed(identifier, corpus, "Uploaded")


def _listed(identifier: str, corpus: Corpus, source: str) -> Listed:
    description = f"{source}, {count_tokens(corpus.train):,} pairs"
    return Listed(identifier, corpus.name, corpus.language, description)
