"""ALTO. `CONTENT` gets the result, and an `ALTERNATIVE` keeps the original."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from normbench.core.changes import Normalised
from normbench.core.line_breaks import HYPHENS, normalise_lines
from normbench.core.spans import Span, share_words
from normbench.formats.base import Editor, Passage, Rewritten, Source
from normbench.formats.xml_tree import Document, Edit, Element, escape

ROOTS = ("alto",)

_PURPOSE = "original"


class _Line(NamedTuple):
    element: Element
    text: str
    strings: dict[Element, Span]


def rewrite(document: Document, _: Source, editor: Editor) -> Rewritten:
    lines = [_read_line(element) for element in document.root.descendants("TextLine")]
    results = normalise_lines([line.text for line in lines], editor.texts)
    shares: dict[Element, Normalised] = {}
    for line, result in zip(lines, results, strict=True):
        shares.update(zip(line.strings, share_words(result, [*line.strings.values()]), strict=True))
    edits = [*_contents(document, shares), *_whole_words(document, shares)]
    passages = [
        Passage(line.element.get("ID") or f"line {line.element.line}", result)
        for line, result in zip(lines, results, strict=True)
    ]
    return Rewritten(document.edited(edits), passages)


def _kept_original(string: Element) -> Element | None:
    kept = (other for other in string.elements("ALTERNATIVE") if other.get("PURPOSE") == _PURPOSE)
    return next(kept, None)


def _read_line(line: Element) -> _Line:
    """A `String` may hold a word or a whole line. Not all writers put `SP` between words."""
    text, strings = "", {}
    for string in line.elements("String"):
        kept = _kept_original(string)
        content = (kept.text if kept else string.get("CONTENT")).replace("\n", " ")
        text += " " if text else ""
        strings[string] = len(text), len(text) + len(content)
        text += content
    broken = line.child("HYP") or any(s.get("SUBS_TYPE") == "HypPart1" for s in [*strings][-1:])
    return _Line(line, text + "-" if broken and not text.endswith(HYPHENS) else text, strings)


def _contents(document: Document, shares: dict[Element, Normalised]) -> Iterator[Edit]:
    for string, share in shares.items():
        if share.changes and not _kept_original(string):
            yield document.set_attribute(string, "CONTENT", share.text)
            tag = f"{string.prefix}ALTERNATIVE"
            markup = f'<{tag} PURPOSE="{_PURPOSE}">{escape(share.original)}</{tag}>'
            # The schema wants alternatives after the shape and before the glyphs.
            glyph = string.child("Glyph")
            yield document.insert(string, markup, glyph.start if glyph else None)


def _whole_words(document: Document, shares: dict[Element, Normalised]) -> Iterator[Edit]:
    """Both halves of a broken word name the whole of it, which is what search engines index."""
    halves = [string for string in shares if string.get("SUBS_TYPE").startswith("HypPart")]
    for first, second in pairwise(halves):
        kinds = first.get("SUBS_TYPE"), second.get("SUBS_TYPE")
        if kinds == ("HypPart1", "HypPart2") and (shares[first].changes or shares[second].changes):
            whole = shares[first].text.rstrip("".join(HYPHENS)) + shares[second].text
            for half in (first, second):
                if half.get("SUBS_CONTENT"):
                    yield document.set_attribute(half, "SUBS_CONTENT", whole)
