"""The best-coverage search of Shu 2005, section 3.3.2, which needs no training."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from normbench.core.tokens import Token, has_letter
from normbench.terms.coding.results import Search
from normbench.terms.coding.terminology import Terminology
from normbench.terms.extraction.notes import Mark, Note
from normbench.terms.extraction.tokens import clauses

_LONGEST_PHRASE = 6
_NODE_COST = 5
_WANTED, _STOP, _CODED, _UNCODED = 2, 4, 6, 10
_SEARCH = Search("thesis", strict=True, spelling=False, top=20)


class CoverageFinder:
    def __init__(self, terminology: Terminology) -> None:
        self._terminology, self._index = terminology, terminology.index
        self._corrected = lru_cache(1 << 16)(terminology.aids.corrected)
        self._stems = lru_cache(1 << 16)(self._index.forms.stems)

    def find(self, note: Note) -> list[Mark]:
        marks, shortcuts = [], self._terminology.shortcut_phrases()
        for number, sentence in enumerate(note.sentences):
            places = {token.start: place for place, token in enumerate(sentence)}
            for clause in clauses(sentence):
                first = places[clause[0].start]
                for start, end, kind in self._cheapest(clause, shortcuts):
                    marks.append(Mark(number, first + start, first + end, kind))
        return marks

    def write(self, folder: Path) -> None:
        """The index is all that it has."""

    def _cheapest(
        self, tokens: Sequence[Token], shortcuts: frozenset[str]
    ) -> list[tuple[int, int, str]]:
        """The wanted phrases on the cheapest path. Figure 3-1 gives the costs."""
        stop_words = self._index.forms.function_words
        lower = [token.text.lower() for token in tokens]
        idle = [word in stop_words or not has_letter(word) for word in lower]
        words = [
            token.text if skip or word in shortcuts else self._corrected(token.text)
            for token, word, skip in zip(tokens, lower, idle, strict=True)
        ]
        best: list[tuple[int, int, str]] = [(0, 0, "")]
        for end in range(1, len(tokens) + 1):
            nodes = []
            for start in range(max(end - _LONGEST_PHRASE, 0), end):
                kind = ""
                if not any(map(has_letter, lower[start:end])) or (idle[start] and end - start == 1):
                    rate = _STOP
                elif any(idle[edge] and not lower[edge].isdigit() for edge in (start, end - 1)):
                    continue
                else:
                    rate, kind = self._coded(words[start:end], tokens[start:end], shortcuts)
                nodes.append((best[start][0] + rate * (end - start) + _NODE_COST, start, kind))
            best.append(min(nodes))
        path, end = [], len(tokens)
        while end:
            _, start, kind = best[end]
            if kind:
                path.append((start, end, kind))
            end = start
        return path[::-1]

    def _coded(
        self, words: Sequence[str], tokens: Sequence[Token], shortcuts: frozenset[str]
    ) -> tuple[int, str]:
        """A name with words to spare does not count, though the thesis let it.

        Its vocabulary was all of UMLS, where most words have a concept of their own. In a list of
        diseases, "patient" and "left" would each be part of some name.
        """
        key = " ".join(sorted({stem for word in words for stem in self._stems(word)}))
        named = bool(key) and len(self._index.normalised[key]) > 0
        if not named and len(words) > 2 and not shortcuts:
            return _UNCODED, ""
        gaps = [""] + [" " * (a.end < b.start) for a, b in pairwise(tokens)]
        phrase = "".join(gap + word for gap, word in zip(gaps, words, strict=True))
        abbreviated = len(words) <= 2 and any(map(self._terminology.aids.senses, words))
        if not (named or abbreviated or phrase.lower() in shortcuts):
            return _UNCODED, ""
        found = self._terminology.code(phrase, _SEARCH).candidates
        groups = [match.concept.group for match in found if named or match.stage != "normalised"]
        if kind := next(filter(None, groups), ""):
            return _WANTED, kind
        return _CODED if groups else _UNCODED, ""
