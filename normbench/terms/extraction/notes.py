"""A document as the taggers see it: sentences of tokens, and spans counted in tokens."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from normbench.languages.term_profile import TermProfile
from normbench.terms.annotated.documents import Span, without_overlaps
from normbench.terms.coding.definitions import definitions_in
from normbench.terms.extraction.tokens import sentences


class Mark(NamedTuple):
    sentence: int
    start: int
    end: int
    type: str = ""
    wording: str | None = ""
    """What to code, if not its own words; None if it is known to have no code."""
    is_denied: bool = False
    """Whether its own words deny it, as "afebrile" does."""


class Defined(NamedTuple):
    long: str
    is_mention: bool


class Note:
    def __init__(
        self,
        text: str,
        profile: TermProfile,
        spans: Iterable[Span] = (),
        earlier: Mapping[str, Defined] | None = None,
    ) -> None:
        """`earlier` are abbreviations defined before the text begins."""
        self.text = text
        self.sentences = list(sentences(text, profile.kept_whole))
        self.words = [[token.text for token in sentence] for sentence in self.sentences]
        inherited = {short: known for short, known in (earlier or {}).items() if short in text}
        self.own_definitions = definitions_in(text)
        self.definitions = {short: known.long for short, known in inherited.items()}
        self.definitions |= self.own_definitions
        self.earlier_mentions = {
            known.long.lower() for known in inherited.values() if known.is_mention
        }
        self.initials = {short[0] for short in self.definitions}
        self.marks = list(self._marks(spans))

    def words_of(self, mark: Mark) -> list[str]:
        return self.words[mark.sentence][mark.start : mark.end]

    def span(self, mark: Mark) -> Span:
        tokens = self.sentences[mark.sentence]
        start, end = tokens[mark.start].start, tokens[mark.end - 1].end
        return Span(start, end, mark.type, self.text[start:end])

    def _marks(self, spans: Iterable[Span]) -> Iterator[Mark]:
        """A span takes every token that it touches, and stops at the end of its sentence."""
        ends = [sentence[-1].end for sentence in self.sentences]
        last = Mark(-1, 0, 0, "")
        for span in without_overlaps(spans):
            if (number := bisect_right(ends, span.start)) == len(ends):
                break
            tokens = self.sentences[number]
            start = bisect_right(tokens, span.start, key=lambda token: token.end)
            end = bisect_left(tokens, span.end, key=lambda token: token.start)
            if start < end and (number, start) >= (last.sentence, last.end):
                yield (last := Mark(number, start, end, span.type))
