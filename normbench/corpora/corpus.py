"""A dataset in memory."""

from dataclasses import dataclass
from pathlib import Path

from normbench.core.pairs import Sentences

SPLIT_NAMES = {"train": ["train"], "dev": ["dev", "validation", "valid"], "test": ["test"]}
"""What each split may be called in a user's data."""
SPLITS = tuple(SPLIT_NAMES)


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
