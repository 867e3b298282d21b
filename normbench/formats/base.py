"""What all formats share.

A format is a function that cuts a `Source` into `Part`s. A part carries all that it needs, so it
can be rewritten in another process or on another machine, and the contents of the rewritten parts
add up to the new file. Formats know normalisers only as an `Editor`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, Protocol, TypeVar

from normbench.core.changes import Normalised
from normbench.core.decoding import TextReader, display_name
from normbench.core.spans import Span
from normbench.formats.markup import Markup

_Item = TypeVar("_Item")

BATCH_CHARACTERS = 200_000


class Editor(Protocol):
    """Anything that proposes changes to text. A change may cover several words, or make several."""

    def texts(self, texts: Sequence[str]) -> list[Normalised]:
        """A result for each line or paragraph."""

    def tokens(self, sentences: Sequence[Sequence[str]]) -> list[Normalised]:
        """A result for each token of each sentence. It is empty if the token joined another."""


@dataclass(frozen=True)
class Source:
    path: Path
    reader: TextReader = field(default_factory=TextReader)
    language: str = ""
    """The code of the text's language. Passages marked as in another are left alone."""
    column: str | None = None
    into: str | None = None
    """The column for the results."""
    to_file: bool = False
    """Whether the result becomes a file of its own."""
    in_place: bool = False
    """Whether the result takes the place of the source, and so must hold all of it."""
    force: bool = False
    """Whether results may replace what a column holds, though `into` does not name it."""
    markup: Markup = field(default_factory=Markup)
    wanted: Literal["both", "content", "passages", "reading"] = "both"
    """Of a `Rewritten`. A format may save itself the rest. A `reading` is the passages as a
    reader would have them: with gaps marked, and at the lines of the file."""

    @property
    def name(self) -> str:
        return display_name(self.path)


class Passage(NamedTuple):
    """A line, paragraph, cell or token of a document, for the views of its changes."""

    place: str
    result: Normalised
    fixed: Sequence[Span] = ()
    """What takes no change: the edition's own readings, other languages, catchwords. A change
    that so much as meets an empty span, which is a lacuna, is not made either."""
    names: Sequence[Span] = ()
    """Where only letter forms change."""
    aside: bool = False
    """Whether it is no part of the running text, as page furniture and variants are not."""
    later_places: Sequence[tuple[int, str]] = ()
    """In a reading that spans several lines of the file, each further one with its offset."""
    ending: str | None = None
    """For a token: the space that follows it, if any, or a line end after a sentence."""


class Rewritten(NamedTuple):
    content: bytes
    passages: Iterable[Passage]
    warnings: Sequence[str] = ()


class Part(NamedTuple):
    rewrite: Callable[[Editor], Rewritten]
    size: int
    """About how many bytes of the source it stands for."""


def batches(
    items: Iterable[_Item],
    size_of: Callable[[_Item], int],
    belong_together: Callable[[_Item, _Item], bool] = lambda _, __: False,
) -> Iterator[tuple[list[_Item], int]]:
    """Runs of items with their sizes: large enough to be fast, small enough to keep memory flat."""
    batch: list[_Item] = []
    size = 0
    for item in items:
        if size >= BATCH_CHARACTERS and (
            size >= 50 * BATCH_CHARACTERS or not belong_together(batch[-1], item)
        ):
            yield batch, size
            batch, size = [], 0
        batch.append(item)
        size += size_of(item)
    if batch:
        yield batch, size


def split_line_end(line: str) -> tuple[str, str]:
    body = line.rstrip("\r\n")
    return body, line[len(body) :]


def at_lines(numbers: Iterable[int], results: Iterable[Normalised]) -> Iterator[Passage]:
    return (Passage(f"line {n}", result) for n, result in zip(numbers, results, strict=False))
