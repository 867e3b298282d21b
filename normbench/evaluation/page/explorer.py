"""The searchable list of errors in context. explorer.js draws it from the data packed here."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from normbench.evaluation.page.markup import tag, verbatim


class Mistake(NamedTuple):
    position: int
    """Of the token, counted through the whole text."""
    expected: str
    found: str
    kind: str
    """A few words by which the list can be filtered."""


class Tally(NamedTuple):
    """A short list of what is commonest. In its rows, strings are corpus text."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | int]]


class Findings(NamedTuple):
    mistakes: Sequence[Mistake]
    tallies: Sequence[Tally]


class Excerpts(NamedTuple):
    """One text, and what each system got wrong in it."""

    name: str
    sentences: Sequence[Sequence[str]]
    systems: Mapping[str, Findings]
    """The first is shown first."""


def explorer(texts: Iterable[Excerpts]) -> Element:
    packed = json.dumps([_packed(text) for text in texts], separators=(",", ":"))

    def field(label: str, control: str, name: str, **attributes: str) -> Element:
        return tag("label", label, tag(control, name=name, **attributes))

    headings = ("before", "token", "after", "output", "gold", "kind")
    head = tag("thead", tag("tr", *(tag("th", heading, scope="col") for heading in headings)))
    return tag(
        "div",
        tag("noscript", "The list of errors needs JavaScript."),
        tag(
            "div",
            field("Dataset", "select", "text"),
            field("Method", "select", "system"),
            class_="controls",
        ),
        tag("div", class_="tallies"),
        tag(
            "article",
            tag("h3", "Errors in context"),
            tag(
                "div",
                field("Search", "input", "query", type="search", placeholder="token, output, gold"),
                field("Kind", "select", "kind"),
                tag("output", class_="note"),
                class_="controls",
            ),
            tag("div", tag("table", head, tag("tbody"), class_="errors"), class_="scrolls"),
            tag("button", "Show more", type="button"),
            class_="card",
        ),
        # With no < left, nothing in the corpus can end the element that holds it.
        verbatim("script", packed.replace("<", "\\u003c"), type="application/json"),
        id="explorer",
    )


def _packed(text: Excerpts) -> dict[str, Any]:
    """Each string is stored once and then named by number, which keeps the page small."""
    numbers: dict[str, int] = {}

    def number(string: str) -> int:
        return numbers.setdefault(string, len(numbers))

    systems = [
        {
            "name": name,
            "tallies": [tally._asdict() for tally in tallies],
            "mistakes": [[position, *map(number, strings)] for position, *strings in mistakes],
        }
        for name, (mistakes, tallies) in text.systems.items()
    ]
    tokens = [number(token) for token in chain.from_iterable(text.sentences)]
    ends = list(accumulate(map(len, text.sentences)))
    return {
        "name": text.name,
        "strings": [*numbers],
        "tokens": tokens,
        "ends": ends,
        "systems": systems,
    }
