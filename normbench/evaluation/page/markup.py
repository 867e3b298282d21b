"""HTML built as a tree, so that no string can ever be taken for markup."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import TypeAlias
from xml.etree.ElementTree import Element, tostring

from normbench.evaluation.tables import Entry, Table, one_line

Node: TypeAlias = Element | str

SERIES_COLOURS = (
    *("#8a8f98", "#e69f00", "#56b4e9", "#009e73"),
    *("#1f77c4", "#d55e00", "#cc79a7", "#8d6bd1"),
)
"""After Okabe and Ito, so that colour-blind readers can tell them apart."""


def tag(name: str, /, *children: Node, **attributes: str | float) -> Element:
    """In the names of attributes, `class_` is class and `aria_label` is aria-label."""
    element = Element(name)
    for key, value in attributes.items():
        text = one_line(value) if isinstance(value, str) else f"{round(value, 1):g}"
        element.set(key.rstrip("_").replace("_", "-"), text)
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + one_line(child)
        else:
            element.text = (element.text or "") + one_line(child)
    return element


def paragraphs(texts: Sequence[str], kind: str) -> list[Element]:
    return [tag("p", text, class_=kind) for text in texts]


def card(title: str, *content: Node) -> Element:
    return tag("article", tag("h3", title), *content, class_="card")


def table_card(table: Table) -> Element:
    def cell(entry: Entry) -> Element:
        text = tag("strong", entry.text) if entry.strong else entry.text
        return tag("td", text, tag("span", entry.mark, class_="mark"))

    head = tag("tr", *(tag("th", heading, scope="col") for heading in table.headings))
    body = (
        tag("tr", tag("th", name.text, scope="row"), *map(cell, figures))
        for name, *figures in table.rows
    )
    figures = tag("table", tag("thead", head), tag("tbody", *body), class_="figures")
    signatures = [tag("code", signature) for signature in table.signatures]
    return card(
        table.title,
        *paragraphs(table.preamble, "lead"),
        tag("div", figures, class_="scrolls"),
        *paragraphs(table.notes, "note"),
        *([tag("details", tag("summary", "Signatures"), *signatures)] if signatures else []),
    )


def notebook_table(table: Table) -> str:
    """With no style of its own, so that the notebook's applies."""
    element = table_card(table)
    element.tag = "div"
    for heading in element.iter("h3"):
        heading.tag = "strong"
    for part in element.iter():
        part.attrib.pop("class", None)
    return tostring(element, encoding="unicode", method="html")


def verbatim(name: str, content: str, **attributes: str) -> Element:
    """A script or a style sheet, whose content HTML does not escape."""
    element = Element(name, attributes)
    element.text = content
    return element


def page(title: str, lead: Sequence[Node], sections: Mapping[str, Sequence[Node]]) -> str:
    """A page that asks for nothing outside itself, with a link to each section."""
    style, script = map(_asset, ("page.css", "explorer.js"))
    for number, colour in enumerate(SERIES_COLOURS):
        style += f".colour-{number} {{ --colour: {colour}; }}\n"
    policy = f"default-src 'none'; style-src '{_hash(style)}'; script-src '{_hash(script)}'"
    anchors = {heading: "-".join(heading.lower().split()) for heading in sections}
    links = (tag("a", heading, href=f"#{anchor}") for heading, anchor in anchors.items())
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        verbatim("style", style),
    )
    content = (
        tag("section", tag("h2", heading), *nodes, id=anchors[heading])
        for heading, nodes in sections.items()
    )
    body = tag(
        "body",
        tag("header", tag("h1", title), *lead),
        tag("nav", *links),
        tag("main", *content),
        verbatim("script", script),
    )
    document = tostring(tag("html", head, body, lang="en"), encoding="unicode", method="html")
    return f"<!DOCTYPE html>\n{document}\n"


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _hash(content: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(content.encode()).digest()).decode()
