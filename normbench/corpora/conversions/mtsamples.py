"""MTSamples, with 60% of the long forms of Vanderbilt's and Stetson's inventories abbreviated."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from normbench.core.pairs import Sentences
from normbench.corpora.abbreviating import (
    AbbreviatedSentence,
    Abbreviator,
    own_abbreviations,
    read_senses,
)
from normbench.corpora.cache import made_from
from normbench.corpora.conversions import Part
from normbench.corpora.corpus import SPLITS, Corpus
from normbench.corpora.download import remote_files
from normbench.corpora.notes import NOTE_DATASETS

_NOTES = NOTE_DATASETS["mtsamples"]
_SOURCES = "lisavirginia/clinical-abbreviations/sources"
_INVENTORIES = [
    f"{_SOURCES}/4-vanderbilt/vanderbilt_clinic_notes.txt",
    f"{_SOURCES}/4-vanderbilt/vanderbilt_discharge_sums.txt",
    f"{_SOURCES}/6-stetson/sense_distribution_448.txt",
]
_FILES = [_NOTES.pattern, *_INVENTORIES]
# An eighth of the training notes gives as many pairs as a large historical corpus has.
_LAST_DIGIT = {"train": "2", "dev": "1", "test": "0"}


def parts() -> list[Part]:
    return [Part("", split, _FILES) for split in SPLITS]


def read(paths: Sequence[Path], split: str) -> Sentences:
    return [sentence.pairs() for sentence in abbreviated_sentences(split)]


def abbreviated_sentences(split: str) -> Iterator[AbbreviatedSentence]:
    """A split as running text, with the place of each abbreviation."""
    abbreviator = Abbreviator(read_senses(remote_files()[path].fetch() for path in _INVENTORIES))
    for note in _NOTES.notes(split):
        if note.name.endswith(_LAST_DIGIT[split]):
            yield from abbreviator.sentences(note.text, seed=int(note.name))


def completed(corpus: Corpus) -> Corpus:
    """With the notes that the clinical methods learn from, and the rule for scoring."""
    notes = [note.text for note in _NOTES.notes("train")]

    def unjudged(paths: list[Path]) -> list[str]:
        return own_abbreviations(notes, read_senses(paths[1:]))

    words = made_from(_FILES, unjudged, "mtsamples", "unjudged")
    return replace(corpus, notes=notes, expansions=True, unjudged=frozenset(words))
