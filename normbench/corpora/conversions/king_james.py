"""The King James Bible of 1611 and the later standard text, paired by verse."""

import html
import json
from collections.abc import Sequence
from pathlib import Path

from normbench.core.pairs import Sentences
from normbench.core.tokens import Tokeniser
from normbench.corpora.conversions import Part
from normbench.corpora.editions import align_passages

_BOOKS = {
    "train": "Genesis, Ruth, 1 Samuel, Job, Proverbs, Isaiah, Daniel, Matthew, Acts, Romans, James",
    "dev": "Judges, Ecclesiastes, Galatians",
    "test": "Nehemiah, Amos, Hebrews, Esther, Jonah, 1 Peter",
}


def parts() -> list[Part]:
    return [_part(book, split) for split, books in _BOOKS.items() for book in books.split(", ")]


def _part(book: str, split: str) -> Part:
    name = book.replace(" ", "")
    files = f"aruljohn/Bible-kjv-1611/{book}.json", f"aruljohn/Bible-kjv/{name}.json"
    return Part(name, split, files)


def read(paths: Sequence[Path], split: str) -> Sentences:
    """One sentence for each verse that both editions have."""
    old, new = map(_verses, paths)
    verses = [(verse, new[place]) for place, verse in old.items() if place in new]
    return align_passages(verses, Tokeniser(inner="'’-:")).sentences


def _verses(path: Path) -> dict[tuple[int, int], str]:
    verses = {}
    for chapter in json.loads(path.read_bytes())["chapters"]:
        for verse in chapter["verses"]:
            place = int(chapter["chapter"]), int(verse["verse"])
            # The editions print the apostrophe differently, which is no matter of spelling.
            verses[place] = html.unescape(verse["text"]).replace("’", "'")
    return verses
