"""Finding every spelling of a modern word."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from normbench.concordance.context import context
from normbench.core.errors import NormbenchError
from normbench.core.notebook import html_table
from normbench.core.tokens import Tokeniser
from normbench.formats.base import Passage
from normbench.formats.reading import ReadingLine

CONTEXT_WIDTH = 40

_LETTER = r"[\w\u0300-\u036f\u1dc0-\u1dff\ue000-\uf8ff]"
_SPECIAL_IN_PATTERNS = re.compile(r"[][\\.^$*+?{}()|]")


class Hit(NamedTuple):
    """A line of a concordance."""

    file: str
    place: str
    """Such as `line 12`, `paragraph 3` or `Sheet1!B2`."""
    before: str
    original: str
    after: str
    modern: str


@dataclass(frozen=True)
class Concordance:
    """What `search` gives."""

    word: str
    hits: list[Hit]
    """In the order of the corpus."""
    failed: dict[Path, str] = field(default_factory=dict)
    """The files that could not be read, each with the reason."""

    @property
    def counts(self) -> dict[str, int]:
        """Of each spelling, in small letters, commonest first."""
        return dict(Counter(hit.original.lower() for hit in self.hits).most_common())

    @property
    def pattern(self) -> str:
        """A regular expression for the spellings, in a syntax that grep -E, PCRE and Java share."""
        written = Counter(hit.original for hit in self.hits) or Counter([self.word])
        spellings = sorted(written, key=lambda spelling: (-len(spelling), spelling))
        escaped = [_SPECIAL_IN_PATTERNS.sub(r"\\\g<0>", spelling) for spelling in spellings]
        # A sign such as & has no word boundary beside it.
        bounds = [[r"\b" * word[at].isalnum() for at in (0, -1)] for word in spellings]
        if all(map(all, bounds)):
            return rf"\b({'|'.join(escaped)})\b"
        bounded = (left + word + right for word, (left, right) in zip(escaped, bounds, strict=True))
        return f"({'|'.join(bounded)})"

    def _repr_html_(self) -> str:
        return html_table(Hit._fields, self.hits)


class Entry(NamedTuple):
    """A line of running text, with as much of its result as a search needs. Fit for JSON."""

    place: str
    text: str
    changes: Sequence[tuple[int, int, str]]
    """Of whole words: where each begins and ends, and its modern form."""
    later_places: Sequence[tuple[int, str]]

    @classmethod
    def of(cls, line: ReadingLine, tokeniser: Tokeniser) -> Self:
        passage = line.passage
        pairs = line.pairs(tokeniser) if passage.result.changes else []
        changes = [(p.start, p.end, p.modern) for p in pairs if p.modern != p.original]
        return cls(passage.place, passage.result.original, changes, passage.later_places)


def require_word(word: str) -> None:
    if not word.strip():
        raise NormbenchError("Give a word to search for, in its modern spelling.")


class Query:
    """A word or phrase, in any case, with either apostrophe, and composed or not."""

    def __init__(self, word: str, inner_signs: str) -> None:
        """`inner_signs` stay in a word between two letters, so that can is not found in can't."""
        forms = sorted({unicodedata.normalize(form, word) for form in ("NFC", "NFD")})
        phrases = (r"\s+".join(map(re.escape, form.split())) for form in forms)
        phrase = re.sub("['’]", "['’]", "|".join(phrases))
        inner = f"[{re.escape(inner_signs)}]" if inner_signs else "(?!)"
        before = f"(?<!{_LETTER})(?<!{_LETTER}{inner})" if word.strip()[0].isalnum() else ""
        after = f"(?!{inner}?{_LETTER})" if word.strip()[-1].isalnum() else ""
        self._pattern = re.compile(f"(?:{phrase}){after}", re.IGNORECASE)
        # Apart, since a pattern that begins by looking behind is tried at every character.
        self._word_start = re.compile(before)
        runs = (max(re.findall(r"\w+", form), key=len, default="") for form in forms)
        self.clue = re.compile("|".join(runs), re.IGNORECASE)
        """Found in the JSON of every entry that has a hit."""

    def hits(self, file: str, entry: Entry) -> Iterator[Hit]:
        modern, starts, ends = _modern_text(entry)
        last = None
        for found in self._pattern.finditer(modern):
            if not self._word_start.match(modern, found.start()):
                continue
            first, after = bisect_right(ends, found.start()), bisect_left(starts, found.end())
            new_start, new_end = found.span()
            if first < after:
                # Part of a changed word stands for all of it, as be does for shalbe.
                new_start, new_end = min(new_start, starts[first]), max(new_end, ends[after - 1])
            start = new_start + (entry.changes[first - 1][1] - ends[first - 1] if first else 0)
            end = new_end + (entry.changes[after - 1][1] - ends[after - 1] if after else 0)
            if start < end and start != last:
                last = start
                left, right = context(entry.text, start, end, CONTEXT_WIDTH)
                original, form = entry.text[start:end], modern[new_start:new_end]
                yield Hit(file, _place(entry, start), left, original, right, form)

    def forms_given(self, entry: Entry) -> Iterator[str]:
        """What the word became, where it is itself an old spelling."""
        for start, end, modern in entry.changes:
            if self._pattern.fullmatch(entry.text[start:end]):
                yield modern


def find(word: str, file: str, passages: Iterable[Passage], tokeniser: Tokeniser) -> Iterator[Hit]:
    """In passages that are at hand."""
    require_word(word)
    query = Query(word, tokeniser.inner)
    for passage in passages:
        if query.clue.search(passage.result.text):
            yield from query.hits(file, Entry.of(ReadingLine(passage), tokeniser))


def _modern_text(entry: Entry) -> tuple[str, list[int], list[int]]:
    """With where each changed word begins and ends in it."""
    pieces, starts, ends, position, growth = [], [], [], 0, 0
    for start, end, modern in entry.changes:
        pieces += [entry.text[position:start], modern]
        starts.append(start + growth)
        growth += len(modern) - (end - start)
        ends.append(end + growth)
        position = end
    return "".join(pieces) + entry.text[position:], starts, ends


def _place(entry: Entry, offset: int) -> str:
    passed = bisect_right(entry.later_places, offset, key=lambda later: later[0])
    return entry.later_places[passed - 1][1] if passed else entry.place
