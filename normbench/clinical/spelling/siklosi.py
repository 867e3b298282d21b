"""`siklosi-word` and `siklosi-context`: the two correctors of Siklósi, Novák and Prószéky."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from rapidfuzz.distance import OSA

from normbench.clinical.base import ClinicalNormaliser
from normbench.clinical.data import ClinicalData
from normbench.clinical.deciding import Decided
from normbench.clinical.lines import BOUNDARY, Line
from normbench.clinical.notes import Notes, load_language_model
from normbench.clinical.proposals import KEEP, SPELLING, Proposal, Proposals
from normbench.clinical.spelling.candidates import Finder
from normbench.clinical.spelling.speller import LONGEST, SHORTEST
from normbench.core.model_folder import read_json, write_json

_CANDIDATES = 20
_ONE_EDIT, _LISTED_CONFUSION = 1.0, 0.6
_VALID_BY_FREQUENCY = 5
_DOMAIN, _GENERAL, _LICENSED, _CONFUSION = 1.0, 0.4, 1.0, 1.0
_ORIGINAL, _LICENSED_ORIGINAL = 1.3, 1.0
_TRANSLATION_WEIGHT, _MODEL_WEIGHT = 8.0, 0.4
_BEAM = 8

_Path: TypeAlias = "tuple[int, str, _Path] | None"
"""The last change of a hypothesis, as a place and a form, and those before it."""


class WordBased(ClinicalNormaliser):
    """Ranks the forms one edit away by a weighted sum of frequencies and judgements."""

    name = "siklosi-word"

    def study(self, notes: Notes, data: ClinicalData) -> None:
        self._finder = Finder(self.knowledge.vocabulary, self.knowledge.profile)

    def read(self, folder: Path) -> None:
        super().read(folder)
        self._finder = Finder(self.knowledge.vocabulary, self.knowledge.profile)

    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        ranked = self._suggestions(lines)
        return [
            {
                place: Proposal.of(SPELLING, ranked[word.key], place)
                for place, word in enumerate(line.words)
                if word.key in ranked and next(iter(ranked[word.key])) != KEEP
            }
            for line in lines
        ]

    def _suggestions(self, lines: Sequence[Line]) -> dict[str, dict[str, float]]:
        """The best forms of each word that is no stop word or abbreviation, best first."""
        keys = {word.key: None for line in lines for word in line.words}
        words = list(filter(self._is_checked, keys)) if self.spelling else []
        ranked = {}
        for word, near in zip(
            words, self._finder.near(words, [_ONE_EDIT] * len(words)), strict=True
        ):
            is_licensed = self.knowledge.is_licensed(word)
            scores = {KEEP: self._score(word) + _ORIGINAL + _LICENSED_ORIGINAL * is_licensed}
            for form, distance in near.items():
                if distance <= _LISTED_CONFUSION or OSA.distance(word, form) == 1:
                    scores[form] = self._score(form) + _CONFUSION * (1.1 - distance)
            scores.update(self._splits(word))
            best = sorted(scores.items(), key=lambda option: -option[1])[:_CANDIDATES]
            ranked[word] = dict(best)
        return ranked

    def _is_checked(self, key: str) -> bool:
        is_word = key.isalpha() and SHORTEST <= len(key) <= LONGEST
        return (
            is_word
            and key not in self.knowledge.profile.stop_words
            and not self.knowledge.is_abbreviation(key)
        )

    def _score(self, form: str) -> float:
        """Frequencies count by their logarithms, scaled to lie between 0 and 1."""
        vocabulary = self.knowledge.vocabulary
        count, is_licensed = vocabulary.count(form), bool(vocabulary.mark(form))
        domain = math.log1p(count) / math.log(vocabulary.total + 2)
        general = math.log1p(1e9 * vocabulary.general_probability(form)) / math.log(1e9)
        is_valid = is_licensed or count >= _VALID_BY_FREQUENCY
        return _DOMAIN * domain * is_valid + _GENERAL * general + _LICENSED * is_valid

    def _splits(self, word: str) -> dict[str, float]:
        return {}


class ContextAware(WordBased):
    """Decodes a line over the word-based suggestions, with a trigram model of the notes."""

    name = "siklosi-context"

    def study(self, notes: Notes, data: ClinicalData) -> None:
        super().study(notes, data)
        self._model, self._variants = notes.language_model(), self._commonest_variants(data.notes)

    def _commonest_variants(self, notes: Sequence[str]) -> dict[str, str]:
        """For each abbreviation, how the notes most often write it or another of the same sense."""
        knowledge = self.knowledge
        concepts = {
            key: senses[0].text.lower() if len(senses) == 1 else key
            for key, senses in knowledge.inventory.items()
            if key not in knowledge.also_words
        }
        written: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for note in notes:
            for line in self._read(note):
                for place, word in enumerate(line.words):
                    if word.key in concepts and place not in line.locked:
                        written[concepts[word.key]][knowledge.profile.fold(word.text)] += 1
        return {key: written[c].most_common(1)[0][0] for key, c in concepts.items() if c in written}

    def _splits(self, word: str) -> dict[str, float]:
        halves = ((word[:at], word[at:]) for at in range(2, len(word) - 1))
        return {
            f"{head} {tail}": math.sqrt(self._score(head) * self._score(tail)) + _CONFUSION / 4
            for head, tail in halves
            if self.knowledge.vocabulary.mark(head) and self.knowledge.vocabulary.mark(tail)
        }

    def judge(self, lines: Sequence[Line], decided: Decided) -> list[Proposals]:
        ranked = self._suggestions(lines)
        return [self._decode(line, ranked) | self._unified(line) for line in lines]

    def _unified(self, line: Line) -> Proposals:
        proposals = {}
        for place, word in enumerate(line.words if self.spelling else ()):
            form = self._variants.get(word.key)
            if form and form != self.knowledge.profile.fold(word.text) and len(word.key) > 1:
                if "." in form and line.key(place + 1) != ".":
                    form += "."
                proposals[place] = Proposal(SPELLING, [(form, 1.0)], 1.0, place)
        return proposals

    def _decode(self, line: Line, ranked: dict[str, dict[str, float]]) -> Proposals:
        """A monotone beam search. Hypotheses that end in the same two words are merged."""
        score = self._model.log_probability if self._model else lambda _: 0.0
        beam: dict[str, tuple[float, _Path]] = {BOUNDARY: (0.0, None)}
        for place, word in enumerate(line.words):
            options = ranked.get(word.key) if place not in line.locked else None
            shares = Proposal.of(SPELLING, options or {KEEP: 1.0}, place).options
            following: dict[str, tuple[float, _Path]] = {}
            for history, (total, path) in beam.items():
                base = score(history)
                for form, share in shares:
                    words = f"{history} {form or word.symbol}"
                    new = total + _TRANSLATION_WEIGHT * math.log(share)
                    new += _MODEL_WEIGHT * (score(words) - base)
                    state = " ".join(words.split()[-2:])
                    if state not in following or new > following[state][0]:
                        following[state] = new, ((place, form, path) if form else path)
            beam = dict(sorted(following.items(), key=lambda item: -item[1][0])[:_BEAM])
        proposals, path = {}, next(iter(beam.values()))[1]
        while path:
            place, form, path = path
            proposal = Proposal.of(SPELLING, ranked[line.key(place)], place)
            options_in_order = sorted(proposal.options, key=lambda option: option[0] != form)
            proposals[place] = Proposal(SPELLING, options_in_order, options_in_order[0][1], place)
        return proposals

    def write(self, folder: Path) -> None:
        super().write(folder)
        write_json(folder / "variants.json", self._variants)
        if self._model:
            self._model.save(folder)

    def read(self, folder: Path) -> None:
        super().read(folder)
        self._variants, self._model = (
            read_json(folder / "variants.json"),
            load_language_model(folder),
        )
