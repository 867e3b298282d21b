"""The nodes of an XML tree, each of which knows where it lies in the file.

An edition may have an element for every word, so an element is small, and text is not stored at
all: it is read from between the tags when it is asked for.
"""

import re
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

_NOT_LITERAL = re.compile(rb"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)]]>|&[^;]+;|\r\n?", re.DOTALL)
_LINE_END = re.compile(rb"\r\n?|\n")
_PREDEFINED = {b"&amp;": "&", b"&lt;": "<", b"&gt;": ">", b"&quot;": '"', b"&apos;": "'"}


class Text(NamedTuple):
    text: str
    start: int
    end: int
    literal: bool
    """Whether its bytes spell it. An entity or a CDATA section does not, and cannot be cut."""
    known: bool = True
    """False for an entity that is declared elsewhere or holds elements."""


@dataclass
class XmlFile:
    source: bytes
    """Well-formed, and in UTF-8."""
    entities: dict[bytes, str] = field(default_factory=dict)
    """The text of each reference to an entity that the file declares."""
    impure: set[bytes] = field(default_factory=set)
    """Those of them that hold more than text."""

    def line_at(self, position: int) -> int:
        return 1 + bisect_right(self._line_starts, position)

    @cached_property
    def _line_starts(self) -> Sequence[int]:
        return array("q", (found.end() for found in _LINE_END.finditer(self.source)))

    def texts(self, start: int, end: int) -> Iterator[Text]:
        """What stands between two tags, but for comments and processing instructions."""
        for found in _NOT_LITERAL.finditer(self.source, start, end):
            if start < found.start():
                yield Text(self.source[start : found.start()].decode(), start, found.start(), True)
            start = found.end()
            if found[1] is not None:
                yield Text(_LINE_END.sub(b"\n", found[1]).decode(), *found.span(), False)
            elif found[0].startswith(b"&"):
                yield self._reference(found[0], *found.span())
            elif found[0].startswith(b"\r"):
                yield Text("\n", *found.span(), False)
        if start < end:
            yield Text(self.source[start:end].decode(), start, end, True)

    def _reference(self, written: bytes, start: int, end: int) -> Text:
        if written.startswith(b"&#"):
            code = int(written[3:-1], 16) if written.startswith(b"&#x") else int(written[2:-1])
            return Text(chr(code), start, end, False)
        text = _PREDEFINED.get(written, self.entities.get(written))
        return Text(text or "", start, end, False, text is not None and written not in self.impure)


@dataclass(slots=True, eq=False, repr=False)
class Element:
    """Its start tag lies from `start` to `content_start`, its end tag from `content_end`."""

    name: str
    prefix: str
    """With its colon, if there is one."""
    attributes: Mapping[str, str]
    parent: "Element | None"
    file: XmlFile
    start: int
    # Sizes rather than positions, because small numbers take no memory.
    start_tag_size: int
    content_size: int = 0
    end_tag_size: int = 0
    child_elements: Sequence["Element"] = ()

    @property
    def content_start(self) -> int:
        return self.start + self.start_tag_size

    @property
    def content_end(self) -> int:
        return self.start + self.start_tag_size + self.content_size

    @property
    def end(self) -> int:
        return self.start + self.start_tag_size + self.content_size + self.end_tag_size

    @property
    def line(self) -> int:
        return self.file.line_at(self.start)

    @property
    def namespace(self) -> str:
        declaration = f"xmlns:{self.prefix}".removesuffix(":")
        element: Element | None = self
        while element and declaration not in element.attributes:
            element = element.parent
        return element.attributes[declaration] if element else ""

    @property
    def children(self) -> list["Element | Text"]:
        return list(self.nodes())

    def nodes(self) -> Iterator["Element | Text"]:
        position = self.content_start
        for child in self.child_elements:
            if position < child.start:
                yield from self.file.texts(position, child.start)
            yield child
            position = child.end
        yield from self.file.texts(position, self.content_end)

    def elements(self, name: str | None = None) -> list["Element"]:
        return [child for child in self.child_elements if name in (None, child.name)]

    def elements_between(self, start: int, end: int) -> Sequence["Element"]:
        first = bisect_left(self.child_elements, start, key=attrgetter("start"))
        last = bisect_left(self.child_elements, end, key=attrgetter("start"))
        return self.child_elements[first:last]

    def child(self, name: str) -> "Element | None":
        return next((child for child in self.child_elements if child.name == name), None)

    def descendants(self, name: str | None = None) -> Iterator["Element"]:
        pending = list(reversed(self.child_elements))
        while pending:
            element = pending.pop()
            if name in (None, element.name):
                yield element
            pending += reversed(element.child_elements)

    def get(self, local_name: str, default: str = "") -> str:
        """An attribute, whatever its prefix."""
        if local_name in self.attributes:
            return self.attributes[local_name]
        suffix = f":{local_name}"
        return next((v for key, v in self.attributes.items() if key.endswith(suffix)), default)

    @property
    def text(self) -> str:
        return "".join([node.text for node in self.nodes()])
