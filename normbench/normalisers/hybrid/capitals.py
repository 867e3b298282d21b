"""Whether an edition keeps, drops or adds capitals, as its pairs show."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Self

import numpy as np

from normbench.core.arrays import Bools, Floats, Ints
from normbench.core.model_folder import read_json, write_json
from normbench.normalisers.hybrid.table import number_words
from normbench.normalisers.hybrid.text import Text
from normbench.normalisers.hybrid.vocabulary import Vocabulary
from normbench.normalisers.loglinear import tune_binary

_FILE = "capitals.json"
_KEPT_BEFORE_EVIDENCE = 5.0
_SMOOTHING = 1.0
_SURE_ENOUGH = 0.4
"""The log odds that it takes to depart from the original."""
_PRIOR_WEIGHTS = np.array([1.0, 0.8, 0.3, 0.2, 0.1, 0.1, 0.3])
_STIFFNESS = 10.0
_FUNCTION_WORD = 6.1
"""As a Zipf frequency."""


def _traits(form: str, setting: int, is_name: bool) -> list[str]:
    """What a token may have in common with others: from its setting alone, to its very form."""
    opens = setting // 2
    return [
        f"{setting}",
        f"{setting} {form}",
        f"{opens}={form}",
        f"{opens}<{form[:5]}",
        f"{opens}<<{form[:3]}",
        f"{setting}>{form[-3:]}",
        f"{setting}?{is_name}",
    ]


@dataclass(frozen=True)
class Capitals:
    counts: dict[str, list[int]]
    """For each trait, how often the modern side began with a small letter and with a capital."""
    weights: list[float]
    """Empty for a list of words, which speaks of those words alone."""
    opening: Sequence[str] = ()
    """The forms of a list that owe their capital to the place that they were taken from."""

    @classmethod
    def learn(
        cls, text: Text, forms: Sequence[str], capital: Bools, vocabulary: Vocabulary, is_list: bool
    ) -> Self | None:
        """None if every capital is kept as it is."""
        usable = text.is_word
        if (capital == text.capitalised)[usable].all():
            return None
        settings = text.capitalised.astype(np.int64) if is_list else _settings(text)
        kinds, which = _kinds(forms, settings, vocabulary)
        counts: dict[str, list[int]] = {}
        for (kind, outcome), times in zip(
            *np.unique(np.column_stack([which, capital])[usable], axis=0, return_counts=True),
            strict=True,
        ):
            for trait in kinds[kind]:
                counts.setdefault(trait, [0, 0])[outcome] += int(times)
        if is_list:
            gains = (capital & ~text.capitalised & usable).tolist()
            return cls(counts, [], _opening(sorted(set(compress(forms, gains))), vocabulary))
        # A token must not vouch for itself.
        seen = _counted(counts, kinds)[which] - np.eye(2)[capital.astype(np.int64)][:, None]
        odds = _log_odds(seen[usable], text.capitalised[usable])
        return cls(counts, tune_binary(odds, capital[usable], _PRIOR_WEIGHTS, _STIFFNESS).tolist())

    def wanted(self, text: Text, forms: Sequence[str], vocabulary: Vocabulary) -> Bools:
        """For each token with its form, whether it is to begin with a capital."""
        # In a list, a word that gains a capital gains it wherever it stands.
        settings = _settings(text) if self.weights else _settings(text) * text.capitalised
        kinds, which = _kinds(forms, settings, vocabulary)
        seen, wanted = _counted(self.counts, kinds)[which], text.capitalised
        if self.weights:
            odds = (_log_odds(seen, text.capitalised) * self.weights).sum(axis=1)
            wanted = np.where(np.abs(odds) > _SURE_ENOUGH, odds > 0, wanted)
        small, capital = seen[:, 1].T
        is_settled = (small > 0) != (capital > 0)
        if opening := frozenset(self.opening):
            is_settled &= text.in_list | np.array([form not in opening for form in forms])
        return np.where(is_settled, capital > 0, wanted)

    def save(self, folder: Path) -> None:
        write_json(folder / _FILE, vars(self))

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        return cls(**read_json(folder / _FILE)) if (folder / _FILE).exists() else None


def _opening(gaining: list[str], vocabulary: Vocabulary) -> list[str]:
    """A list that gives And a capital has the first words of lines. Its names are still names."""
    is_long = np.array([len(form) > 1 for form in gaining], bool)
    if not (gaining and (is_long & (vocabulary.frequencies(gaining) >= _FUNCTION_WORD)).any()):
        return []
    return list(compress(gaining, vocabulary.recognise(gaining)["standard"]))


def _settings(text: Text) -> Ints:
    return 2 * (text.opens_sentence & ~text.in_list) + text.capitalised


def _kinds(
    forms: Sequence[str], settings: Ints, vocabulary: Vocabulary
) -> tuple[list[list[str]], Ints]:
    """The traits of each distinct form in each setting, and which of these each token has."""
    distinct, numbers = number_words(forms)
    names = vocabulary.recognise(distinct)["name"].tolist()
    keys, which = np.unique(4 * numbers + settings, return_inverse=True)
    return [_traits(distinct[key // 4], key % 4, names[key // 4]) for key in keys.tolist()], which


def _counted(counts: dict[str, list[int]], kinds: list[list[str]]) -> Floats:
    never = [0, 0]
    return np.array([[counts.get(trait, never) for trait in traits] for traits in kinds], float)


def _log_odds(seen: Floats, capitalised: Bools) -> Floats:
    """Of a capital in the token's setting, and what each further trait adds to that."""
    general = seen[:, 0] + _KEPT_BEFORE_EVIDENCE * np.eye(2)[capitalised.astype(np.int64)] + 0.1
    general /= general.sum(axis=1, keepdims=True)
    special = seen[:, 1:] + _SMOOTHING * general[:, None]
    base = np.log(general[:, 1:] / general[:, :1])
    return np.hstack([base, np.log(special[..., 1] / special[..., 0]) - base])
