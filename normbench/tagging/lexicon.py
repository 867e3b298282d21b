"""Words that have only one part of speech."""

import logging
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.formats.rows import open_lines
from normbench.tagging import specialist
from normbench.tagging.token_rows import token_rows
from normbench.tagging.treebanks import require_overlap

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class TagLexicon:
    tags: Mapping[str, str | None]
    """None for a word with several tags, which must not fall back on its lower-case form."""

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str]], name: str, tag_set: Collection[str]) -> Self:
        tags: dict[str, str | None] = {}
        counts = Counter[str]()
        for written, tag in entries:
            word = unicodedata.normalize("NFC", written)
            counts[tag] += 1
            if " " not in word and tags.setdefault(word, tag) != tag:
                tags[word] = None
        if not counts:
            raise NormbenchError(f"{name} is empty. It needs rows of a word, a tab and its tag.")
        require_overlap("the training text", tag_set, name, counts)
        if foreign := sorted(counts.keys() - {*tag_set, specialist.UNMAPPED}):
            listed = ", ".join(foreign[:10])
            log.warning("%s: leaving out tags that the training text lacks: %s", name, listed)
        return cls({word: tag if tag in tag_set else None for word, tag in tags.items()})

    @classmethod
    def read(cls, path: Path, reader: TextReader, tag_set: Collection[str]) -> Self:
        return cls.of(_entries(path, reader, tag_set), display_name(path), tag_set)

    def get(self, word: str) -> str | None:
        word = unicodedata.normalize("NFC", word)
        return self.tags.get(word if word in self.tags else word.lower())


def _entries(path: Path, reader: TextReader, tag_set: Collection[str]) -> Iterator[tuple[str, str]]:
    lines = open_lines(path, reader)
    if specialist.resembles(lines.sample):
        yield from specialist.entries(path, lines.all, reader)
        return
    for row in token_rows(lines, further_columns=True):
        if row.cells and not row.heading:
            word, tags = row.cells[0], "".join(row.cells[1:2]).split()
            if not (word and tags):
                raise NormbenchError(
                    f"{display_name(path)}, line {row.line}: a row needs a word, a tab and its tag."
                )
            # Further columns may hold more tags, or counts and remarks.
            tags += [cell for cell in row.cells[2:] if cell in tag_set]
            yield from ((word, tag) for tag in tags)
