"""Turning an old and a modernised edition of one text into token pairs."""

import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, chain, compress, pairwise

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

    @cache
    def tokens_of(chunk: str) -> list[str]:
        return [token.text for token in tokeniser.split(chunk)]

    def tokenise(text: str) -> list[str]:
        return list(chain.from_iterable(map(tokens_of, text.split())))

    needs_partner, respell = cache(_needs_partner), cache(respell)
    sentences: list[list[Pair]] = []
    dropped_old = dropped_new = 0
    for old, new in passages:
        lines = [tokenise(line) for line in old.splitlines()]
        tokens = list(chain.from_iterable(lines))
        is_word = list(map(needs_partner, tokens))
        new_words = list(filter(needs_partner, tokenise(new)))
        old_words = list(map(respell, compress(tokens, is_word)))
        links = link_words(old_words, new_words)
        if word_for_word:
            links = _with_gaps_filled(links, len(old_words), len(new_words))
        pairs, lost_old, lost_new = _pair_tokens(tokens, is_word, new_words, links)
        dropped_old, dropped_new = dropped_old + lost_old, dropped_new + lost_new
        for start, end in pairwise(accumulate(map(len, lines), initial=0)):
            # A line that the modern edition lacks would leave only its punctuation.
            if any(compress(pairs[start:end], is_word[start:end])):
                sentences.append(list(filter(None, pairs[start:end])))
    return AlignedEditions(sentences, dropped_old, dropped_new)


def as_token_pairs(rows: Sentences, name: str, tokeniser: Tokeniser) -> Sentences:
    """Rows that hold whole sentences are aligned; rows of tokens stay as they are."""
    words = sum(old.count(" ") + 1 for old, _ in chain.from_iterable(rows))
    if words <= _MOST_WORDS_IN_A_TOKEN * count_tokens(rows):
        return rows
    aligned = align_passages(chain.from_iterable(rows), tokeniser)
    log.info("%s holds a sentence a row. %s", name, aligned.summary(), extra={"summary": True})
    return aligned.sentences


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
