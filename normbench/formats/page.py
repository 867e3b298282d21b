"""PAGE XML. Regions, lines and words get the same result, and each keeps its original."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from normbench.core.changes import Change, Normalised
from normbench.core.line_breaks import normalise_lines, normalise_wrapped
from normbench.core.spans import Span, share_words, shifted
from normbench.formats.base import Editor, Passage, Rewritten, Source
from normbench.formats.xml_tree import Document, Edit, Element, escape

ROOTS = ("PcGts",)

_ORIGINAL = "original"
_ORIGINAL_IN_COMMENTS = re.compile(rf"(?:^|\n){_ORIGINAL}: (.*)\Z", re.DOTALL)
_SCHEMA_YEAR = re.compile(r"pagecontent/(\d{4})")
_TAGGED_RANGE = re.compile(r"(offset:\s*)(\d{1,9})(;\s*length:\s*)(\d{1,9})")


class _Transcription(NamedTuple):
    text: str
    """As first transcribed, even if an earlier run has normalised it."""
    main: Element | None = None
    """The `Unicode` element to rewrite; None if there is none or that has been done."""


def rewrite(document: Document, _: Source, editor: Editor) -> Rewritten:
    regions = _in_reading_order(document.root)
    lines = [line for region in regions for line in region.elements("TextLine")]
    texts = [_line_text(line) for line in lines]
    results = dict(zip(lines, normalise_lines(texts, editor.texts), strict=True))
    shown = list(lines)
    apart: list[Element] = []
    for line in lines:
        words = line.elements("Word")
        if spans := _locate([_read(word).text for word in words], results[line].original):
            results.update(zip(words, share_words(results[line], spans), strict=True))
        else:
            apart += words
    for region in regions:
        if (result := _from_lines(region, results)) is not None:
            results[region] = result
        else:
            apart.append(region)
            shown += [] if any(map(_line_text, region.elements("TextLine"))) else [region]
    # Where the levels of a transcription disagree, each is normalised by itself.
    alone = normalise_wrapped([_read(element).text for element in apart], editor.texts)
    results.update(zip(apart, alone, strict=True))
    edits = [edit for item in results.items() for edit in _edits(document, *item)]
    passages = [Passage(item.get("id") or f"line {item.line}", results[item]) for item in shown]
    return Rewritten(document.edited(edits), passages)


def _index(element: Element) -> int:
    index = element.get("index")
    return int(index) if index.isdecimal() else 0


def _in_reading_order(root: Element) -> list[Element]:
    def listed(group: Element) -> Iterator[str]:
        for member in sorted(group.elements(), key=_index):
            yield member.get("regionRef")
            yield from listed(member)

    names = [name for order in root.descendants("ReadingOrder") for name in listed(order) if name]
    rank = {name: place for place, name in enumerate(names)}
    regions = [
        element
        for element in root.descendants()
        if element.name == "TextRegion" or element.child("TextLine")
    ]
    return sorted(regions, key=lambda region: rank.get(region.get("id"), len(rank)))


def _read(element: Element) -> _Transcription:
    if kept := _ORIGINAL_IN_COMMENTS.search(element.get("comments")):
        return _Transcription(kept[1])
    readings = [
        (equivalent, text)
        for equivalent in sorted(element.elements("TextEquiv"), key=_index)
        if (text := equivalent.child("Unicode"))
    ]
    for equivalent, text in readings[1:]:
        if equivalent.get("comments") == _ORIGINAL:
            return _Transcription(text.text)
    return _Transcription(readings[0][1].text, readings[0][1]) if readings else _Transcription("")


def _line_text(line: Element) -> str:
    text = _read(line).text or " ".join(_read(word).text for word in line.elements("Word"))
    return text if text.strip() else ""


def _locate(parts: Sequence[str], text: str) -> list[Span] | None:
    """Where the parts lie, if they and white space make up the text."""
    spans, end = [], 0
    for part in parts:
        start = text.find(part, end)
        if start < 0 or text[end:start].strip():
            return None
        end = start + len(part)
        spans.append((start, end))
    return None if text[end:].strip() else spans


def _from_lines(region: Element, results: dict[Element, Normalised]) -> Normalised | None:
    text, lines = _read(region).text, [results[line] for line in region.elements("TextLine")]
    if (spans := _locate([line.original for line in lines], text)) is None:
        return None
    placed = zip(lines, spans, strict=True)
    changes = [shifted(change, start) for line, (start, _) in placed for change in line.changes]
    return Normalised(text, tuple(changes))


def _edits(document: Document, element: Element, result: Normalised) -> Iterator[Edit]:
    text, main = _read(element)
    if not (result.changes and main and main.parent and text == result.original):
        return
    yield document.set_text(main, result.text)
    if _TAGGED_RANGE.search(custom := element.get("custom")):
        yield document.set_attribute(element, "custom", _moved_ranges(custom, result.changes))
    year = _SCHEMA_YEAR.search(" ".join(document.root.attributes.values()))
    if year and year[1] < "2016":
        # These schemas, which Transkribus writes, allow one TextEquiv only.
        comments = f"{element.get('comments')}\n{_ORIGINAL}: ".lstrip() + text
        yield document.set_attribute(element, "comments", comments)
        return
    equivalents, page = element.elements("TextEquiv"), element.prefix
    if not main.parent.get("index"):
        yield document.set_attribute(main.parent, "index", "0")
    index = max(map(_index, equivalents)) + 1
    markup = (
        f'<{page}TextEquiv index="{index}" comments="{_ORIGINAL}">'
        f"<{page}Unicode>{escape(text)}</{page}Unicode></{page}TextEquiv>"
    )
    yield document.insert(element, markup, equivalents[-1].end)


def _moved_ranges(custom: str, changes: Sequence[Change]) -> str:
    """Styles and tagged names are given as offsets into the text, and must follow their words."""

    def moved(offset: int) -> int:
        growth = 0
        for change in changes:
            if change.end <= offset:
                growth += len(change.replacement) - len(change.original)
            elif change.start < offset:
                return growth + min(offset, change.start + len(change.replacement))
        return offset + growth

    def rewritten(found: re.Match[str]) -> str:
        start, end = moved(int(found[2])), moved(int(found[2]) + int(found[4]))
        return f"{found[1]}{start}{found[3]}{end - start}"

    return _TAGGED_RANGE.sub(rewritten, custom)
