"""Transformation rules, and text laid out so that one rule meets all of it at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Floats, Ints
from normbench.core.model_folder import read_json, write_json
from normbench.tagging.features import fold
from normbench.tagging.generation import BOUNDARY, Generation
from normbench.tagging.templates import GENERATION, PROPERTIES, REACH, Rule

ABSENT = -1

_RULES, _COUNTS = "rules.txt", "generation.json"
_HEADING = """\
Applied in order, each to the whole text at once. Offsets count from the token, "" is the edge of
the sentence, and words are compared in lower case. After # stands the net gain in training.
"""


class Text:
    """Sentences end to end with boundaries between them, as a column of numbers a property."""

    def __init__(
        self,
        sentences: Sequence[Sequence[str]],
        tags: Sequence[Sequence[str]],
        generation: Generation,
    ) -> None:
        words = _padded(sentences)
        self._lengths = [len(sentence) for sentence in sentences]
        self.places = np.flatnonzero(_padded([["x"] * length for length in self._lengths]))
        """Of the tokens."""
        self.numbers = {
            "tag": {tag: number for number, tag in enumerate(generation.tags)},
            "seen": {"unseen": 0, "seen": 1},
        }
        self.tags = self.number("tag", _padded(tags))
        self.columns = {"tag": self.tags}
        distinct = {word: number for number, word in enumerate(dict.fromkeys(words))}
        types = np.array([distinct[word] for word in words])
        for name, describe in PROPERTIES.items():
            self.columns[name] = self.number(name, list(map(describe, distinct)))[types]
        emissions, seen = generation.emissions(list(map(fold, distinct)))
        self.emissions, self.columns["seen"] = emissions[types], seen[types]
        self._transitions = generation.transitions

    def number(self, name: str, values: Sequence[str | None]) -> Ints:
        known = self.numbers.setdefault(name, {})
        numbers = (
            ABSENT if value is None else known.setdefault(value, len(known)) for value in values
        )
        return np.fromiter(numbers, np.int32, len(values))

    def generation_gains(self, places: Ints) -> Floats:
        """For each place and tag, how far that tag would raise the log probability."""
        other = len(self._transitions) - 1
        last, own, following = (np.minimum(self.tags[places + at], other) for at in (-1, 0, 1))
        scores = self._transitions[last] + self.emissions[places] + self._transitions.T[following]
        gains: Floats = scores - scores[np.arange(len(places)), own][:, None]
        return gains

    def matches(self, rule: Rule) -> Ints:
        places = np.flatnonzero(self.tags == self.numbers["tag"][rule.old])
        for (name, offset), value in zip(rule.template.slots, rule.values, strict=True):
            if value not in self.numbers[name]:
                return places[:0]
            places = places[self.columns[name][places + offset] == self.numbers[name][value]]
        if rule.template == GENERATION:
            return places[self.generation_gains(places)[:, self.numbers["tag"][rule.new]] > 0]
        return places

    def tagged(self) -> list[list[str]]:
        names = list(self.numbers["tag"])
        tags = (names[number] for number in self.tags[self.places].tolist())
        return [list(islice(tags, length)) for length in self._lengths]


def _padded(sentences: Sequence[Sequence[str]]) -> list[str]:
    gap = [BOUNDARY] * REACH
    return [*gap, *(item for sentence in sentences for item in (*sentence, *gap))]


@dataclass(frozen=True)
class RuleList:
    rules: Sequence[Rule]
    generation: Generation

    def apply(
        self, sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[str]]
    ) -> list[list[str]]:
        text = Text(sentences, tags, self.generation)
        for rule in self.rules:
            text.tags[text.matches(rule)] = text.numbers["tag"][rule.new]
        return text.tagged()

    def write(self, folder: Path) -> None:
        lines = "".join(f"{rule}\n" for rule in self.rules)
        (folder / _RULES).write_bytes(f"{_HEADING}\n{lines}".encode())
        counts = {name: getattr(self.generation, name) for name in ("tags", "words", "next_tags")}
        write_json(folder / _COUNTS, counts)

    @classmethod
    def read(cls, folder: Path) -> Self:
        _, _, lines = (folder / _RULES).read_bytes().decode().partition("\n\n")
        rules = [Rule.parse(line) for line in lines.split("\n") if line]
        return cls(rules, Generation(**read_json(folder / _COUNTS)))
