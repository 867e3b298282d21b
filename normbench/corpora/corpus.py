"""A dataset in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, field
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
    clinical: bool = False
    """Whether the clinical methods are compared on it unasked."""
    notes: Sequence[str] = field(default=(), repr=False)
    """Raw text for the clinical methods to learn from."""
    inventories: tuple[Path, ...] = ()
    """Abbreviation inventories that come with a benchmark."""
    expansions: bool = False
    """Whether the changes are expansions, which are right in any number or inflection."""
    unjudged: frozenset[str] = field(default=frozenset(), repr=False)
    """Words that the gold leaves alone, though changing them is no error."""

    @property
    def splits(self) -> dict[str, Sentences]:
        return {split: getattr(self, split) for split in SPLITS}
