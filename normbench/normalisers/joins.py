"""Runs of words that modern spelling writes as one, like my selfe."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

from normbench.core.model_folder import read_json, write_json
from normbench.core.pairs import Pair
from normbench.languages.language import Language
from normbench.normalisers.training_data import TrainingData

_FILE = "joins.json"
_SHORTEST_STEM, _PREFIX_CONFIDENCE = 3, 0.85
_PLUGIN_COUNT = 4
"""A join that the plug-in lists counts as seen this often."""


class Join(NamedTuple):
    start: int
    end: int
    form: str
    confidence: float


class Joins:
    def __init__(self, table: Mapping[str, tuple[str, float]] | None = None) -> None:
        """`table` leads from words with spaces between them to a form and its confidence."""
        self._table = dict(table or {})
        self._lengths: defaultdict[str, set[int]] = defaultdict(set)
        for first, *others in map(str.split, self._table):
            self._lengths[first].add(1 + len(others))
        self._openings = {tuple(run.split()[:2]) for run in self._table}
        self._prefixes: frozenset[str] = frozenset()
        self._old_habits: Container[str] = ()

    def __bool__(self) -> bool:
        return bool(self._table or self._prefixes)

    def over(self, earlier: "Joins") -> "Joins":
        """These, and the earlier ones of which these say nothing."""
        return Joins(earlier._table | self._table)

    def follow(self, language: Language, is_word: Callable[[str], bool]) -> None:
        """Join the language's prefixes too; but make its joins only where the spelling is old."""
        self._prefixes, self._is_word = frozenset(language.prefixes), lru_cache(1 << 14)(is_word)
        self._old_habits = language.words

    @classmethod
    def learn(cls, data: TrainingData) -> Self:
        """Keep the runs that the pairs join more often than they leave apart."""
        joined = Counter[Pair]({pair: n for pair, n in data.pairs.items() if _is_join(pair)})
        for run, form in data.language.words.items():
            # A run that is its own form shields a shorter one, as "day to day" does "to day".
            if _is_join((run, form)) or (" " in run and run == form):
                joined[run, form] += _PLUGIN_COUNT
        if not joined:
            return cls()
        totals = _count_apart(cls({run: (form, 1.0) for run, form in joined}), data)
        for (run, _), count in joined.items():
            totals[run] += count
        shares = {pair: count / (totals[pair[0]] + 0.5) for pair, count in joined.items()}
        return cls({run: (form, round(p, 4)) for (run, form), p in shares.items() if p > 0.5})

    def find(self, words: Sequence[str], forms: Sequence[str]) -> Iterator[Join]:
        """The joins of a sentence, matched as written or else by the forms that its words got."""
        openings, prefixes = self._openings, self._prefixes
        if (
            openings.isdisjoint(pairwise(words))
            and openings.isdisjoint(pairwise(forms))
            and not (prefixes and prefixes.intersection(forms))
        ):
            return
        free, is_old = 0, words != forms
        for start in range(len(words) - 1):
            if start >= free and (join := self._at(start, words, forms, is_old)):
                free = join.end
                yield join

    def _at(
        self, start: int, words: Sequence[str], forms: Sequence[str], is_old: bool
    ) -> Join | None:
        join = self._longest(words, start) or self._longest(forms, start)
        if not is_old:
            return None if join and " ".join(words[start : join.end]) in self._old_habits else join
        return join or (self._prefixed(forms, start) if forms[start] in self._prefixes else None)

    def _longest(self, words: Sequence[str], start: int) -> Join | None:
        if words[start] in self._lengths:
            for length in sorted(self._lengths[words[start]], reverse=True):
                run = words[start : start + length]
                if len(run) == length and (known := self._table.get(" ".join(run))):
                    return Join(start, start + length, *known)
        return None

    def _prefixed(self, forms: Sequence[str], start: int) -> Join | None:
        prefix, stem = forms[start : start + 2]
        if len(stem) >= _SHORTEST_STEM and stem.isalpha() and self._is_word(prefix + stem):
            return Join(start, start + 2, prefix + stem, _PREFIX_CONFIDENCE)
        return None

    def save(self, folder: Path) -> None:
        write_json(folder / _FILE, self._table)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls({run: (form, p) for run, (form, p) in read_json(folder / _FILE).items()})


def _is_join(pair: Pair) -> bool:
    return pair[0].count(" ") > pair[1].count(" ")


def _count_apart(joins: Joins, data: TrainingData) -> Counter[str]:
    """How often each run stands in the training text as separate tokens, on either side."""
    fold, apart = data.language.casing.fold, Counter[str]()
    for sentence in data.train:
        found = {
            (join.start, " ".join(side[join.start : join.end]))
            for side in ([fold(pair[column]) for pair in sentence] for column in (0, 1))
            for join in joins.find(side, side)
        }
        apart.update(run for _, run in found)
    return apart
