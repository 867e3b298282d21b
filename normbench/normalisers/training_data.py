"""Everything a normaliser may learn from."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from normbench.core.errors import NormbenchError
from normbench.core.pairs import Pair, Sentences
from normbench.core.tokens import MAX_TOKEN_LENGTH, has_digit, has_letter, is_word
from normbench.languages.language import Language

if TYPE_CHECKING:
    from normbench.languages.lexicon import Lexicon
    from normbench.normalisers.base import Normaliser

log = logging.getLogger(__name__)


def may_become(token: str, form: str) -> bool:
    """Punctuation and numbers stay, except for a sign that stands for a word, like &."""
    if not form or len(token) > MAX_TOKEN_LENGTH:
        return False
    return has_letter(token) or token == form or (has_letter(form) and not has_digit(token))


@dataclass(frozen=True)
class TrainingData:
    """Any part may be empty. What is derived from the parts is computed once and shared."""

    train: Sentences = ()
    dev: Sentences = ()
    """For tuning. Methods that need some and get none hold out a slice of `train`."""
    language: Language = field(default_factory=Language)
    word_lists: Sequence[Mapping[str, float]] = ()
    """Modern words with their counts (0 if unknown), beside the language's wordfreq list."""
    lookup_learns_dev: bool = False
    unlabelled: Mapping[str, int] = field(default_factory=dict)
    """The case-folded words of old text that nobody has normalised, with their counts."""
    modern: Sequence[Sequence[str]] = ()
    """Case-folded sentences of modern text."""
    hunspell: Sequence[Path] = ()
    """The .dic files of dictionaries that judge candidates."""
    editions: Sequence[int] = ()
    """Where the pairs are other people's, the edition of each sentence of `train`."""
    base: "Normaliser | None" = None
    """A model of the language that the pairs are to refine."""

    @cached_property
    def pairs(self) -> Counter[Pair]:
        """The usable pairs of `train`, case folded, in order of first appearance."""
        return self._count(self.train)

    @cached_property
    def dev_pairs(self) -> Counter[Pair]:
        return self._count(self.dev)

    @cached_property
    def lexicon(self) -> "Lexicon":
        """The modern words from outside the pairs; its trie has room for the pairs' own."""
        from normbench.languages.lexicon import Lexicon

        log.info("Building the lexicon")
        return Lexicon.build(self.language, self.word_lists, modern_counts(self.pairs))

    def usable(self, pair: Pair) -> Pair | None:
        """The pair as methods learn it, or None if there is nothing to learn from it."""
        original, normalised = (" ".join(self.language.casing.fold(side).split()) for side in pair)
        fits = original and len(normalised) <= MAX_TOKEN_LENGTH and may_become(original, normalised)
        return (original, normalised) if fits else None

    def require_pairs(self, method: str) -> None:
        if not self.pairs:
            raise NormbenchError(
                f"The method '{method}' learns from pairs, and there are none to use. "
                "Give some with --train or --dataset; 'levenshtein' works without."
            )

    def _count(self, sentences: Sentences) -> Counter[Pair]:
        counts: Counter[Pair] = Counter()
        for pair, count in Counter(chain.from_iterable(sentences)).items():
            if usable := self.usable(pair):
                counts[usable] += count
        return counts


def word_pairs(pairs: Mapping[Pair, int]) -> dict[Pair, int]:
    """The pairs that show how words are spelled: not punctuation, signs or numbers."""
    return {pair: count for pair, count in pairs.items() if is_word(pair[0]) and is_word(pair[1])}


def modern_counts(pairs: Mapping[Pair, int]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for (_, normalised), count in pairs.items():
        if is_word(normalised):
            counts[normalised] += count
    return counts
