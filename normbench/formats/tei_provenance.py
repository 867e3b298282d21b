"""Marking the readings that a model made, so that they can be told from an editor's and redone.

A reading is ours while its `@resp` names us and its `@n` is the checksum of its form. One that
somebody has corrected fails the second test, and so is never lost to `--redo`.
"""

import re
from collections.abc import Iterator
from itertools import chain, count

from normbench.core.checksums import fingerprint
from normbench.core.version import __version__
from normbench.formats.xml_tree import Edit, Element, XmlDocument, attribute_markup, escape

MARKS = ("resp", "cert", "n")

_PROGRAM = "normbench"
_OUR_POINTER = re.compile(rf"#{_PROGRAM}(-\d+)?")
_RELEASE = re.match(r"\d+(\.\d+){0,3}", __version__)


class Provenance:
    """Of the readings that one model adds to one document."""

    def __init__(self, document: XmlDocument, model: str) -> None:
        self._document = document
        self._description = (
            f"The readings whose resp points here were made by {model}. Their cert is its "
            "confidence, and their n a checksum that shows whether they have been edited since."
        )
        earlier = (old for old in _applications(document) if self._declares_the_same(old))
        self._declared = next(earlier, None)
        self._id = self._declared.get("id") if self._declared else _free_id(document)

    def _declares_the_same(self, application: Element) -> bool:
        description = application.child("desc")
        return description is not None and description.text == self._description

    def marks(self, form: str, confidence: float) -> dict[str, str]:
        return {"resp": f"#{self._id}", "cert": f"{confidence:.2f}", "n": _checksum(form)}

    def declaration(self) -> list[Edit]:
        """In `encodingDesc`, whose place is after `fileDesc`. None if there is no header."""
        header = self._document.root.child("teiHeader")
        if self._declared or not header:
            return []
        tei = header.prefix
        version = _RELEASE[0] if _RELEASE else "0"
        attributes = attribute_markup({"xml:id": self._id, "ident": _PROGRAM, "version": version})
        markup = (
            f"<{tei}appInfo><{tei}application{attributes}><{tei}label>{_PROGRAM}</{tei}label>"
            f"<{tei}desc>{escape(self._description)}</{tei}desc></{tei}application></{tei}appInfo>"
        )
        if encoding := header.child("encodingDesc"):
            return [self._document.insert(encoding, markup)]
        file = header.child("fileDesc")
        markup = f"<{tei}encodingDesc>{markup}</{tei}encodingDesc>"
        return [self._document.insert(header, markup, file.end if file else header.content_start)]


def withdrawal(document: XmlDocument) -> tuple[list[Edit], int]:
    """The edits that take our readings out, and how many stay because they have been edited."""
    edits, cited, edited = [], set(), 0
    for element in document.root.descendants():
        pointers = element.attributes.get("resp", "").split()
        if not any(map(_OUR_POINTER.fullmatch, pointers)):
            continue
        if len(pointers) == 1 and (undoing := _undoing(document, element)):
            edits += undoing
        else:
            cited.update(pointers)
            edited += len(pointers) == 1
    unused = (old for old in _applications(document) if f"#{old.get('id')}" not in cited)
    return [*edits, *map(_removal, unused)], edited


def _undoing(document: XmlDocument, element: Element) -> list[Edit]:
    form = element.get("norm") if element.name == "w" else element.text
    if element.get("n") != _checksum(form) or not re.fullmatch(r"[\d.]+", element.get("cert")):
        return []
    if element.name == "w":
        return document.remove_attributes(element, "norm", *MARKS)
    choice = element.parent
    if not choice or [side.name for side in choice.elements()] != ["orig", "reg"]:
        return []
    original = choice.elements()[0]
    has_additions = element.attributes.keys() - MARKS or element.child_elements
    if has_additions or choice.attributes or original.attributes:
        return []
    return [
        Edit(choice.start, original.content_start, ""),
        Edit(original.content_end, choice.end, ""),
    ]


def _removal(element: Element) -> Edit:
    """With the elements that hold nothing else, which may not stand empty."""
    while (parent := element.parent) and parent.name in ("appInfo", "encodingDesc"):
        if len(parent.child_elements) > 1:
            break
        element = parent
    return Edit(element.start, element.end, "")


def _applications(document: XmlDocument) -> Iterator[Element]:
    for header in document.root.elements("teiHeader"):
        for application in header.descendants("application"):
            if _OUR_POINTER.fullmatch(f"#{application.get('id')}"):
                yield application


def _free_id(document: XmlDocument) -> str:
    ids = (element.attributes.get("xml:id", "") for element in document.root.descendants())
    taken = {name for name in ids if name.startswith(_PROGRAM)}
    names = chain([_PROGRAM], (f"{_PROGRAM}-{number}" for number in count(2)))
    return next(name for name in names if name not in taken)


def _checksum(form: str) -> str:
    return fingerprint([" ".join(form.split())])[:4]
