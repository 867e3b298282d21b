"""What the elements around some text say of it: whether it may change, and how far."""

from typing import NamedTuple

from normbench.formats import tei_elements as tei
from normbench.formats.markup import Markup
from normbench.formats.xml_nodes import Element


class Scope(NamedTuple):
    languages: frozenset[str]
    """Those that count as the edition's own."""
    settled: bool = False
    is_name: bool = False
    included: bool = False
    """The user wants it normalised in full, even if it is a name."""
    aside: bool = False
    word: Element | None = None
    reading: Element | None = None
    """The `choice`, or the `w` with `@norm`, in which the edition gives another form."""
    variant: Element | None = None
    """The `lem` or `rdg`."""


class ScopeRules:
    """The user's choice of elements comes before ours, and an inner element before an outer."""

    def __init__(self, root: Element, language: str, markup: Markup) -> None:
        self._root, self._markup = root, markup
        self._chooses = bool(markup.skip or markup.include)
        declared = next(root.descendants("language"), None) if root.child("teiHeader") else None
        languages = {language, _language(declared.get("ident")) if declared else ""}
        self.outermost = Scope(frozenset(languages | {"", "und", "unk"}))
        self.foreign_characters = 0

    def inside(self, element: Element, scope: Scope) -> Scope:
        name, attributes = element.name, element.attributes
        if name == "w" and not scope.word:
            scope = scope._replace(word=element)
        if "norm" in attributes or (name == "w" and "reg" in attributes):
            return scope._replace(settled=True, reading=scope.reading or element)
        language = _language(attributes.get("xml:lang", ""))
        if name in ("TEI", "teiCorpus", "text", "body"):
            scope = scope._replace(languages=scope.languages | {language})
        if self._chooses and self._markup.skips(name, attributes):
            return scope._replace(settled=True)
        if self.is_included(element) and not scope.reading:
            languages = scope.languages | {language}
            return scope._replace(settled=False, is_name=False, included=True, languages=languages)
        if language not in scope.languages and not scope.settled:
            self.foreign_characters += len(element.text)
            return scope._replace(settled=True)
        if name in tei.SETTLED or tei.is_catchword(element) or self._is_alien(element):
            return scope._replace(settled=True)
        return scope._replace(is_name=True) if name in tei.NAMES and not scope.included else scope

    def is_included(self, element: Element) -> bool:
        return self._chooses and self._markup.includes(element.name, element.attributes)

    def _is_alien(self, element: Element) -> bool:
        """Of another vocabulary, such as MathML, which has no `choice`."""
        usual = element.prefix == self._root.prefix and "xmlns" not in element.attributes
        return not usual and element.namespace != self._root.namespace


def _language(tag: str) -> str:
    return tag.lower().partition("-")[0]
