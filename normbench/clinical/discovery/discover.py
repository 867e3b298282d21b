"""Ranked expansions for the abbreviations of a corpus, and `tengstrand`, which applies them."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from normbench.clinical.abbreviations.inventory import key_of
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.data import ClinicalData
from normbench.clinical.deciding import Decided
from normbench.clinical.discovery.detection import find_abbreviations
from normbench.clinical.discovery.phrases import PhraseRanker
from normbench.clinical.discovery.word_spaces import SPACES, WordSpaces
from normbench.clinical.lines import Line, LineReader
from normbench.clinical.notes import Notes
from normbench.clinical.proposals import ABBREVIATION, Proposal, Proposals
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.model_folder import read_json, write_json
from normbench.core.tokens import has_letter
from normbench.languages.clinical_profile import Profile

log = logging.getLogger(__name__)

METHODS = ("phrases", *SPACES)


class Expansion(NamedTuple):
    abbreviation: str
    sense: str
    score: float
    """From 0 to 1. An abbreviation's scores add up to 1 at most."""


def discover(
    texts: Sequence[str],
    profile: Profile,
    abbreviations: Sequence[str] = (),
    method: str = "phrases",
    limit: int = 10,
    least: int = 3,
) -> list[Expansion]:
    """For the given abbreviations, or else for those that occur at least `least` times."""
    if method not in METHODS:
        raise unknown_name("discovery method", method, METHODS)
    if not all(map(has_letter, abbreviations)):
        raise NormbenchError("An abbreviation must hold a letter. Check those that you named.")
    log.info("Reading the notes")
    wanted = {
        key_of(short): short for short in abbreviations or find_abbreviations(texts, profile, least)
    }
    reader = LineReader(profile, wanted)
    notes = Notes.of(map(reader.symbols, texts))
    ranker = (
        PhraseRanker(notes, texts, profile) if method == "phrases" else WordSpaces(notes, method)
    )
    found = []
    for number, (key, short) in enumerate(wanted.items()):
        log.info("Ranking expansions", extra={"share": number / len(wanted)})
        found += [Expansion(short, *option) for option in ranker.expansions(key, limit)]
    return found


class Tengstrand(ClinicalNormaliser):
    """Expands each abbreviation of the notes to what the summed word spaces rank first."""

    name = "tengstrand"

    def study(self, notes: Notes, data: ClinicalData) -> None:
        self._expansions: dict[str, dict[str, float]] = {}
        if not data.notes:
            raise NormbenchError(
                "The method 'tengstrand' learns from notes. Give some with --corpus."
            )
        for short, sense, score in discover(data.notes, self.knowledge.profile, method="ri+rp"):
            self._expansions.setdefault(key_of(short), {})[sense] = score

    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        return [
            {
                place: Proposal.of(ABBREVIATION, self._expansions[word.key], place)
                for place, word in enumerate(line.words)
                if self.expand and word.key in self._expansions
            }
            for line in lines
        ]

    def write(self, folder: Path) -> None:
        super().write(folder)
        write_json(folder / "expansions.json", self._expansions)

    def read(self, folder: Path) -> None:
        super().read(folder)
        self._expansions = read_json(folder / "expansions.json")
