"""Parallel text: original tokens beside their normalised forms."""

from collections.abc import Sequence
from typing import TypeAlias

Pair: TypeAlias = tuple[str, str]
Sentence: TypeAlias = Sequence[Pair]
Sentences: TypeAlias = Sequence[Sentence]


def originals(sentences: Sentences) -> list[list[str]]:
    return [[original for original, _ in sentence] for sentence in sentences]


def count_tokens(sentences: Sentences) -> int:
    return sum(map(len, sentences))
