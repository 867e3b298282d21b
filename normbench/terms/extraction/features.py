"""What the CRF knows of each token."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from math import log
from typing import NamedTuple

from normbench.terms.extraction.gazetteer import Gazetteer
from normbench.terms.extraction.memory import PhraseMemory, Remembered
from normbench.terms.extraction.notes import Note
from normbench.terms.extraction.tokens import tokenise
from normbench.terms.words import WordForms


class _Word(NamedTuple):
    stem: str
    shape: str
    own: list[str]
    as_neighbour: dict[int, list[str]]


_OFFSETS = (-2, -1, 1, 2)
_EDGE = _Word("<>", "<>", [], {offset: [f"{offset}edge"] for offset in _OFFSETS})


def shape_of(word: str) -> str:
    return re.sub(r"(.)\1+", r"\1\1", "".join(map(_class_of, word)))[:8]


def _class_of(char: str) -> str:
    if char.isupper():
        return "A"
    if char.isalpha():
        return "a"
    return "0" if char.isdigit() else char


def places(length: int) -> str:
    """Begin, inside and end, or single."""
    return "S" if length == 1 else "B" + "I" * (length - 2) + "E"


class Describer:
    def __init__(
        self,
        forms: WordForms,
        gazetteer: Gazetteer | None,
        memory: PhraseMemory,
        commonness: Mapping[str, int],
    ) -> None:
        self._forms, self._gazetteer, self.memory = forms, gazetteer, memory
        self.commonness = commonness
        self._word = lru_cache(1 << 16)(self._describe_word)
        self._long_form = lru_cache(1 << 12)(self._describe_long_form)

    def describe(self, note: Note, is_own: bool = False) -> Iterator[list[list[str]]]:
        """For each sentence, the features of each token."""
        remembered = self.memory.recall(note, is_own)
        for number, (words, phrases) in enumerate(zip(note.words, remembered, strict=True)):
            rows = self._in_context(words)
            self._add_phrases(rows, words, phrases)
            for start, end, long in short_forms(note, number):
                for row in rows[start:end]:
                    row += self._long_form(long)
            yield rows

    def _in_context(self, words: Sequence[str]) -> list[list[str]]:
        padded = [_EDGE, _EDGE, *map(self._word, words), _EDGE, _EDGE]
        rows = []
        for place in range(len(words)):
            far_before, before, word, after, far_after = padded[place : place + 5]
            rows.append(
                [
                    *word.own,
                    *far_before.as_neighbour[-2],
                    *before.as_neighbour[-1],
                    *after.as_neighbour[1],
                    *far_after.as_neighbour[2],
                    f"<{before.stem} {word.stem}",
                    f">{word.stem} {after.stem}",
                    f"<<{far_before.stem} {before.stem}",
                    f">>{after.stem} {far_after.stem}",
                    f"<h{before.stem} {word.shape}",
                    f">h{word.shape} {after.stem}",
                ]
            )
        return rows

    def _add_phrases(
        self, rows: list[list[str]], words: Sequence[str], remembered: Sequence[Remembered]
    ) -> None:
        def add(start: int, end: int, feature: str, around: str) -> None:
            for row, place in zip(rows[start:end], places(end - start), strict=True):
                row += [f"{place}{feature}", f"{place}{around}", f"in {around}"]
            if start:
                rows[start - 1].append(f"before {around}")
            if end < len(rows):
                rows[end].append(f"after {around}")

        for start, end, group in self._gazetteer.names(words) if self._gazetteer else ():
            form = self._word(words[start]).shape[:2] if end - start == 1 else min(end - start, 4)
            add(start, end, f"name {group} {form}", f"name {group}")
        reach = 0
        for start, end, kind, marked, seen in sorted(
            remembered, key=lambda phrase: (phrase.start, -phrase.end)
        ):
            if end > reach:
                share = int(3.99 * marked / max(seen, marked))
                add(start, end, f"memo {share} {min(marked, 3)}", f"memo {kind} {share > 1}")
                reach = end

    def _describe_word(self, word: str) -> _Word:
        lower, shape = word.lower()[:40], shape_of(word)
        stem = "0" if word.isdigit() else self._forms.stem(lower)
        commonness = self.commonness.get(lower, 0)
        counts = self._gazetteer.counts(word) if self._gazetteer else {}
        listed = [f"t{group} {int(log(count, 3))}" for group, count in counts.items()] or ["t"]
        near = [f"s{stem}", f"h{shape}", f"3{lower[-3:]}", *listed]
        own = ["bias", f"w{word[:40]}", f"l{lower}", f"c{commonness} {shape[:2]}", *near]
        own += [f"{feature} {commonness} {shape.startswith('AA')}" for feature in listed]
        if word.isalpha():
            padded = f"^{lower}$"
            own += [f"g{padded[:size]}" for size in (3, 4, 5, 6) if size < len(padded)]
            own += [f"g{padded[-size:]}" for size in (3, 5, 6) if size < len(padded)]
            if commonness < 5:
                own += dict.fromkeys(f"g{padded[at : at + 4]}" for at in range(1, len(padded) - 3))
        seen_from = {1: near, 2: near[:2] + listed}
        as_neighbour = {
            offset: [f"{offset}{feature}" for feature in seen_from[abs(offset)]]
            for offset in _OFFSETS
        }
        return _Word(stem, shape, list(dict.fromkeys(own)), as_neighbour)

    def _describe_long_form(self, long: str) -> list[str]:
        """An abbreviation is what its long form is."""
        words = [token.text for token in tokenise(long)]
        last = self._word(words[-1])
        features = ["defined", f"long {last.stem}", f"long-{words[-1][-3:]}"]
        features += [f"long {feature}" for feature in last.own if feature[0] == "t"]
        features += dict.fromkeys(f"long has {self._word(word).stem}" for word in words)
        names = list(self._gazetteer.names(words)) if self._gazetteer else []
        for start, end, group in names[-1:]:
            features.append(f"long name {group} {start == 0} {end == len(words)}")
        return features if names else [*features, "long no name"]


def short_forms(note: Note, sentence: int) -> Iterator[tuple[int, int, str]]:
    """The runs of tokens that are defined abbreviations, each with its long form."""
    tokens = note.sentences[sentence]
    for start, token in enumerate(tokens if note.definitions else ()):
        if token.text[0] in note.initials:
            for end in range(min(start + 5, len(tokens)), start, -1):
                if long := note.definitions.get(note.text[token.start : tokens[end - 1].end]):
                    yield start, end, long
                    break
