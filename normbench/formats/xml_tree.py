"""XML as a tree that knows where each node lies in the file, so that edits are spliced in.

Serialising a parsed tree again would expand entities and reformat tags; this way every other byte
survives. Expat fetches nothing: external entities and DTDs are neither loaded nor removed.
"""

import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from xml.parsers import expat

from normbench.core import limits
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError

_DECLARED_ENCODING = re.compile(rb"""(<\?xml[^>]*?encoding\s*=\s*["'])([\w.-]+)""")
_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_TAG_NAME = re.compile(rb"<[^\s/>]+")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTE = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


class Edit(NamedTuple):
    start: int
    end: int
    markup: str


@dataclass(slots=True)
class Text:
    text: str
    start: int
    end: int
    literal: bool
    """Whether its bytes spell it. An entity or a CDATA section does not, and cannot be cut."""
    known: bool = True
    """False for an entity that is declared elsewhere or holds elements."""


@dataclass(slots=True, eq=False)
class Element:
    """Its start tag lies from `start` to `content_start`, its end tag from `content_end`."""

    name: str
    prefix: str
    """With its colon, if there is one."""
    attributes: dict[str, str]
    parent: "Element | None"
    line: int
    start: int
    content_start: int
    content_end: int = 0
    end: int = 0
    children: list["Element | Text"] = field(default_factory=list)

    def elements(self, name: str | None = None) -> list["Element"]:
        return [
            child
            for child in self.children
            if isinstance(child, Element) and name in (None, child.name)
        ]

    def child(self, name: str) -> "Element | None":
        return next(iter(self.elements(name)), None)

    def descendants(self, name: str | None = None) -> Iterator["Element"]:
        pending = self.elements()[::-1]
        while pending:
            element = pending.pop()
            if name in (None, element.name):
                yield element
            pending += element.elements()[::-1]

    def get(self, local_name: str, default: str = "") -> str:
        """An attribute, whatever its prefix."""
        if local_name in self.attributes:
            return self.attributes[local_name]
        suffix = f":{local_name}"
        return next((v for key, v in self.attributes.items() if key.endswith(suffix)), default)

    @property
    def text(self) -> str:
        return "".join([child.text for child in self.children])


@dataclass(frozen=True)
class Document:
    name: str
    source: bytes
    """In UTF-8."""
    root: Element

    def markup(self, start: int, end: int) -> str:
        return self.source[start:end].decode()

    def edited(self, edits: Iterable[Edit]) -> bytes:
        """Insertions at one place keep the order in which they are given."""
        pieces, position = [], 0
        for start, end, markup in sorted(edits, key=lambda edit: (edit.start, edit.end)):
            pieces += [self.source[position:start], markup.encode()]
            position = end
        return b"".join([*pieces, self.source[position:]])

    def set_attribute(self, element: Element, name: str, value: str) -> Edit:
        quoted = f'"{_escape(value, _IN_ATTRIBUTE)}"'
        tag_name = _TAG_NAME.match(self.source, element.start)
        position = tag_name.end() if tag_name else element.start
        while found := _ATTRIBUTE.match(self.source, position):
            if found[1] == name.encode():
                return Edit(*found.span(2), quoted)
            position = found.end()
        return Edit(position, position, f" {name}={quoted}")

    def insert(self, element: Element, markup: str, position: int | None = None) -> Edit:
        """Put markup inside an element, by default last."""
        if element.content_start == element.end:
            closing = f"</{element.prefix}{element.name}>"
            return Edit(element.end - len("/>"), element.end, f">{markup}{closing}")
        position = element.content_end if position is None else position
        return Edit(position, position, markup)

    def set_text(self, element: Element, text: str) -> Edit:
        if element.content_start == element.end:
            return self.insert(element, escape(text))
        return Edit(element.content_start, element.content_end, escape(text))


def escape(text: str) -> str:
    return _escape(text, _IN_TEXT)


def _escape(text: str, table: dict[int, str]) -> str:
    if found := _NOT_XML.search(text):
        raise NormbenchError(
            f"The result {text[:40]!r} holds U+{ord(found[0]):04X}, which XML forbids. "
            "Take it out of the replacement list or the training pairs."
        )
    return text.translate(table)


def parse(content: bytes, name: str, reader: TextReader | None = None) -> Document:
    source = _as_utf8(content, name, reader or TextReader())
    if sum(map(source.count, (b"<", b"\n", b"&"))) > limits.DOCUMENT_NODES:
        raise NormbenchError(
            f"{name} has more than {limits.DOCUMENT_NODES:,} tags and lines. "
            "Divide it into several files, or save it as plain text or CSV."
        )
    builder = _Builder(source, name)
    try:
        builder.parser.Parse(source, True)
    except expat.ExpatError as error:
        raise NormbenchError(
            f"{name}, line {error.lineno}, column {error.offset + 1}: "
            f"{expat.ErrorString(error.code)}. Mend it so that it is well-formed XML."
        ) from error
    return Document(name, source, builder.root)


def _as_utf8(content: bytes, name: str, reader: TextReader) -> bytes:
    declared = _DECLARED_ENCODING.match(content)
    if declared and not reader.encoding and not declared[2].lower().startswith((b"utf", b"us-")):
        # As browsers do: files that say Latin-1 often hold the quotation marks of Windows.
        windows = declared[2].lower() in (b"iso-8859-1", b"latin1")
        reader = replace(reader, encoding="windows-1252" if windows else declared[2].decode())
    source = "".join(reader.blocks(io.BytesIO(content), name)).encode()
    declared = _DECLARED_ENCODING.match(source)
    if declared and declared[2].lower() != b"utf-8":
        return declared[1] + b"UTF-8" + source[declared.end() :]
    return source


class _Builder:
    root: Element

    def __init__(self, source: bytes, name: str) -> None:
        self._source, self._name = source, name
        self._open: list[Element] = []
        self._section: Text | None = None
        self._allowance = len(source) + limits.ENTITY_TEXT
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.StartCdataSectionHandler = self._start_section
        parser.EndCdataSectionHandler = self._end_section
        parser.SkippedEntityHandler = self._unknown_entity
        parser.ExternalEntityRefHandler = self._unknown_entity

    def _refusal(self, cause: str) -> NormbenchError:
        return NormbenchError(f"{self._name}, line {self.parser.CurrentLineNumber}: {cause}")

    def _spend(self, characters: int) -> None:
        self._allowance -= characters
        if self._allowance < 0:
            raise self._refusal(
                f"entities add more than {limits.ENTITY_TEXT:,} characters. "
                "Look for entities that repeat one another."
            )

    def _entity(self) -> Text | None:
        """The entity being expanded. All that it holds is reported at the place of its `&`."""
        start, children = self.parser.CurrentByteIndex, self._open[-1].children
        if not self._source.startswith(b"&", start):
            return None
        if children and isinstance(last := children[-1], Text) and last.start == start:
            return last
        children.append(entity := Text("", start, self._source.index(b";", start) + 1, False))
        return entity

    def _unknown_entity(self, *_: object) -> int:
        self._spend(1)
        if self._open and (entity := self._entity()):
            entity.known = False
        return 1

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        start = self.parser.CurrentByteIndex
        if not (found := _TAG.match(self._source, start)):
            self._unknown_entity()
            return
        if len(self._open) == limits.NESTING:
            raise self._refusal(
                f"elements are nested more than {limits.NESTING} deep. Flatten the markup."
            )
        self._spend(sum(map(len, attributes.values())))
        prefix, colon, name = tag.rpartition(":")
        parent, line = self._open[-1] if self._open else None, self.parser.CurrentLineNumber
        element = Element(name, prefix + colon, attributes, parent, line, start, found.end())
        if parent:
            parent.children.append(element)
        else:
            self.root = element
        self._open.append(element)

    def _end(self, _: str) -> None:
        element, position = self._open[-1], self.parser.CurrentByteIndex
        if self._source.endswith(b"/>", 0, element.content_start):
            element.content_end = element.end = element.content_start
        elif self._source.startswith(b"&", position):
            return
        else:
            element.content_end, element.end = position, self._source.index(b">", position) + 1
        self._open.pop()

    def _characters(self, text: str) -> None:
        self._spend(len(text))
        if whole := self._section or self._entity():
            whole.text += text
            return
        start, children = self.parser.CurrentByteIndex, self._open[-1].children
        # Expat gives LF for CRLF.
        literal = not self._source.startswith(b"\r", start)
        size = 2 if self._source.startswith(b"\r\n", start) else len(text.encode())
        children.append(Text(text, start, start + size, literal))

    def _start_section(self) -> None:
        if not self._entity():
            self._section = Text("", self.parser.CurrentByteIndex, 0, literal=False)
            self._open[-1].children.append(self._section)

    def _end_section(self) -> None:
        if self._section:
            self._section.end = self.parser.CurrentByteIndex + len("]]>")
        self._section = None
