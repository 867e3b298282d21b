"""`wong`: the four scores of Wong and Glance (2011), with counts from the notes, not the web."""

import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from normbench.clinical.abbreviations.spotting import Spotter
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.data import ClinicalData
from normbench.clinical.deciding import Decided
from normbench.clinical.lines import Line
from normbench.clinical.notes import Notes
from normbench.clinical.proposals import ABBREVIATION, KEEP, SPELLING, Proposal, Proposals
from normbench.clinical.spelling.candidates import Finder
from normbench.clinical.spelling.speller import LONGEST, SHORTEST
from normbench.review.confidence import wong_confidence
from normbench.review.decisions import WINDOW

_UNRELATED = 0.05
_SUGGESTIONS, _SUGGESTION_RADIUS = 5, 1.2

_Phrase = tuple[str, ...]


class Wong(ClinicalNormaliser):
    name = "wong"

    def study(self, notes: Notes, data: ClinicalData) -> None:
        self._assemble(notes)

    def _assemble(self, notes: Notes) -> None:
        self._notes, self._spotter = notes, Spotter(self.knowledge)
        self._finder = Finder(self.knowledge.vocabulary, self.knowledge.profile)
        self._pages = lru_cache(1 << 16)(self._find_pages)

    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        unknown = list(
            {w.key: None for line in lines for w in line.words if self._is_unknown(w.key)}
        )
        near = self._finder.near(unknown, [_SUGGESTION_RADIUS] * len(unknown))
        suggestions = {
            word: list(filter(self.knowledge.vocabulary.mark, forms))[:_SUGGESTIONS]
            for word, forms in zip(unknown, near, strict=True)
        }
        return [self._judge_line(line, suggestions, decided) for line in lines]

    def heed(self, line: Line, proposals: Proposals, decided: Decided) -> None:
        """Decisions have already counted, as one of the four scores."""

    def _is_unknown(self, key: str) -> bool:
        is_candidate = self.spelling and key.isalpha() and SHORTEST <= len(key) <= LONGEST
        return (
            is_candidate
            and key not in self.knowledge.inventory
            and not self.knowledge.is_licensed(key)
        )

    def _judge_line(
        self, line: Line, suggestions: dict[str, list[str]], decided: Decided
    ) -> Proposals:
        spots = {spot.place: spot for spot in self._spotter.spots(line)}
        proposals = {}
        for place, word in enumerate(line.words):
            kind, forms = SPELLING, suggestions.get(word.key, [])
            if spot := spots.get(place):
                senses = self._spotter.senses(spot.key, spot.is_plural)
                kind, forms = ABBREVIATION, [s.text for s in senses if s.text and not s.needs_cue]
                if spot.is_word or not forms:
                    forms.insert(0, KEEP)
            if place in line.locked or not (self.expand if spot else self.spelling):
                continue
            decisions = self.decider.bearing_on(line, place, decided.get(word.key, ()))
            context = line.context(place, WINDOW)
            chosen = [KEEP if d.replacement == d.original else d.replacement for d in decisions]
            scores = {
                form: self._statistics(line, place, form, context)
                * wong_confidence(decisions, form or word.text, context)
                for form in (*forms, *chosen)
            }
            if scores:
                proposals[place] = Proposal.of(kind, scores, place)
        return proposals

    def _statistics(self, line: Line, place: int, form: str, context: list[str]) -> float:
        """The product of dominance and of paradigmatic and syntagmatic similarity."""
        word = (line.words[place].symbol,)
        phrase = tuple(self.knowledge.reader.symbols(form)) if form else word
        left, right = (
            (line.words[at].symbol if 0 <= at < len(line.words) else ".",)
            for at in (place - 1, place + 1)
        )
        both, before, after, alone = (
            self._pages(part).bit_count()
            for part in (left + phrase + right, left + phrase, phrase + right, word)
        )
        substitutable = (0.8 * both + 0.1 * (before - both) + 0.1 * (after - both) + 1) / (
            alone + 1
        )
        wider = [(other,) for other in context if (other,) not in (left, right)]
        related = (
            sum(self._relatedness(phrase, other) for other in wider) / len(context)
            if wider
            else 1.0
        )
        return self._relatedness(phrase, word) * math.exp(math.log(substitutable) / 10) * related

    def _relatedness(self, one: _Phrase, other: _Phrase) -> float:
        """From the normalised web distance, with a note for a page."""
        first, second = self._pages(one), self._pages(other)
        if not (both := (first & second).bit_count()):
            return _UNRELATED
        fewer, more = sorted((first.bit_count(), second.bit_count()))
        distance = math.log(more / both) / math.log(len(self._notes.stream.offsets) / fewer)
        return max(math.exp(-2 * distance), _UNRELATED)

    def _find_pages(self, phrase: _Phrase) -> int:
        """A bit for each note that holds the phrase."""
        holds = np.zeros(len(self._notes.stream.offsets), bool)
        holds[self._notes.note_of(self._notes.find(phrase))] = True
        return int.from_bytes(np.packbits(holds).tobytes())

    def write(self, folder: Path) -> None:
        super().write(folder)
        self._notes.save(folder / "notes.npz")

    def read(self, folder: Path) -> None:
        super().read(folder)
        self._assemble(Notes.load(folder / "notes.npz"))
