"""The default corrector of single words: a noisy channel, with "it is right" as a rival."""

import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Self

import marisa_trie
import numpy as np
from rapidfuzz.distance import OSA

from normbench.clinical.knowledge import Knowledge
from normbench.clinical.proposals import KEEP, SPELLING, Proposal, log_sum
from normbench.clinical.spelling.candidates import Finder, sound_index
from normbench.clinical.spelling.channel import NATS, accents_gained
from normbench.clinical.spelling.formation import Formation
from normbench.clinical.spelling.vocabulary import CLINICAL, DICTIONARY, LISTED, NAME, USED
from normbench.clinical.spelling.word_parts import WordParts
from normbench.core.arrays import Packed
from normbench.lm.characters import CharacterModel

SHORTEST, LONGEST = 3, 40
HOPELESS = 9.0
"""No context makes up for an option that scores this far below another."""

_RADII = {3: 0.8, 4: 1.0, 5: 1.0, 6: 1.15, 7: 1.3, 8: 1.3}
_LONG_RADIUS, _REAL_WORD_RADIUS = 1.5, 0.6
_ONE_EDIT, _WIDER, _LONG_WORD = 1.0, 0.35, 6
_MARGIN = 0.7
"""A form this much farther off than the nearest hardly ever wins, and is slow to find."""
_SATURATED_LENGTH = 11
_OPTIONS = 8
_REMEMBERED = 100_000
_ENOUGH_NOTES = 100_000
_LETTER_ORDER, _LETTER_SAMPLE = 4, 30_000
_FAR_COMMONER = math.log(20)
_VARIANT_SHARE = 0.02
_UNSEEN = 1e-8
_RARE_PART = math.log(1e-6)

Scores = dict[str, float]
"""The log weight of each option."""


class Weights(NamedTuple):
    """What is added to a log probability, or multiplies one."""

    prior: float = 0.7
    general: float = 0.25
    edits: float = 0.68
    edits_by_length: float = -0.02
    further_edits: float = -0.05
    lost_letter: float = 0.5
    first_letter: float = -2.05
    last_letter: float = -0.5
    inflection: float = -0.4
    same_sound: float = 0.4
    sound_by_length: float = 0.2
    lost_accent: float = -3.0
    unvouched: float = -2.6
    unvouched_by_length: float = 0.15
    well_formed: float = -0.5
    clinical: float = 1.0
    name: float = -1.5
    abbreviation: float = -3.0
    split: float = -4.1
    new_word: float = -8.7
    letters: float = 0.49
    parts: float = -2.6
    parts_where_compounding: float = -0.7
    in_general_text: float = -3.2
    in_notes: float = -7.8
    real_word: float = 0.5
    short_word: float = 0.46


_VERSION_1 = Weights(prior=0.72, general=0.29, further_edits=0.07, same_sound=0.7, clinical=0.0)


def _length(word: str) -> int:
    return min(len(word), _SATURATED_LENGTH) - _LONG_WORD


class Speller:
    def __init__(
        self, knowledge: Knowledge, letters: CharacterModel, sounds: marisa_trie.Trie
    ) -> None:
        self.weights = Weights() if knowledge.needs_evidence else _VERSION_1
        self._knowledge, self._letters, self._sounds = knowledge, letters, sounds
        self._profile, self._vocabulary = knowledge.profile, knowledge.vocabulary
        self._parts = WordParts(self._profile, self._vocabulary)
        self.formation = Formation(self._profile, self._vocabulary)
        self._finder = Finder(self._vocabulary, self._profile)
        self._remembered: dict[str, Scores] = {}
        self._costs: dict[str, dict[str, float]] = {}

    @classmethod
    def build(cls, knowledge: Knowledge) -> Self:
        vocabulary = knowledge.vocabulary
        # The right words that no list holds look most like the other words of notes.
        is_typical = (vocabulary.marks & (CLINICAL | LISTED) > 0) | (vocabulary.counts > 1)
        order = np.lexsort((-vocabulary.priors, vocabulary.marks == 0, ~is_typical))
        sample = [vocabulary.words[number] for number in order[:_LETTER_SAMPLE]]
        letters = CharacterModel.estimate(sample, _LETTER_ORDER)
        return cls(knowledge, letters, sound_index(vocabulary, knowledge.profile))

    def refreshed(self) -> Self:
        """For a vocabulary that has been revised."""
        return type(self)(self._knowledge, self._letters, self._sounds)

    def suggest(self, words: Sequence[str]) -> list[list[tuple[str, float]]]:
        """For each word on its own, the forms that may be meant, itself among them, best first."""
        keys = [self._profile.fold(word) for word in words]
        scores = self.scores(filter(self.doubts, keys))
        proposals = (Proposal.of_scores(SPELLING, scores.get(key, {KEEP: 0.0}), 0) for key in keys)
        return [
            [(form or key, share) for form, share in proposal.options]
            for key, proposal in zip(keys, proposals, strict=True)
        ]

    def doubts(self, word: str) -> bool:
        """A word of the general dictionary is doubted only if plenty of notes never use it."""
        marks = self._vocabulary.mark(word)
        if marks & (LISTED | CLINICAL | USED) or not word.isalpha():
            return False
        if marks and (self._vocabulary.total < _ENOUGH_NOTES or self._vocabulary.count(word)):
            return False
        shortest = SHORTEST + 1 if marks else SHORTEST
        return shortest <= len(word) <= LONGEST and word not in self._knowledge.drugs

    def scores(self, words: Iterable[str]) -> dict[str, Scores]:
        wanted = list(dict.fromkeys(words))
        if len(self._remembered) >= _REMEMBERED:
            self._remembered, self._costs = {}, {}
        known = self._remembered
        if new := [word for word in wanted if word not in known]:
            near = self._near(new)
            known.update(
                zip(new, self._rank(new, near, self._finder.alike(new, self._sounds)), strict=True)
            )
        return {word: known[word] for word in wanted}

    def cost(self, word: str, form: str) -> float:
        """Of the edits from what was typed to what may have been meant."""
        known = self._costs.get(word, {})
        return known[form] if form in known else self._finder.measured([word], [[form]])[0][form]

    def are_forms_of_one_word(self, one: str, other: str) -> bool:
        variants = self._profile.variants
        spellings = {
            old.sub(new, w) for old, new in variants for w in (one, other) if old.search(w)
        }
        return not spellings.isdisjoint((one, other)) or self._parts.is_inflection(one, other)

    def neighbours(self, words: Sequence[str], radius: float) -> list[dict[str, float]]:
        return self._finder.near(words, [radius] * len(words))

    def _near(self, words: Sequence[str]) -> list[dict[str, float]]:
        """A wide search is slow, so it is kept for unheard-of words with no good neighbour."""
        vocabulary = self._vocabulary
        radii = [
            _REAL_WORD_RADIUS if vocabulary.mark(word) else _RADII.get(len(word), _LONG_RADIUS)
            for word in words
        ]
        near = self._finder.near(words, radii, _MARGIN)
        lonely = [
            at
            for at, word in enumerate(words)
            if word not in vocabulary.numbers
            and len(word) >= _LONG_WORD
            and not any(vocabulary.mark(f) and cost <= _ONE_EDIT for f, cost in near[at].items())
        ]
        strays = [words[at] for at in lonely]
        wider = self._finder.near(strays, [radii[at] + _WIDER for at in lonely], _MARGIN)
        for at, forms, far in zip(lonely, wider, self._finder.far(strays), strict=True):
            near[at] = far | forms
        return near

    def _rank(
        self, words: Sequence[str], near: list[dict[str, float]], alike: list[dict[str, float]]
    ) -> Iterator[Scores]:
        letter_costs = self._letters.costs(Packed.of(words)).tolist()
        for word, close, sounding, cost in zip(words, near, alike, letter_costs, strict=True):
            distances = close if self._vocabulary.mark(word) else {**sounding, **close}
            scores = {
                form: self._score(word, form, distance, form in sounding)
                for form, distance in distances.items()
                if not self._is_misspelling_of_rival(form, distances)
            }
            scores.update(self._splits(word))
            keep = self._keep_score(word, cost)
            ranked = sorted(scores.items(), key=lambda option: -option[1])[:_OPTIONS]
            if not ranked or ranked[0][1] < keep - HOPELESS or self.is_right(word):
                ranked = []
            self._costs[word] = {form: distances[form] for form, _ in ranked if form in distances}
            yield {KEEP: keep, **dict(ranked)}

    def _score(self, word: str, form: str, distance: float, sounds_alike: bool) -> float:
        weights, marks = self.weights, self._vocabulary.mark(form)
        length = _length(word)
        return (
            self._commonness(form)
            - (weights.edits + weights.edits_by_length * length) * NATS * distance
            + weights.further_edits * NATS * max(distance - _ONE_EDIT, 0)
            + weights.lost_letter * (len(form) - len(word))
            + weights.inflection * self._parts.is_inflection(word, form)
            + weights.last_letter * (word[-1] != form[-1])
            + weights.abbreviation * self._knowledge.is_mere_abbreviation(form)
            + weights.first_letter * (word[0] != form[0] and not sounds_alike)
            + (weights.same_sound + weights.sound_by_length * length) * sounds_alike
            + weights.lost_accent * (accents_gained(word, form) < 0)
            + self._standing(form, marks)
            + weights.name * (marks == NAME)
        )

    def _standing(self, form: str, marks: int) -> float:
        """What it counts for that a list holds the form, or that none does."""
        weights = self.weights
        if marks:
            return weights.clinical if marks & CLINICAL else 0.0
        if self.formation.explains(form):
            return weights.well_formed
        return weights.unvouched + weights.unvouched_by_length * _length(form)

    def _commonness(self, word: str) -> float:
        """The notes are a small sample, so general text has a say of its own."""
        prior = self._vocabulary.prior(word)
        general = math.log(self._vocabulary.general_probability(word) + _UNSEEN)
        return self.weights.prior * prior + self.weights.general * (general - prior)

    def _is_misspelling_of_rival(self, form: str, rivals: Iterable[str]) -> bool:
        """General text and the notes hold misspellings, which must not be offered as cures."""
        vocabulary = self._vocabulary
        if vocabulary.mark(form):
            return False
        reach, prior = 2 if len(form) > _LONG_WORD else 1, vocabulary.prior(form)
        distances = ((rival, OSA.distance(form, rival, score_cutoff=reach)) for rival in rivals)
        return any(
            0 < edits <= reach and vocabulary.prior(rival) > prior + edits * _FAR_COMMONER
            for rival, edits in distances
        )

    def _splits(self, word: str) -> Iterator[tuple[str, float]]:
        vocabulary, profile = self._vocabulary, self._profile
        stop_words = profile.stop_words | profile.negations
        if vocabulary.mark(word):
            return

        def is_part(part: str) -> bool:
            is_word = vocabulary.mark(part) & (DICTIONARY | CLINICAL | USED) and len(part) > 2
            return part in stop_words or (bool(is_word) and vocabulary.prior(part) > _RARE_PART)

        for at in range(2, len(word) - 1):
            head, tail = word[:at], word[at:]
            if (
                is_part(head)
                and is_part(tail)
                and head not in self._profile.prefixes
                and tail not in self._profile.suffixes
            ):
                if self._profile.language.compounds and stop_words.isdisjoint((head, tail)):
                    continue
                prior = vocabulary.prior(head) + vocabulary.prior(tail)
                yield f"{head} {tail}", self.weights.prior * prior + self.weights.split

    def _keep_score(self, word: str, letter_cost: float) -> float:
        weights, vocabulary = self.weights, self._vocabulary
        if vocabulary.mark(word):
            return self._commonness(word) + weights.real_word
        compounds = self._profile.language.compounds
        parts = weights.parts_where_compounding if compounds else weights.parts
        ways = [
            weights.new_word - weights.letters * letter_cost + self._profile.caution,
            weights.prior * self._parts.score(word) + parts + self._profile.caution,
            weights.prior * self._parts.clipping_score(word),
        ]
        if general := vocabulary.general_probability(word):
            ways.append(weights.prior * math.log(general) + weights.in_general_text)
        if count := vocabulary.count(word):
            share = count / max(vocabulary.total, _ENOUGH_NOTES)
            ways.append(weights.prior * math.log(share) + weights.in_notes)
        # Short unknown words are mostly abbreviations.
        return log_sum(ways) + weights.short_word * max(5 - len(word), 0) ** 2

    def is_right(self, word: str) -> bool:
        """Whether it is another country's spelling, or a form that the morphology accepts."""
        vocabulary = self._vocabulary
        variants = {pattern.sub(new, word) for pattern, new in self._profile.variants} - {word}
        share = vocabulary.general_probability(word) / _VARIANT_SHARE
        is_variant = any(
            share > vocabulary.general_probability(variant)
            for variant in filter(vocabulary.mark, variants)
        )
        return is_variant or self._knowledge.dictionaries.accepts(word)

    def save(self, folder: Path) -> None:
        self._letters.save(folder / "letters.npz")
        (folder / "sounds.marisa").write_bytes(self._sounds.tobytes())

    @classmethod
    def load(cls, folder: Path, knowledge: Knowledge) -> Self:
        sounds = marisa_trie.Trie().frombytes((folder / "sounds.marisa").read_bytes())
        return cls(knowledge, CharacterModel.load(folder / "letters.npz"), sounds)
