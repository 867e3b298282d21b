"""The forward and best-path taggers of Shu 2005, chapter 4."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby, islice
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Floats
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import read_json, write_json
from normbench.languages.term_profile import TermProfile
from normbench.tagging.tagger import Tagger, read_tagger
from normbench.terms.extraction.gazetteer import Gazetteer
from normbench.terms.extraction.notes import Mark, Note

ORDERS = (2, 3, 4)

# The tags of words outside spans come first, then one for each type.
_BLANK, _PUNCT, _NUM, _STOP, _OTHER = range(5)
_FIRST_TYPE = 5
_MOST_CHOICES = 50_000
# The thesis found its smoothing constants by trial, and does not print them. These were the best
# for its taggers on the development part of MACCROBAT.
_UNSEEN_WORD, _LISTED_WORD, _UNSEEN_SEQUENCE = 1e-5, 3e-5, 1e-4


@dataclass(frozen=True)
class Counts:
    order: int
    types: list[str]
    words: dict[str, list[int]]
    """How often each word, or word and part of speech, has each tag."""
    sequences: list[list[int]]
    """`order` tags, and how often they follow each other."""
    listed_as: dict[str, list[str]]
    """For each type, the groups of the terminology that stand for it."""


class NgramFinder:
    def __init__(
        self,
        counts: Counts,
        best_path: bool,
        profile: TermProfile,
        gazetteer: Gazetteer | None,
        pos: Tagger | None,
    ) -> None:
        self._counts, self._best_path = counts, best_path
        self._stop_words = profile.function_words
        self._gazetteer, self._pos = gazetteer, pos
        self._tables: dict[tuple[int, ...], Floats] = {}

    @classmethod
    def train(
        cls,
        notes: Sequence[Note],
        order: int,
        best_path: bool,
        profile: TermProfile,
        gazetteer: Gazetteer | None,
        pos: Tagger | None,
    ) -> Self:
        types = sorted({mark.type for note in notes for mark in note.marks})
        if (len(types) + 1) ** order > _MOST_CHOICES:
            raise NormbenchError(
                f"{len(types)} types are too many for order {order}. Choose fewer with --types, "
                "or a lower --order."
            )
        counts = Counts(order, types, {}, [], _groups_of_types(notes, gazetteer))
        finder = cls(counts, best_path, profile, gazetteer, pos)
        sequences = Counter[tuple[int, ...]]()
        for note in notes:
            tags = [list(map(finder._plain_tag, words)) for words in note.words]
            for sentence, start, end, kind, *_ in note.marks:
                tags[sentence][start:end] = [_FIRST_TYPE + types.index(kind)] * (end - start)
            flat = list(chain.from_iterable(tags))
            for seen, tag in zip(finder._observations(note), flat, strict=True):
                counts.words.setdefault(seen, [0] * (_FIRST_TYPE + len(types)))[tag] += 1
            padded = [_BLANK] * (order - 1) + flat
            sequences.update(tuple(padded[at : at + order]) for at in range(len(flat)))
        counts.sequences.extend([*tags, count] for tags, count in sequences.items())
        return finder

    def find(self, note: Note) -> list[Mark]:
        """Words in a row that have one type are one span."""
        words = list(chain.from_iterable(note.words))
        plain = [_BLANK] * (self._counts.order - 1) + list(map(self._plain_tag, words))
        scores = (
            self._transitions(tuple(plain[at : at + self._counts.order]))
            + self._emissions(seen, words[at], plain[at + self._counts.order - 1])
            for at, seen in enumerate(self._observations(note))
        )
        choices = iter((_best_path if self._best_path else _forward)(scores, self._counts.order))
        marks = []
        for number, sentence in enumerate(note.words):
            end = 0
            for choice, run in groupby(list(islice(choices, len(sentence)))):
                start, end = end, end + len(list(run))
                if choice:
                    marks.append(Mark(number, start, end, self._counts.types[choice - 1]))
        return marks

    def write(self, folder: Path) -> None:
        write_json(folder / "counts.json", vars(self._counts))
        if self._pos:
            self._pos.save(folder / "pos")

    @classmethod
    def read(
        cls, folder: Path, best_path: bool, profile: TermProfile, gazetteer: Gazetteer | None
    ) -> Self:
        pos = read_tagger(folder / "pos") if (folder / "pos").is_dir() else None
        return cls(Counts(**read_json(folder / "counts.json")), best_path, profile, gazetteer, pos)

    def _plain_tag(self, word: str) -> int:
        if not any(map(str.isalpha, word)):
            return _NUM if any(map(str.isdigit, word)) else _PUNCT
        return _STOP if word.lower() in self._stop_words else _OTHER

    def _observations(self, note: Note) -> list[str]:
        sentences = [[word.lower() for word in words] for words in note.words]
        words = chain.from_iterable(sentences)
        if not self._pos:
            return list(words)
        tags = chain.from_iterable(self._pos.tag(sentences))
        return [f"{word} {tag}" for word, tag in zip(words, tags, strict=True)]

    @cached_property
    def _totals(self) -> Floats:
        return np.asarray(np.maximum(np.sum(list(self._counts.words.values()), axis=0), 1.0))

    def _choices(self, plain: int) -> list[int]:
        return [plain, *range(_FIRST_TYPE, len(self._totals))]

    def _emissions(self, seen: str, word: str, plain: int) -> Floats:
        """Equations 4.5 and 4.8: the training corpus counts most, then the lexicon."""
        choices = self._choices(plain)
        chances = np.full(len(choices), _UNSEEN_WORD)
        if self._gazetteer and plain == _OTHER and (groups := self._gazetteer.counts(word)):
            listed_as = self._counts.listed_as
            listed = [
                any(group in groups for group in listed_as[kind]) for kind in self._counts.types
            ]
            chances[["" in groups, *listed]] = _LISTED_WORD
        if counts := self._counts.words.get(seen):
            known = (counts / self._totals)[choices]
            chances = np.where(known > 0, known, chances)
        return np.asarray(np.log(chances))

    @cached_property
    def _log_transitions(self) -> Floats:
        """Equations 4.6 and 4.11."""
        counts = np.zeros((len(self._totals),) * self._counts.order)
        for *tags, count in self._counts.sequences:
            counts[tuple(tags)] = count
        shares = counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1)
        return np.asarray(np.log(np.where(counts > 0, shares, _UNSEEN_SEQUENCE)))

    def _transitions(self, plain: tuple[int, ...]) -> Floats:
        """An axis for each of the last few words, along which its choices of tag lie."""
        if plain not in self._tables:
            self._tables[plain] = self._log_transitions[np.ix_(*map(self._choices, plain))]
        return self._tables[plain]


def _forward(scores: Iterator[Floats], order: int) -> list[int]:
    choices = [0] * (order - 1)
    for table in scores:
        choices.append(int(table[tuple(choices[1 - order :])].argmax()))
    return choices[order - 1 :]


def _best_path(scores: Iterator[Floats], order: int) -> list[int]:
    best, pointers = np.zeros(()), list[Floats]()
    for table in scores:
        if not pointers:
            best = np.full(table.shape[1:], -np.inf)
            best[(0,) * (order - 1)] = 0
        reached = best[..., None] + table
        pointers.append(reached.argmax(axis=0).astype(np.uint8))
        best = reached.max(axis=0)
    if not pointers:
        return []
    path = [int(choice) for choice in reversed(np.unravel_index(best.argmax(), best.shape))]
    for pointer in reversed(pointers):
        path.append(int(pointer[tuple(path[:-order:-1])]))
    return path[::-1][order - 1 :]


def _groups_of_types(notes: Sequence[Note], gazetteer: Gazetteer | None) -> dict[str, list[str]]:
    """The notes need not name their types as the terminology does, so their spans decide."""
    votes = {mark.type: Counter[str]() for note in notes for mark in note.marks}
    for note in notes:
        for mark in note.marks:
            for listed in gazetteer.names(note.words_of(mark)) if gazetteer else ():
                votes[mark.type].update(filter(None, listed.group.split("+")))
    return {kind: [group for group, _ in own.most_common(1)] for kind, own in votes.items()}
