"""Cutting raw text into sentences and tokens the way the training text was cut."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import regex

from normbench.core.pairs import Sentences
from normbench.core.tokens import Token
from normbench.tagging.features import fold

_RUN = r"[\p{L}\p{M}\p{N}\p{Co}]+"
_INNER_HYPHEN = regex.compile(r"\w-\w")
_ABBREVIATION = regex.compile(r"(\p{L}+\.)+")
_INITIALS = regex.compile(r"(\p{L}\.){2,}")
_CLITIC = regex.compile(r"'\p{L}{1,2}|n't")
_STOP = regex.compile(r"[.!?…]+")
_CLOSERS = ")]\"'”’»"


@dataclass(frozen=True)
class TreebankTokeniser:
    splits_hyphens: bool = False
    abbreviations: Sequence[str] = ()
    """Words that keep their full stop."""
    clitics: Sequence[str] = ()
    """Endings that are tokens of their own, like n't."""

    @classmethod
    def learn(cls, sentences: Sentences, source: Self | None = None) -> Self:
        """Hyphens are treated as in these sentences; the rest is added to the source's lists."""
        counts = Counter(fold(word) for sentence in sentences for word, _ in sentence)
        hyphenated = sum(count for word, count in counts.items() if _INNER_HYPHEN.search(word))
        abbreviations = {
            word
            for word in filter(_ABBREVIATION.fullmatch, counts)
            if counts[word] > counts[word[:-1]]
        }
        clitics = set(filter(_CLITIC.fullmatch, counts))
        source = source or cls()
        return cls(
            counts["-"] > hyphenated if counts["-"] or hyphenated else source.splits_hyphens,
            sorted(abbreviations.union(source.abbreviations)),
            sorted(clitics.union(source.clitics)),
        )

    @cached_property
    def _pattern(self) -> regex.Pattern[str]:
        joiners = [r"['’]", r"(?<=\d)[.,:/](?=\d)", r"(?<!\p{L}{3})\.(?=\p{L}(?!\p{L}{2}))"]
        joiners += [] if self.splits_hyphens else ["-"]
        return regex.compile(
            r"(?:https?://|www\.)\S*[\w/]|[\w.+-]{1,64}@[\w-]+(?:\.[\w-]+)+"
            rf"|{_RUN}(?:(?:{'|'.join(joiners)}){_RUN})*|[.!?]+|-+|\S"
        )

    def sentences(self, line: str) -> list[list[Token]]:
        sentences: list[list[Token]] = []
        ended = True
        for token in self._tokens(line):
            touches = bool(sentences) and sentences[-1][-1].end == token.start
            if not sentences or (ended and not touches and not token.text[0].islower()):
                sentences.append([])
            sentences[-1].append(token)
            closes = ended and touches and token.text in _CLOSERS
            ended = closes or _STOP.fullmatch(token.text) is not None
        return sentences

    def _tokens(self, line: str) -> Iterator[Token]:
        position, last = 0, len(line.rstrip())
        while found := self._pattern.search(line, position):
            start, position = found.span()
            word = fold(found[0])
            # At the end of a line, the full stop is the sentence's too.
            if line.startswith(".", position) and position + 1 < last:
                position += f"{word}." in self._abbreviations or bool(
                    _INITIALS.fullmatch(f"{word}.")
                )
            if "'" in word and word not in self.clitics and position == found.end():
                cut = position - max(map(len, filter(word.endswith, self.clitics)), default=0)
                if start < cut < position:
                    yield Token(line[start:cut], start, cut)
                    start = cut
            yield Token(line[start:position], start, position)

    @cached_property
    def _abbreviations(self) -> frozenset[str]:
        return frozenset(self.abbreviations)
