"""XML as a tree that knows where each node lies in the file, so that edits are spliced in.

Serialising a parsed tree again would expand entities and reformat tags; this way every other byte
survives. Expat fetches nothing: external entities and DTDs are neither loaded nor removed.
"""

import io
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple
from xml.parsers import expat

from normbench.core import limits
from normbench.core.decoding import TextReader
from normbench.core.errors import NormbenchError
from normbench.formats.xml_nodes import Element as Element
from normbench.formats.xml_nodes import XmlFile

_DECLARED_ENCODING = re.compile(rb"""(<\?xml[^>]*?encoding\s*=\s*["'])([\w.-]+)""")
_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_ATTRIBUTE = re.compile(rb"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_REFERENCE = re.compile(rb"&[^;\s]+;")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTE = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_NO_ATTRIBUTES: Mapping[str, str] = MappingProxyType({})


class Edit(NamedTuple):
    start: int
    end: int
    markup: str


@dataclass(frozen=True)
class XmlDocument:
    name: str
    source: bytes
    """In UTF-8."""
    root: Element

    def markup(self, start: int, end: int) -> str:
        return self.source[start:end].decode()

    def edited(self, edits: Iterable[Edit]) -> bytes:
        """Insertions at one place keep the order in which they are given."""
        ordered = sorted(edits, key=attrgetter("end"))
        ordered.sort(key=attrgetter("start"))
        result, position = io.BytesIO(), 0
        for start, end, markup in ordered:
            result.write(self.source[position:start] + markup.encode())
            position = end
        result.write(self.source[position:])
        return result.getvalue()

    def set_attribute(self, element: Element, name: str, value: str) -> Edit:
        for found in self._attributes(element):
            if found[1] == name.encode():
                return Edit(*found.span(2), quoted(value))
        return self.add_attributes(element, {name: value})

    def add_attributes(self, element: Element, attributes: Mapping[str, str]) -> Edit:
        """Ones that it does not have yet."""
        ends = (found.end() for found in self._attributes(element))
        position = max(ends, default=_name_end(element))
        # The same words recur, and a large edition has millions of edits.
        return Edit(position, position, sys.intern(attribute_markup(attributes)))

    def remove_attributes(self, element: Element, *names: str) -> list[Edit]:
        written = self._attributes(element)
        return [Edit(*found.span(), "") for found in written if found[1].decode() in names]

    def _attributes(self, element: Element) -> Iterator[re.Match[bytes]]:
        position = _name_end(element)
        while found := _ATTRIBUTE.match(self.source, position):
            yield found
            position = found.end()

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


def _name_end(element: Element) -> int:
    return element.start + len(f"<{element.prefix}{element.name}".encode())


def attribute_markup(attributes: Mapping[str, str]) -> str:
    return "".join(f" {name}={quoted(value)}" for name, value in attributes.items())


def quoted(value: str) -> str:
    return f'"{_escape(value, _IN_ATTRIBUTE)}"'


def escape(text: str) -> str:
    return _escape(text, _IN_TEXT)


def _escape(text: str, table: dict[int, str]) -> str:
    if found := _NOT_XML.search(text):
        raise NormbenchError(
            f"The result {text[:40]!r} holds U+{ord(found[0]):04X}, which XML forbids. "
            "Take it out of the replacement list or the training pairs."
        )
    return text.translate(table)


def parse(content: bytes, name: str, reader: TextReader | None = None) -> XmlDocument:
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
    return XmlDocument(name, source, builder.root)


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
        self._source, self._name, self._file = source, name, XmlFile(source)
        self._open: list[tuple[Element, list[Element]]] = []
        self._first_uses: dict[bytes, int] = {}
        self._allowance = len(source) + limits.ENTITY_TEXT
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = self._declare
        parser.SkippedEntityHandler = self._more_than_text
        parser.ExternalEntityRefHandler = self._more_than_text

    def _refusal(self, cause: str) -> NormbenchError:
        return NormbenchError(f"{self._name}, line {self.parser.CurrentLineNumber}: {cause}")

    def _spend(self, characters: int) -> None:
        self._allowance -= characters
        if self._allowance < 0:
            raise self._refusal(
                f"entities add more than {limits.ENTITY_TEXT:,} characters. "
                "Look for entities that repeat one another."
            )

    def _declare(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if value is not None and not is_parameter:
            self._file.entities[f"&{name};".encode()] = ""
            self.parser.CharacterDataHandler = self._characters

    def _reference(self) -> bytes:
        """The one being expanded, if any. All that it holds is reported at the place of its `&`."""
        found = _REFERENCE.match(self._source, self.parser.CurrentByteIndex)
        return found[0] if found else b""

    def _more_than_text(self, *_: object) -> int:
        self._spend(1)
        self._file.impure.add(self._reference())
        return 1

    def _characters(self, text: str) -> None:
        self._spend(len(text))
        reference, position = self._reference(), self.parser.CurrentByteIndex
        # In a CDATA section, what looks like a reference is reported as it is written.
        is_expanded = reference in self._file.entities and not text.encode().startswith(reference)
        if is_expanded and self._first_uses.setdefault(reference, position) == position:
            self._file.entities[reference] += text

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        start = self.parser.CurrentByteIndex
        if not (found := _TAG.match(self._source, start)):
            self._more_than_text()
            return
        if len(self._open) == limits.NESTING:
            raise self._refusal(
                f"elements are nested more than {limits.NESTING} deep. Flatten the markup."
            )
        self._spend(sum(map(len, attributes.values())))
        prefix, colon, name = tag.rpartition(":")
        parent, siblings = self._open[-1] if self._open else (None, [])
        element = Element(
            sys.intern(name),
            sys.intern(prefix + colon),
            attributes or _NO_ATTRIBUTES,
            parent,
            self._file,
            start,
            found.end() - start,
        )
        siblings.append(element)
        if parent is None:
            self.root = element
        self._open.append((element, []))

    def _end(self, _: str) -> None:
        (element, children), position = self._open[-1], self.parser.CurrentByteIndex
        if not self._source.endswith(b"/>", 0, element.content_start):
            if self._source.startswith(b"&", position):
                return
            element.content_size = position - element.content_start
            element.end_tag_size = self._source.index(b">", position) + 1 - position
            element.child_elements = tuple(children)
        self._open.pop()
