"""The text of a PAGE file: its regions in reading order, and what is tagged in their lines."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from normbench.core.changes import Change
from normbench.core.spans import Span, touches
from normbench.formats.markup import Markup
from normbench.formats.own_readings import CORRECTION, EXPANSION, changes_between
from normbench.formats.scanned import Role, ScannedLine, is_chosen
from normbench.formats.xml_nodes import Element

ORIGINAL = "original"

_IN_COMMENTS = re.compile(rf"(?:^|\n){ORIGINAL}: (.*)\Z", re.DOTALL)
_IN_METADATA = re.compile(rf'^{ORIGINAL} (\S+): (".*")$', re.MULTILINE)
_TAG = re.compile(r"([\w-]+)\s*\{([^{}]*)}")
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})")
_NAME_TAG = re.compile(r"(?!file)\w*name|person|place|organi[sz]ation|speaker|bibl|work", re.I)
_READING_TAGS = {"abbrev": ("expansion", EXPANSION), "sic": ("correction", CORRECTION)}


class Transcription(NamedTuple):
    text: str
    """As it stands."""
    original: str | None = None
    """As first transcribed, if an earlier run has normalised it."""
    main: Element | None = None
    """The `TextEquiv` that holds `text`."""

    @property
    def first(self) -> str:
        return self.text if self.original is None else self.original


class _Tag(NamedTuple):
    """An entry of `@custom`, in the syntax of Transkribus."""

    name: str
    values: dict[str, str]


class PageText:
    def __init__(self, root: Element, markup: Markup) -> None:
        self._root, self._markup = root, markup
        metadata = root.child("Metadata")
        comments = metadata.child("Comments") if metadata else None
        self._originals = {}
        for name, text in _IN_METADATA.findall(comments.text if comments else ""):
            with suppress(ValueError):
                self._originals[name] = json.loads(text)

    def regions(self) -> list[Element]:
        """One that the reading order leaves out has the place of the region that holds it."""
        orders = self._root.descendants("ReadingOrder")
        listed = [name for order in orders for name in _listed(order) if name]
        ranks = {name: place for place, name in enumerate(listed)}

        def rank(region: Element) -> int:
            found = (ranks.get(holder.get("id")) for holder in _with_holders(region))
            return next((place for place in found if place is not None), len(listed))

        regions = [
            element
            for element in self._root.descendants()
            if element.name == "TextRegion" or element.child("TextLine")
        ]
        return sorted(regions, key=rank) if listed else _in_order(regions)

    def read(self, element: Element) -> Transcription:
        equivalents = sorted(element.elements("TextEquiv"), key=index_of)
        readings = [(each, form.text) for each in equivalents if (form := each.child("Unicode"))]
        if not readings:
            return Transcription("")
        (main, text), *others = readings
        kept = [old for each, old in others if each.get("comments") == ORIGINAL]
        kept += _IN_COMMENTS.findall(element.get("comments"))
        original = kept[0] if kept else self._originals.get(element.get("id"))
        return Transcription(text, original, main)

    def lines(self, region: Element) -> list[ScannedLine]:
        lines = _in_order(region.elements("TextLine"))
        return [self._line(line, region, line.elements("Word")) for line in lines]

    def whole(self, element: Element, region: Element) -> ScannedLine:
        """A word or a region, as if it were a line."""
        return self._line(element, region, [])

    def _line(self, line: Element, region: Element, words: list[Element]) -> ScannedLine:
        labels = [label for holder in _with_holders(line) for label in _labels(holder)]
        role, own = Role.of(labels, self._markup), self.read(line)
        parts = [self.read(word) for word in words]
        first = own.first or " ".join(part.first for part in parts)
        current = own.text if own.first else " ".join(part.text for part in parts)
        if not first.strip():
            return ScannedLine(line, region, role, "")
        tagged = list(_tagged_spans(line, 0, len(current)))
        for word, span in zip(words, locate([p.text for p in parts], current) or (), strict=False):
            tagged += _tagged_spans(word, *span)
        if first == current and own.original is None:
            return self._tagged_line(ScannedLine(line, region, role, first), tagged)
        earlier = changes_between(first, current)
        tagged = [(tag, _before(earlier, span)) for tag, span in tagged]
        done = self._tagged_line(ScannedLine(line, region, role, first, readings=earlier), tagged)
        return replace(done, fixed=[(0, len(first))])

    def _tagged_line(self, line: ScannedLine, tagged: list[tuple[_Tag, Span]]) -> ScannedLine:
        fixed, names, gaps = list[Span](), list[Span](), list[Span]()
        readings = list(line.readings)
        for tag, span in tagged:
            if is_chosen([tag.name], self._markup, "include"):
                continue
            if tag.name in _READING_TAGS:
                key, kind = _READING_TAGS[tag.name]
                fixed.append(span)
                is_taken = any(touches((other.start, other.end), span) for other in readings)
                if tag.values.get(key) and not is_taken:
                    written = line.text[slice(*span)]
                    readings.append(Change(*span, written, tag.values[key], kind, 1.0))
            elif tag.name == "gap":
                gaps.append(span)
            elif tag.name == "foreign" or is_chosen([tag.name], self._markup, "skip"):
                fixed.append(span)
            elif _NAME_TAG.fullmatch(tag.name):
                names.append(span)
        return replace(line, fixed=fixed, names=names, readings=readings, gaps=gaps)


def _before(changes: Sequence[Change], span: Span) -> Span:
    """Where a span of the changed text lay in the original."""
    start, end = span
    for change in changes:
        growth = len(change.replacement) - len(change.original)
        start, end = (at - growth if at >= change.end + growth else at for at in (start, end))
    return start, max(start, end)


def index_of(element: Element) -> int:
    index = element.get("index")
    return int(index) if index.isdecimal() else 0


def locate(parts: Sequence[str], text: str) -> list[Span] | None:
    """Where the parts lie, if they and white space make up the text."""
    spans, end = [], 0
    for part in parts:
        start = text.find(part, end)
        if start < 0 or text[end:start].strip():
            return None
        end = start + len(part)
        spans.append((start, end))
    return None if text[end:].strip() else spans


def _listed(group: Element) -> Iterator[str]:
    for member in sorted(group.elements(), key=index_of):
        yield member.get("regionRef")
        yield from _listed(member)


def _in_order(elements: list[Element]) -> list[Element]:
    """By their indices, if they are siblings and all have one."""
    indices = {}
    for element in elements:
        custom = (tag.values.get("index") for tag in _tags(element) if tag.name == "readingOrder")
        index = element.get("index") or next(custom, None) or ""
        if not index.isdecimal() or element.parent is not elements[0].parent:
            return elements
        indices[element] = int(index)
    return sorted(elements, key=indices.__getitem__)


def _with_holders(element: Element | None) -> Iterator[Element]:
    while element and element.name != "Page":
        yield element
        element = element.parent


def _labels(element: Element) -> list[str]:
    types = [tag.values.get("type", "") for tag in _tags(element) if tag.name == "structure"]
    return [label for label in (element.name, element.get("type"), *types) if label]


def _tags(element: Element) -> Iterator[_Tag]:
    for name, body in _TAG.findall(element.get("custom")):
        entries = (entry.partition(":") for entry in body.split(";"))
        yield _Tag(name, {key.strip(): _unescaped(value.strip()) for key, _, value in entries})


def _unescaped(value: str) -> str:
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _tagged_spans(element: Element, start: int, end: int) -> Iterator[tuple[_Tag, Span]]:
    """A tag with no range, or a `Label`, is for the whole of a word."""
    tags = list(_tags(element))
    for labels in element.elements("Labels"):
        tags += [_Tag(label.get("value"), {}) for label in labels.elements("Label")]
    for tag in tags:
        offset, length = tag.values.get("offset", ""), tag.values.get("length", "0")
        if offset.isdecimal() and length.isdecimal():
            first = min(start + int(offset), end)
            yield tag, (first, min(first + int(length), end))
        elif element.name == "Word":
            yield tag, (start, end)
