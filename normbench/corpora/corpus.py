"""A dataset in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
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
    origins: tuple[str, str] | None = None
    """If it was put together from named data: what is trained on, and what is tested on."""
    is_in_matrix: bool = False

    @property
    def trained_on(self) -> str:
        return self.origins[0] if self.origins else self.name

    @property
    def tested_on(self) -> str:
        return self.origins[1] if self.origins else self.name

    @property
    def is_off_diagonal(self) -> bool:
        return self.is_in_matrix and self.trained_on != self.tested_on

    @property
    def splits(self) -> dict[str, Sentences]:
        return {split: getattr(self, split) for split in SPLITS}

    def tested_with(self, other: "Corpus") -> "Corpus":
        """What this corpus gives to learn from, with the test split of `other` and its scoring."""
        return replace(
            self,
            name=self.name if other is self else f"{self.name} → {other.name}",
            test=other.test,
            note=other.note,
            expansions=other.expansions,
            unjudged=other.unjudged,
            origins=(self.name, other.name),
        )
