"""Any document as running text, and that as a reading text, a token list or CoNLL-U."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from normbench.core.spans import Span
from normbench.core.tokens import Tokeniser
from normbench.formats import conllu
from normbench.formats.base import Passage
from normbench.formats.passages import lines_of, mended, sentence_of
from normbench.formats.word_pairs import WordPair, token_spans, word_pairs

Extract: TypeAlias = Literal["text", "tsv", "conllu"]

EXTRACTS: tuple[Extract, ...] = ("text", "tsv", "conllu")

# In the others a passage is whole, so a hyphen at its end breaks no word.
_MADE_OF_LINES = ("text", "note", "docx")
_WHITE_SPACE = re.compile(r"\s+")


class ReadingLine(NamedTuple):
    """A line, paragraph or sentence, with no word broken."""

    passage: Passage
    tokens: list[Span] | None = None
    """Where the format gives them."""

    def pairs(self, tokeniser: Tokeniser) -> list[WordPair]:
        result = self.passage.result
        tokens = self.tokens or token_spans(result.original, tokeniser)
        return list(word_pairs(result, tokens, tokeniser))


def reading_lines(passages: Iterable[Passage], format_name: str) -> Iterator[ReadingLine]:
    """From the passages of a part that was asked for a reading."""
    if format_name in _MADE_OF_LINES:
        yield from _mended(list(passages))
        return
    tokens: list[Passage] = []
    for passage in passages:
        if passage.ending is None:
            yield from _mended(lines_of(passage))
            continue
        tokens.append(passage)
        if passage.ending == "\n":
            yield ReadingLine(*sentence_of(tokens))
            tokens = []


def _mended(lines: list[Passage]) -> Iterator[ReadingLine]:
    """A line that held only the end of a word goes, since it would pass for a paragraph's end."""
    for before, after in zip(lines, mended(lines), strict=True):
        if after.result.original or after.result.changes or not before.result.original:
            yield ReadingLine(after)


@dataclass(frozen=True)
class Extraction:
    """Writes one file's running text, without what is no part of it."""

    kind: Extract
    format_name: str
    tokeniser: Tokeniser
    document: str
    """For the ids of sentences."""

    def lines(self, passages: Iterable[Passage]) -> Iterator[str]:
        running = (passage for passage in passages if not passage.aside)
        lines = reading_lines(running, self.format_name)
        if self.kind == "text":
            return map(self._text, lines)
        paired = ((line.passage, pairs) for line in lines if (pairs := line.pairs(self.tokeniser)))
        if self.kind == "tsv":
            return (_token_rows(pairs) for _, pairs in paired)
        return (self._sentence(number, *line) for number, line in enumerate(paired, 1))

    def _text(self, line: ReadingLine) -> str:
        text = line.passage.result.text
        # Markup that is left out leaves its spaces behind.
        return f"{text if self.format_name in _MADE_OF_LINES else _one_line(text)}\n"

    def _sentence(self, number: int, passage: Passage, pairs: list[WordPair]) -> str:
        name = re.sub(r"[\s/]+", "_", f"{self.document}-{passage.place}-{number}")
        touching = [left.end == right.start for left, right in pairwise(pairs)]
        return conllu.new_block(name, map(_conllu_word, pairs, [*touching, False]))


def _one_line(text: str) -> str:
    return text if text.isalpha() else _WHITE_SPACE.sub(" ", text).strip()


def _token_rows(pairs: list[WordPair]) -> str:
    rows = (f"{_one_line(pair.original)}\t{_one_line(pair.modern)}\n" for pair in pairs)
    return "".join(rows) + "\n"


def _conllu_word(pair: WordPair, touches_next: bool) -> conllu.NewWord:
    norm = conllu.misc_entry("Norm", _one_line(pair.modern))
    cells = {conllu.MISC: norm} if pair.modern != pair.original else {}
    return conllu.NewWord(_one_line(pair.original) or conllu.EMPTY, cells, touches_next)
