"""A dataset in memory."""

from dataclasses import dataclass
from pathlib import Path

from normbench.core.pairs import Sentences

SPLITS = ("train", "dev", "test")


@dataclass(frozen=True)
class Corpus:
    name: str
    train: Sentences = ()
    dev: Sentences = ()
    test: Sentences = ()
    language: str | None = None
    word_lists: tuple[Path, ...] = ()
    """Modern word lists that come with a benchmark."""
    note: str = ""
    """What a reader of its scores must know."""

    @property
    def splits(self) -> dict[str, Sentences]:
        return {split: getattr(self, split) for split in SPLITS}
