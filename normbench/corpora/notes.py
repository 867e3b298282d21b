"""Public clinical notes, which carry no labels."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from normbench.core.errors import unknown_name
from normbench.core.paths import as_path
from normbench.corpora.cache import made_from
from normbench.corpora.download import RemoteFile, remote_files
from normbench.corpora.r_data import read_r_column


class Note(NamedTuple):
    name: str
    split: str
    text: str


@dataclass(frozen=True)
class NoteDataset:
    name: str
    language: str
    description: str
    credit: str
    licence: str
    pattern: str
    read: Callable[[Sequence[str]], list[Note]]
    splits: Sequence[str]
    """The first is what the bare name stands for: the notes that a model may learn from."""
    word_list_credit: None = None

    @property
    def files(self) -> list[RemoteFile]:
        return [file for path, file in remote_files().items() if fnmatchcase(path, self.pattern)]

    @property
    def is_on_disk(self) -> bool:
        return all(file.on_disk() for file in self.files)

    def notes(self, split: str | None = None) -> list[Note]:
        """Those of one split, or all. They are downloaded if need be."""
        if split is not None and split not in self.splits:
            raise unknown_name(f"split of {self.name}", split, self.splits)
        notes = self.read(sorted(file.path for file in self.files))
        return [note for note in notes if split in (None, note.split)]


def _mtsamples(files: Sequence[str]) -> list[Note]:
    """The distinct notes, numbered from 1. A note is listed once for each of its specialties."""

    def distinct(paths: list[Path]) -> list[str]:
        texts = {" ".join(text.split()): text for text in read_r_column(paths[0], "transcription")}
        return [text.strip() for words, text in texts.items() if words]

    splits = {0: "test", 1: "dev"}
    return [
        Note(str(number), splits.get(number % 10, "train"), text)
        for number, text in enumerate(made_from(files, distinct, "mtsamples"), 1)
    ]


def _primock(files: Sequence[str]) -> list[Note]:
    """Every third note is held out."""
    paths = [remote_files()[file].fetch() for file in files]
    return [
        Note(path.stem, "dev" if number % 3 else "test", json.loads(path.read_bytes())["note"])
        for number, path in enumerate(paths, 1)
    ]


NOTE_DATASETS: Mapping[str, NoteDataset] = {
    dataset.name: dataset
    for dataset in (
        NoteDataset(
            "mtsamples",
            "en",
            "MTSamples: 2,357 transcribed sample reports, without labels, for --corpus",
            "mtsamples.com; collected by Tara Boyle; packaged by the authors of clinspacy",
            "CC0; so say the collector and the package, but the site has terms of its own",
            "ML4LHS/clinspacy/data/mtsamples.rda",
            _mtsamples,
            ("train", "dev", "test"),
        ),
        NoteDataset(
            "primock57",
            "en",
            "PriMock57: 25 notes that British clinicians wrote of mock consultations, no labels",
            "Papadopoulos Korfiatis, Moramarco, Sarac and Savkov (2022)",
            "CC BY 4.0",
            "babylonhealth/primock57/notes/*.json",
            _primock,
            ("dev", "test"),
        ),
    )
}


def named_notes(source: object) -> list[str] | None:
    """The notes of NAME or NAME:SPLIT; None if `source` names a file, or no such dataset."""
    name, _, split = str(source).partition(":")
    if name not in NOTE_DATASETS or as_path(str(source)).exists():
        return None
    dataset = NOTE_DATASETS[name]
    return [note.text for note in dataset.notes(split or dataset.splits[0])]
