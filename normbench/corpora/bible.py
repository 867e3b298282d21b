"""The two editions of the King James Bible, from verses to token pairs."""

import html
import json
from collections.abc import Sequence
from pathlib import Path

from normbench.core.pairs import Sentence
from normbench.corpora.editions import align_editions
from normbench.languages.registry import load_language


def editions_of(book: str) -> tuple[str, str]:
    return (
        f"aruljohn/Bible-kjv-1611/{book}.json",
        f"aruljohn/Bible-kjv/{book.replace(' ', '')}.json",
    )


def read_books(old_books: Sequence[Path], new_books: Sequence[Path]) -> list[Sentence]:
    """One sentence for each verse that both editions have."""
    tokeniser = load_language("en").tokeniser
    sentences: list[Sentence] = []
    for old_book, new_book in zip(old_books, new_books, strict=True):
        new_verses = _verses(new_book)
        for place, verse in _verses(old_book).items():
            if place in new_verses:
                sentences += align_editions(verse, new_verses[place], tokeniser).sentences
    return sentences


def _verses(path: Path) -> dict[tuple[int, int], str]:
    return {
        (int(chapter["chapter"]), int(verse["verse"])): html.unescape(verse["text"])
        for chapter in json.loads(path.read_bytes())["chapters"]
        for verse in chapter["verses"]
    }
