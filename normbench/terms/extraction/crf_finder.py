"""The default: a CRF finds the spans, and a second model names their types.

Apart, they take no longer for forty types than for one, and types that are hard to tell from each
other do not share out the evidence that there is a span at all.
"""

from collections.abc import Iterator, Sequence
from math import log10
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.model_folder import read_json, write_json
from normbench.languages.language import Language
from normbench.languages.term_profile import TermProfile
from normbench.languages.word_sources import wordfreq_probabilities
from normbench.tagging.crf import Crf
from normbench.terms.extraction.chances import span_chances
from normbench.terms.extraction.choosing import choose
from normbench.terms.extraction.features import Describer, places
from normbench.terms.extraction.gazetteer import Gazetteer
from normbench.terms.extraction.memory import PhraseMemory
from normbench.terms.extraction.notes import Mark, Note
from normbench.terms.words import WordForms

_PENALTY = 2.0
_ITERATIONS = 80
# A handful of notes has too little to say to outweigh the whole penalty.
_SPANS_FOR_FULL_PENALTY = 3000
_LEAST_ZIPF = 2

_Rows = list[list[str]]


class CrfFinder:
    def __init__(self, describer: Describer, spans: Crf, types: Crf) -> None:
        self._describer, self._spans, self._types = describer, spans, types
        tags = list(spans.tags)
        self._tags = np.array([tags.index(tag) if tag in tags else -1 for tag in "BIES"])

    @classmethod
    def train(
        cls,
        notes: Sequence[Note],
        language: Language,
        profile: TermProfile,
        gazetteer: Gazetteer | None,
    ) -> Self:
        probabilities = wordfreq_probabilities(language)
        zipfs = ((word, int(log10(share) + 9)) for word, share in probabilities.items())
        commonness = {word: zipf for word, zipf in zipfs if zipf >= _LEAST_ZIPF}
        describer = Describer(WordForms(profile), gazetteer, PhraseMemory.of(notes), commonness)
        typed: list[tuple[_Rows, list[str]]] = []

        def examples() -> Iterator[tuple[_Rows, list[str]]]:
            for note in notes:
                rows = list(describer.describe(note, is_own=True))
                tags = [["O"] * len(words) for words in note.words]
                for mark in note.marks:
                    tags[mark.sentence][mark.start : mark.end] = places(mark.end - mark.start)
                    typed.append(([_of_span(rows, mark)], [mark.type]))
                yield from zip(rows, tags, strict=True)

        share = min(sum(len(note.marks) for note in notes) / _SPANS_FOR_FULL_PENALTY, 1)
        settings = (0.0, _PENALTY * share**0.5), _ITERATIONS
        spans = Crf.train(examples(), "Learning where spans begin and end", *settings)
        return cls(describer, spans, Crf.train(typed, "Learning their types", *settings))

    def find(self, note: Note) -> list[Mark]:
        chances, rows = {}, list(self._describer.describe(note))
        for number, own in enumerate(rows):
            found = span_chances(self._spans.scores(own), self._spans.transitions, self._tags)
            chances.update({Mark(number, start, end): chance for start, end, chance in found})
        marks = choose(note, chances)
        best = self._types.scores([_of_span(rows, mark) for mark in marks]).argmax(axis=1)
        return [
            mark._replace(type=self._types.tags[tag]) for mark, tag in zip(marks, best, strict=True)
        ]

    def write(self, folder: Path) -> None:
        self._spans.write(folder / "spans")
        self._types.write(folder / "types")
        write_json(folder / "phrases.json", self._describer.memory.phrases)
        # Stored, so that the features outlive a new release of the frequency lists.
        write_json(folder / "commonness.json", self._describer.commonness)

    @classmethod
    def read(cls, folder: Path, profile: TermProfile, gazetteer: Gazetteer | None) -> Self:
        commonness = read_json(folder / "commonness.json")
        memory = PhraseMemory(read_json(folder / "phrases.json"))
        describer = Describer(WordForms(profile), gazetteer, memory, commonness)
        return cls(describer, Crf.read(folder / "spans"), Crf.read(folder / "types"))


def _of_span(rows: Sequence[_Rows], mark: Mark) -> list[str]:
    own = rows[mark.sentence][mark.start : mark.end]
    of_any_word = dict.fromkeys(feature for row in own for feature in row)
    return [*of_any_word, *(f"last {feature}" for feature in own[-1])]
