"""`clinical`, the default method for notes."""

import logging
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from normbench.clinical.abbreviations.chooser import Chooser
from normbench.clinical.abbreviations.expander import Expander, count_long_forms
from normbench.clinical.abbreviations.long_forms import LongForms
from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.data import ClinicalData
from normbench.clinical.deciding import Decided
from normbench.clinical.lines import Line
from normbench.clinical.notes import Notes, load_language_model
from normbench.clinical.proposals import KEEP, Proposals
from normbench.clinical.shorthand import Shorthand
from normbench.clinical.spelling.evidence import Evidence
from normbench.clinical.spelling.habits import sort_frequent_words
from normbench.clinical.spelling.in_context import Corrector
from normbench.clinical.spelling.speller import Speller
from normbench.core.model_folder import read_json, write_json

log = logging.getLogger(__name__)


class Cleaner(ClinicalNormaliser):
    name = "clinical"
    speller: Speller

    def __init__(
        self,
        spelling: bool = True,
        expand: bool = True,
        certainty: float = 0.4,
        decisions: bool = False,
        usage: str | None = None,
    ) -> None:
        super().__init__(spelling, expand, certainty, decisions, usage)

    def study(self, notes: Notes, data: ClinicalData) -> None:
        knowledge = self.knowledge
        if data.notes:
            log.info("Looking for the notes' own misspellings")
        speller = Speller.build(knowledge)
        self.habits, used = sort_frequent_words(notes, knowledge, speller)
        notes = notes.rewritten(self.habits)
        knowledge.vocabulary = knowledge.vocabulary.revised(notes.word_counts(), used)
        self.speller = speller.refreshed()
        if data.notes:
            log.info("Learning the contexts of words and long forms")
        self._model, self._forms = notes.language_model(), count_long_forms(notes, knowledge)
        self._assemble()

    def _assemble(self) -> None:
        self.corrector = Corrector(self.knowledge, self.speller, self.habits, self._model)
        expander = Expander(self.knowledge, self._forms, self._model)
        self._expander: Chooser | Expander = expander
        if self.knowledge.needs_evidence:
            self._expander = Chooser(self.knowledge, expander)
        self.evidence_of_slips = Evidence(self.knowledge, self.speller)
        self._shorthand = Shorthand(self.knowledge)

    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        results = self._corrections(lines) if self.spelling else [{} for _ in lines]
        if self.expand:
            results = list(map(self._with_expansions, lines, results))
        return results

    def _corrections(self, lines: Sequence[Line]) -> list[Proposals]:
        guessed = self.corrector.propose(lines)
        if not self.knowledge.needs_evidence:
            return guessed
        firsts = [number for number, line in enumerate(lines) if line.start == 0]
        sifted: list[Proposals] = []
        for first, stop in pairwise([*firsts, len(lines)]):
            sifted += self.evidence_of_slips.sift(lines[first:stop], guessed[first:stop])
        return [
            proposals | self._shorthand.spellings(line)
            for line, proposals in zip(lines, sifted, strict=True)
        ]

    def _with_expansions(self, line: Line, corrections: Proposals) -> Proposals:
        sure = {
            place: proposal
            for place, proposal in corrections.items()
            if proposal.options[0][0] != KEEP and not proposal.is_doubtful
        }
        for place, proposal in sure.items():
            line.words[place] = line.words[place]._replace(symbol=proposal.options[0][0])
        expansions = self._expander.propose(line)
        if self.knowledge.needs_evidence:
            expansions |= self._shorthand.expansions(line)
        return corrections | expansions | sure

    def senses(self, text: str, spans: Sequence[tuple[int, int]]) -> list[list[tuple[str, float]]]:
        """The senses, likeliest first, of spans that are known to be abbreviations.

        This changes no text, so no threshold or safety rule applies.

        Args:
            text: The note.
            spans: The start and end of each abbreviation in it.
        """
        self._require_fitted()
        found: dict[int, list[tuple[str, float]]] = {}
        for line in self._read(text):
            starts = {start for start, _ in spans}
            places = [at for at, word in enumerate(line.words) if word.start in starts]
            for place, proposal in self._expander.senses_at(line, places).items() if places else ():
                found[line.words[place].start] = [o for o in proposal.options if o[0] != KEEP]
        return [found.get(start, []) for start, _ in spans]

    def write(self, folder: Path) -> None:
        super().write(folder)
        self.speller.save(folder)
        self._forms.save(folder / "long_forms.npz")
        write_json(folder / "habits.json", self.habits)
        if self._model:
            self._model.save(folder)

    def read(self, folder: Path) -> None:
        super().read(folder)
        self.speller = Speller.load(folder, self.knowledge)
        self._forms = LongForms.load(folder / "long_forms.npz")
        self.habits, self._model = read_json(folder / "habits.json"), load_language_model(folder)
        self._assemble()
