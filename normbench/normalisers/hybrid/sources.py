"""Gathering a word's candidates from every source, and describing them."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from itertools import chain
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from normbench.core.arrays import (
    Floats,
    Ints,
    Packed,
    load_arrays,
    offsets_of,
    owners_of,
    save_arrays,
)
from normbench.core.model_folder import read_json, write_json
from normbench.core.pairs import Pair
from normbench.core.tokens import is_well_formed, is_word
from normbench.fst.alignment import Alignment
from normbench.fst.beam import BeamDecoder
from normbench.fst.edit import Edit
from normbench.fst.edit_search import EditSearch
from normbench.fst.edit_table import EditTable
from normbench.normalisers.edit_weights import learn_edits, without_redundant
from normbench.normalisers.hybrid.background import Background
from normbench.normalisers.hybrid.habits import Habits
from normbench.normalisers.hybrid.script import Script
from normbench.normalisers.hybrid.table import COLUMN, FEATURES, Table
from normbench.normalisers.levenshtein import trusted_words
from normbench.normalisers.loglinear import best_first
from normbench.normalisers.lookup import Lookup

_WELL_KNOWN = 12
"""A word seen this often has shown all its forms."""
_FEW_PAIRS = 3_000
_DECODED = 24
_DECODING_MARGIN = 10.0
_LEXICON_BONUS = 5.0


class _Effort(NamedTuple):
    """How many candidates each source gives, and how far the edit search looks."""

    decoded: int
    guessed: int
    nearest: int
    within: float
    margin: float


# With few pairs the rules and the lexicon know much that the transducer does not.
_WITH_FEW_PAIRS = _Effort(decoded=10, guessed=4, nearest=5, within=1.6, margin=0.7)
_WITH_MANY_PAIRS = _Effort(decoded=7, guessed=0, nearest=3, within=0.95, margin=0.45)


class Sources:
    def __init__(
        self,
        background: Background,
        lookup: Lookup,
        habits: Habits | None,
        edits: list[Edit],
        trusted: Floats,
        pair_count: int,
    ) -> None:
        """`trusted` gives the frequencies of the words that the edit search may end in."""
        self.background, self.lookup, self.habits = background, lookup, habits
        self._edits, self._trusted, self.pair_count = edits, trusted, pair_count
        self._effort = _WITH_FEW_PAIRS if pair_count < _FEW_PAIRS else _WITH_MANY_PAIRS
        table = EditTable([*edits, *background.language.rules])
        # Where the plug-in has no rules, the edits of a few pairs stand in for them.
        stand_in = self._effort.guessed and not background.language.rules
        self._rules = table if stand_in else background.rules
        self._search = EditSearch(background.lexicon.trie, trusted, table)
        letters = np.flatnonzero(np.bincount(background.lexicon.trie.labels)).tolist()
        if habits:
            letters += habits.transducer.inputs[habits.transducer.inputs > 0].tolist()
        language = background.language
        self._script = Script([*map(chr, letters), *language.words, *(e.old for e in table.edits)])

    @classmethod
    def learn(
        cls,
        background: Background,
        pairs: Mapping[Pair, int],
        spellings: Mapping[Pair, int],
        alignment: Alignment,
    ) -> Self:
        """`pairs` are looked up; `spellings`, which `alignment` aligns, are generalised from."""
        return cls(
            background,
            Lookup.of(pairs),
            Habits.estimate(spellings, alignment) if spellings else None,
            without_redundant(learn_edits(dict.fromkeys(spellings, 1))),
            trusted_words(background.lexicon, pairs).frequencies,
            len(spellings),
        )

    def against(self, background: Background) -> Self:
        """The same sources over another lexicon."""
        trusted = trusted_words(background.lexicon, self.lookup.pairs()).frequencies
        parts = self.lookup, self.habits, self._edits, trusted, self.pair_count
        return type(self)(background, *parts)

    def table(self, words: Sequence[str]) -> Table:
        """Every word has at least one candidate."""
        seen = [self.lookup.counts(word) for word in words]
        fixed = self.background.language.words
        forms = {
            word: [*counts] or [word, fixed.get(word, word)]
            for word, counts in zip(words, seen, strict=True)
        }
        unsettled = [
            word
            for word, counts in zip(words, seen, strict=True)
            if sum(counts.values()) < _WELL_KNOWN and self._is_respellable(word)
        ]
        for word, said in zip(
            unsettled, zip(*self._generate(unsettled).values(), strict=True), strict=True
        ):
            generated = filter(is_well_formed, chain.from_iterable(said))
            if foreign := self._script.foreign(word):
                generated = filter(lambda form: self._script.foreign(form) == foreign, generated)
            forms[word] += [word, fixed.get(word, word), *generated]
        rewritten = [self.background.rewritten(word) for word in words]
        lists = [
            [*dict.fromkeys([*forms[w], *more])] for w, more in zip(words, rewritten, strict=True)
        ]
        return self._describe(words, lists, seen, rewritten)

    def testimony(self, word: str) -> dict[str, dict[str, float]]:
        """For each form of a word, its rank with each source that proposed it, and its scores."""
        table = self.table([word])
        proposed = {"filter": list(self.lookup.counts(word))}
        if self._is_respellable(word):
            proposed |= {source: forms for source, (forms,) in self._generate([word]).items()}
        proposed["grammar"] = list(self.background.rewritten(word))
        shown = ["rule distance", "frequency", *(["transducer cost"] if self.habits else [])]
        return {
            form: {
                **{
                    f"{by} rank": its.index(form) + 1 for by, its in proposed.items() if form in its
                },
                **({"times seen": n} if (n := self.lookup.counts(word).get(form)) else {}),
                **{name: row[COLUMN[name]] for name in shown},
            }
            for form, row in zip(table.forms, table.features.tolist(), strict=True)
        }

    def knows(self, word: str) -> bool:
        return bool(self.lookup.counts(word)) or word in self.background.language.words

    def peel(self, word: str) -> tuple[str, str, str]:
        return self.background.peel(word, self._script)

    def _is_respellable(self, word: str) -> bool:
        return is_word(word) and self._script.foreign(word) != word

    def _generate(self, words: Sequence[str]) -> dict[str, list[list[str]]]:
        """What each source proposes for each word."""
        found = {"smt": self._decode(self.habits, words)} if self.habits else {}
        effort = self._effort
        nearest = self._search.nearest(words, effort.within, effort.nearest, effort.margin)
        found["levenshtein"] = [[match.form for match in matches] for matches in nearest]
        if effort.guessed:
            found["rules"] = self.background.guess(words, effort.guessed)
        return found

    def _decode(self, habits: Habits, words: Sequence[str]) -> list[list[str]]:
        """The transducer's best outputs, with a head start for real words."""
        forms, costs, offsets = BeamDecoder(habits.transducer, _DECODED, _DECODING_MARGIN).decode(
            words, _DECODED
        )
        real = self._trusted[self.background.lexicon.trie.find(Packed.of(forms))] > 0
        order = best_first(_LEXICON_BONUS * real - costs, offsets).tolist()
        return [
            [forms[row] for row in order[start : min(end, start + self._effort.decoded)]]
            for start, end in zip(offsets.tolist(), offsets[1:].tolist(), strict=False)
        ]

    def _describe(
        self,
        words: Sequence[str],
        lists: list[list[str]],
        seen: list[dict[str, int]],
        rewritten: list[dict[str, float]],
    ) -> Table:
        forms, offsets = list(chain.from_iterable(lists)), offsets_of(list(map(len, lists)))
        owners, packed = owners_of(offsets), Packed.of(forms)
        sources = Packed.of(words).take(owners)
        distances = cpdist([words[i] for i in owners.tolist()], forms, scorer=Levenshtein.distance)
        times = _spread(seen, lists, offsets, 0.0)
        fixed = self.background.language.words
        fixed_forms = [{fixed[word]: 1.0} if word in fixed else {} for word in words]
        grammar_costs = _spread(rewritten, lists, offsets, -1.0)
        columns = {
            **self.background.describe(words, packed, owners),
            **self.background.vocabulary.recognise(forms),
            **(self.habits.describe(sources, packed) if self.habits else {}),
            "times seen": np.log1p(times),
            "pair seen": times > 0,
            "word times seen": np.log1p(np.bincount(owners, times))[owners],
            "fixed form": _spread(fixed_forms, lists, offsets, 0.0),
            "from grammar": grammar_costs >= 0,
            "grammar cost": np.maximum(grammar_costs, 0),
            "rule distance": self._rules.distances(words, packed, owners) * (grammar_costs < 0),
            "edit distance": distances,
            "unchanged": distances == 0,
            "length gained": packed.lengths - sources.lengths,
            "spaces gained": _spaces(packed) - _spaces(sources),
            "word length": sources.lengths,
        }
        columns["unchanged frequency"] = columns["unchanged"] * columns["frequency"]
        columns["unchanged standard"] = columns["unchanged"] * columns.get("standard", 0)
        features = np.zeros((len(forms), len(FEATURES)), np.float32)
        for name, values in columns.items():
            features[:, COLUMN[name]] = values
        return Table(words, forms, offsets, features)

    def save(self, folder: Path) -> None:
        self.lookup.save(folder)
        if self.habits:
            self.habits.save(folder / "habits")
        save_arrays(folder / "trusted.npz", frequencies=self._trusted)
        edits = [astuple(edit)[:3] for edit in self._edits]
        write_json(folder / "edits.json", {"pair_count": self.pair_count, "edits": edits})

    @classmethod
    def load(cls, folder: Path, background: Background) -> Self:
        stored = read_json(folder / "edits.json")
        return cls(
            background,
            Lookup.load(folder),
            Habits.load(folder / "habits") if stored["pair_count"] else None,
            [Edit(*edit) for edit in stored["edits"]],
            load_arrays(folder / "trusted.npz")["frequencies"],
            stored["pair_count"],
        )


def _spread(
    said: Sequence[Mapping[str, float]], lists: list[list[str]], offsets: Ints, default: float
) -> Floats:
    """A column from what a source said of some forms of each word."""
    column = np.full(offsets[-1], default)
    for values, forms, start in zip(said, lists, offsets.tolist(), strict=False):
        for form, value in values.items():
            if form in forms:
                column[start + forms.index(form)] = value
    return column


def _spaces(texts: Packed) -> Ints:
    return np.bincount(owners_of(texts.offsets), texts.codes == ord(" "), len(texts.lengths))
