"""Turning an old and a modernised edition of one text into token pairs."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, chain, compress, pairwise
from typing import NamedTuple

from normbench.core.pairs import Pair, Sentences, count_tokens
from normbench.core.tokens import Tokeniser, has_digit, has_letter
from normbench.corpora.word_links import WORD_SIGNS, Link, link_words

log = logging.getLogger(__name__)

_MOST_WORDS_IN_A_TOKEN = 3


@dataclass(frozen=True)
class AlignedEditions:
    sentences: list[list[Pair]]
    """One for each line of the old edition. Its punctuation is paired with itself."""
    dropped_old: int
    """How many words of the old edition found no partner."""
    dropped_new: int

    @property
    def share_paired(self) -> float:
        """Of the old edition's words."""
        paired = sum(
            len(original.split())
            for original, _ in chain.from_iterable(self.sentences)
            if _needs_partner(original)
        )
        return paired / max(paired + self.dropped_old, 1)

    def summary(self) -> str:
        pairs = [pair for sentence in self.sentences for pair in sentence]
        splits, joins = (sum(" " in pair[side] for pair in pairs) for side in (1, 0))
        return (
            f"Aligned {len(pairs):,} pairs ({splits:,} of 1:n, {joins:,} of n:1); dropped "
            f"{self.dropped_old:,} old and {self.dropped_new:,} modern words that had no partner"
        )


def align_editions(old: str, new: str, tokeniser: Tokeniser) -> AlignedEditions:
    """Pair words in order, up to three with one. The editions' lines need not correspond."""
    return align_passages([(old, new)], tokeniser)


def align_passages(
    passages: Iterable[Pair],
    tokeniser: Tokeniser,
    respell: Callable[[str], str] = str,
    *,
    word_for_word: bool = False,
) -> AlignedEditions:
    """Align editions that are already paired by verse, sentence or the like.

    Args:
        passages: Each old passage with its modern text.
        tokeniser: Splits both sides.
        respell: Brings an old word closer to modern spelling, only to find its partner.
        word_for_word: The editor changed no word, so unlike words in one place are partners too.
    """
    aligner = _Aligner(tokeniser, respell, word_for_word)
    sentences: list[list[Pair]] = []
    dropped_old = dropped_new = 0
    for old, new in passages:
        passage = aligner.align(old, new)
        sentences += ([pair for _, pair in line] for line in passage.lines)
        dropped_old += passage.dropped_old
        dropped_new += passage.dropped_new
    return AlignedEditions(sentences, dropped_old, dropped_new)


class AlignedRows(list[list[Pair]]):
    """The token pairs of rows that held whole sentences."""

    def __init__(self, sentences: list[list[Pair]], rows: list[Pair], tokeniser: Tokeniser) -> None:
        super().__init__(sentences)
        self.rows, self._tokeniser = rows, tokeniser

    def by_token(self, outputs: Sequence[str]) -> list[str]:
        """From some tool's output for each row, what it made of the original of each pair."""
        gold, tool = _Aligner(self._tokeniser), _Aligner(self._tokeniser, word_for_word=True)
        results = []
        for (old, new), output in zip(self.rows, outputs, strict=True):
            made = dict(chain.from_iterable(tool.align(old, output).lines))
            for first, (original, _) in chain.from_iterable(gold.align(old, new).lines):
                places = range(first, first + len(original.split()))
                results.append(" ".join(made[place][1] for place in places if place in made))
        return results


def as_token_pairs(rows: Sentences, name: str, tokeniser: Tokeniser) -> Sentences:
    """Rows that hold whole sentences are aligned; rows of tokens stay as they are."""
    words = sum(old.count(" ") + 1 for old, _ in chain.from_iterable(rows))
    if words <= _MOST_WORDS_IN_A_TOKEN * count_tokens(rows):
        return rows
    passages = list(chain.from_iterable(rows))
    aligned = align_passages(passages, tokeniser)
    log.info("%s holds a sentence a row. %s", name, aligned.summary(), extra={"summary": True})
    return AlignedRows(aligned.sentences, passages, tokeniser)


class _Passage(NamedTuple):
    lines: list[list[tuple[int, Pair]]]
    """Each pair, after the place of its first token in the old passage."""
    dropped_old: int
    dropped_new: int


class _Aligner:
    def __init__(
        self, tokeniser: Tokeniser, respell: Callable[[str], str] = str, word_for_word: bool = False
    ) -> None:
        self._tokens_of = cache(lambda chunk: [token.text for token in tokeniser.split(chunk)])
        self._needs_partner, self._respell = cache(_needs_partner), cache(respell)
        self._word_for_word = word_for_word

    def align(self, old: str, new: str) -> _Passage:
        lines = [self._tokenise(line) for line in old.splitlines()]
        tokens = list(chain.from_iterable(lines))
        is_word = list(map(self._needs_partner, tokens))
        old_words = list(map(self._respell, compress(tokens, is_word)))
        new_words = list(filter(self._needs_partner, self._tokenise(new)))
        links = link_words(old_words, new_words)
        if self._word_for_word:
            links = _with_gaps_filled(links, len(old_words), len(new_words))
        pairs, dropped_old, dropped_new = _pair_tokens(tokens, is_word, new_words, links)
        kept = [
            [(place, pair) for place, pair in enumerate(pairs[start:end], start) if pair]
            for start, end in pairwise(accumulate(map(len, lines), initial=0))
            # A line that the modern edition lacks would leave only its punctuation.
            if any(compress(pairs[start:end], is_word[start:end]))
        ]
        return _Passage(kept, dropped_old, dropped_new)

    def _tokenise(self, text: str) -> list[str]:
        return list(chain.from_iterable(map(self._tokens_of, text.split())))


def with_apostrophe_of(old: str, new: str) -> str:
    """`new`, with the apostrophe that `old` uses: its shape is no matter of spelling."""
    for used, other in ("'’", "’'"):
        if used in old and other not in old:
            return new.replace(other, used)
    return new


def _with_gaps_filled(links: Iterable[Link], old_count: int, new_count: int) -> Iterator[Link]:
    """Also links the words of each gap that is equally long in both editions."""
    old_start = new_start = 0
    for link in [*links, Link(range(old_count, old_count), range(new_count, new_count))]:
        old_gap, new_gap = range(old_start, link.old.start), range(new_start, link.new.start)
        if len(old_gap) == len(new_gap):
            for i, j in zip(old_gap, new_gap, strict=True):
                yield Link(range(i, i + 1), range(j, j + 1))
        if link.old:
            yield link
        old_start, new_start = link.old.stop, link.new.stop


def _needs_partner(token: str) -> bool:
    return has_letter(token) or has_digit(token) or token in WORD_SIGNS


def _pair_tokens(
    tokens: list[str], is_word: list[bool], new_words: list[str], links: Iterable[Link]
) -> tuple[list[Pair | None], int, int]:
    """The pair that starts at each old token, and how many words of each side are in none."""
    pairs = [None if word else (token, token) for token, word in zip(tokens, is_word, strict=True)]
    places, old_words = list(compress(range(len(tokens)), is_word)), list(compress(tokens, is_word))
    dropped_old, dropped_new = len(old_words), len(new_words)
    for old, new in links:
        first = places[old.start]
        # Words with punctuation between them are not one word written apart.
        if places[old.stop - 1] - first < len(old):
            modern = " ".join(new_words[new.start : new.stop])
            pairs[first] = " ".join(old_words[old.start : old.stop]), modern
            dropped_old, dropped_new = dropped_old - len(old), dropped_new - len(new)
    return pairs, dropped_old, dropped_new
