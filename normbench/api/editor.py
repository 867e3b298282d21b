"""A normaliser and the user's overrides, as the editor that formats call."""

import logging
import tempfile
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from normbench.api.inputs import PathName, WordList
from normbench.core.changes import Normalised
from normbench.core.checksums import fingerprint
from normbench.core.collector import collector_paused
from normbench.core.decoding import TextReader
from normbench.core.model_folder import MANIFEST
from normbench.core.paths import as_path
from normbench.core.spans import by_token
from normbench.formats.pair_files import read_replacements
from normbench.formats.word_lists import read_keep_list
from normbench.normalisers import registry
from normbench.normalisers.base import Normaliser
from normbench.normalisers.documents import reading_documents
from normbench.normalisers.policy import Policy

if TYPE_CHECKING:
    from normbench.review.corrections import Corrections

log = logging.getLogger(__name__)

Replacements: TypeAlias = PathName | Mapping[str, str] | None

# The threads of a Dask worker share one editor, and a method may keep a cache.
_ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True)
class Overrides:
    keep: tuple[str, ...] = ()
    replace: Mapping[str, str] = field(default_factory=dict)
    min_confidence: float = 0.0

    @classmethod
    def read(
        cls, keep: WordList | None, replace: Replacements, min_confidence: float, reader: TextReader
    ) -> Self:
        if isinstance(keep, str | PathLike):
            keep = read_keep_list(as_path(keep), reader)
        if isinstance(replace, str | PathLike):
            replace = read_replacements(as_path(replace), reader)
        return cls(tuple(sorted(keep or ())), dict(replace or {}), min_confidence)


class ModelEditor:
    """Pickled, it carries the files of its model, so it works where there is no copy of them."""

    def __init__(
        self,
        normaliser: Normaliser | dict[str, bytes],
        overrides: Overrides,
        flags: bool = False,
        corrections: "Corrections | None" = None,
        apart: bool = False,
    ) -> None:
        """From a normaliser, or from the files of a saved one. Only views want `flags`.

        What one call is given counts as one document. With `apart`, each paragraph or sentence
        does, so that results do not depend on what else a batch holds.
        """
        self.apart = apart
        self.overrides, self.flags, self.corrections = overrides, flags, corrections
        self._normaliser = normaliser if isinstance(normaliser, Normaliser) else None
        self._files = normaliser if isinstance(normaliser, dict) else {}

    def __reduce__(self) -> tuple[Any, ...]:
        return ModelEditor, (self.files, self.overrides, self.flags, self.corrections, self.apart)

    @property
    def normaliser(self) -> Normaliser:
        with _ONE_AT_A_TIME:
            if self._normaliser is None:
                # It lives as long as the editor, because a model may map its files.
                self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
                write_files(self._files, Path(self._folder.name))
                self._normaliser = registry.load(Path(self._folder.name))
            return self._normaliser

    @property
    def files(self) -> dict[str, bytes]:
        if not self._files:
            with tempfile.TemporaryDirectory() as scratch:
                self.normaliser.save(Path(scratch, "model"))
                self._files = _read_files(Path(scratch, "model"))
        return self._files

    @property
    def fingerprint(self) -> str:
        model = [self.files[MANIFEST].decode(), repr(self.overrides), self.normaliser.revision]
        return fingerprint([*model, self.corrections.fingerprint] if self.corrections else model)

    def opened(self) -> Self:
        """Loads the model now, so that a fault in it is not blamed on a document."""
        _ = self.normaliser
        return self

    def texts(self, texts: Sequence[str]) -> list[Normalised]:
        with _ONE_AT_A_TIME, collector_paused():
            if reader := reading_documents(self.normaliser):
                return self._shown(reader.normalise_passages(texts, self._policy, self.apart))
            return self._shown(self.normaliser.normalise_texts(texts, **vars(self.overrides)))

    def tokens(self, sentences: Sequence[Sequence[str]]) -> list[Normalised]:
        with _ONE_AT_A_TIME, collector_paused():
            if self.apart and (reader := reading_documents(self.normaliser)):
                results = reader.normalise_sentences_apart(sentences, self._policy)
            else:
                results = self.normaliser.normalise_sentences(sentences, **vars(self.overrides))
            return by_token(sentences, self._shown(results))

    @property
    def _policy(self) -> Policy:
        return Policy(self.normaliser.language, **vars(self.overrides))

    def _shown(self, results: list[Normalised]) -> list[Normalised]:
        if self.corrections:
            keep, replace = self.overrides.keep, self.overrides.replace
            results = self.corrections.applied(self.normaliser, results, keep=keep, replace=replace)
        return results if self.flags else [result.without_flags() for result in results]


def open_editor(
    model: Normaliser | PathName,
    keep: WordList | None,
    replace: Replacements,
    min_confidence: float,
    encoding: str | None = None,
    decisions: bool | PathName = False,
) -> ModelEditor:
    normaliser = model if isinstance(model, Normaliser) else registry.load(as_path(model))
    reader = TextReader(encoding, normaliser.language.alphabet)
    overrides = Overrides.read(keep, replace, min_confidence, reader)
    folders = (each for each in (decisions, model) if isinstance(each, str | PathLike))
    corrections = _corrections(normaliser, next(folders, None)) if decisions else None
    return ModelEditor(normaliser, overrides, corrections=corrections)


def _corrections(normaliser: Normaliser, folder: PathName | None) -> "Corrections | None":
    from normbench.api.review import stored_corrections

    corrections = stored_corrections(normaliser, folder)
    if not corrections.decisions:
        log.warning("No decisions are stored for this model. `normbench serve` makes them.")
        return None
    return corrections


def _read_files(folder: Path) -> dict[str, bytes]:
    files = sorted(file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def write_files(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
