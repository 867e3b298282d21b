"""How often the training notes mark a phrase, of the times that they hold it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from normbench.terms.extraction.notes import Note

_LONGEST = 10


class Remembered(NamedTuple):
    start: int
    end: int
    type: str
    marked: int
    seen: int


def phrase_key(words: Sequence[str]) -> str:
    """Capitals count in abbreviations only: AS is a disease, and "As" is "as"."""
    return " ".join(word if word[1:] != word[1:].lower() else word.lower() for word in words)


class PhraseMemory:
    def __init__(self, phrases: Mapping[str, tuple[str, int, int]]) -> None:
        self.phrases = phrases
        """The commonest type of each, and the numbers of notes that mark it and that hold it."""
        self._openings = {
            " ".join(words[:end])
            for words in map(str.split, phrases)
            for end in range(1, len(words) + 1)
        }

    @classmethod
    def of(cls, notes: Sequence[Note]) -> "PhraseMemory":
        types = defaultdict[str, Counter[str]](Counter)
        for note in notes:
            for key, kind in _marked(note).items():
                types[key][kind] += 1
        phrases = {key: (own.most_common(1)[0][0], own.total(), 0) for key, own in types.items()}
        draft, seen = cls(phrases), Counter[str]()
        for note in notes:
            seen.update({key for words in note.words for *_, key in draft._occurrences(words)})
        return cls({key: (kind, count, seen[key]) for key, (kind, count, _) in phrases.items()})

    def recall(self, note: Note, is_own: bool) -> Iterator[list[Remembered]]:
        """For each sentence. A training note must not remember itself, as a new one cannot."""
        own = _marked(note) if is_own else {}
        for words in note.words:
            found = []
            for start, end, key in self._occurrences(words):
                kind, marked, seen = self.phrases[key]
                if marked := marked - (key in own):
                    found.append(Remembered(start, end, kind, marked, seen - is_own))
            yield found

    def _occurrences(self, words: Sequence[str]) -> Iterator[tuple[int, int, str]]:
        folded = phrase_key(words).split(" ")
        for start, key in enumerate(folded):
            end = start + 1
            while key in self._openings:
                if key in self.phrases:
                    yield start, end, key
                if end == len(folded):
                    break
                key, end = f"{key} {folded[end]}", end + 1


def _marked(note: Note) -> dict[str, str]:
    return {
        phrase_key(note.words_of(mark)): mark.type
        for mark in note.marks
        if mark.end - mark.start <= _LONGEST
    }
