"""How a search is set up, and what it finds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from normbench.core.errors import NormbenchError, unknown_name
from normbench.terms.concepts import Concept

METHODS = ("ranked", "thesis")


@dataclass(frozen=True)
class Search:
    method: str = "ranked"
    strict: bool = False
    """Only names that cover every word of the phrase."""
    spelling: bool = True
    types: tuple[str, ...] = ()
    """Only concepts of one of these semantic types."""
    top: int = 5
    min_fit: float = 0.55
    """How well a name must fit, from 0 to 1, to be offered as an approximate match."""

    def __post_init__(self) -> None:
        types = (self.types,) if isinstance(self.types, str) else tuple(self.types)
        object.__setattr__(self, "types", types)
        if self.method not in METHODS:
            raise unknown_name("coding method", self.method, METHODS)
        if self.top < 1:
            raise NormbenchError(f"--top is {self.top}. Ask for at least one candidate.")
        if not 0 <= self.min_fit <= 1:
            raise NormbenchError(f"--min-fit is {self.min_fit}. Give a number from 0 to 1.")


class Hit(NamedTuple):
    concept: int
    score: float
    stage: str
    searched: str


@dataclass(frozen=True)
class Match:
    concept: Concept
    score: float
    stage: str
    """id, shortcut, exact, example, definition, abbreviation, normalised, spelling,
    composite or approximate."""
    searched: str
    """The phrase as that stage looked it up: expanded, corrected, or one part of it."""

    def to_dict(self, full: bool = False) -> dict[str, Any]:
        found = {"score": round(self.score, 4), "stage": self.stage, "searched": self.searched}
        return self.concept.to_dict(full) | found


@dataclass(frozen=True)
class Coding:
    phrase: str
    candidates: tuple[Match, ...]
    """Best first; none if there is no match."""

    @property
    def chosen(self) -> tuple[Match, ...]:
        """The first candidate, or one for each part of a composite mention."""
        parts = tuple(match for match in self.candidates if match.stage == "composite")
        return parts if parts and parts[0] is self.candidates[0] else self.candidates[:1]

    @property
    def id(self) -> str:
        """Of the chosen candidates; empty for no match."""
        return "|".join(match.concept.id for match in self.chosen)

    def to_dict(self, full: bool = False) -> dict[str, Any]:
        return {
            "phrase": self.phrase,
            "candidates": [match.to_dict(full) for match in self.candidates],
        }
