"""The two editions of the King James Bible, from verses to token pairs."""

import html
import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from normbench.core.pairs import Pair, Sentence
from normbench.corpora.editions import align_passages
from normbench.languages.registry import load_language


def editions_of(book: str) -> tuple[str, str]:
    return (
        f"aruljohn/Bible-kjv-1611/{book}.json",
        f"aruljohn/Bible-kjv/{book.replace(' ', '')}.json",
    )


def read_books(old_books: Sequence[Path], new_books: Sequence[Path]) -> list[Sentence]:
    """One sentence for each verse that both editions have."""
    books = zip(old_books, new_books, strict=True)
    verses = (pair for old, new in books for pair in _paired_verses(old, new))
    return list(align_passages(verses, load_language("en").tokeniser).sentences)


def _paired_verses(old_book: Path, new_book: Path) -> Iterator[Pair]:
    new_verses = _verses(new_book)
    for place, verse in _verses(old_book).items():
        if place in new_verses:
            yield verse, new_verses[place]


def _verses(path: Path) -> dict[tuple[int, int], str]:
    # The editions print the apostrophe differently, which is no matter of spelling.
    return {
        (int(chapter["chapter"]), int(verse["verse"])): html.unescape(verse["text"]).replace(
            "’", "'"
        )
        for chapter in json.loads(path.read_bytes())["chapters"]
        for verse in chapter["verses"]
    }
