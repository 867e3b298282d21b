"""The text of an ALTO file: its lines in reading order, with their names and broken words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from normbench.core.changes import Change
from normbench.core.line_breaks import HYPHENS
from normbench.core.spans import Span, shifted
from normbench.formats.markup import Markup
from normbench.formats.own_readings import EXPANSION, changes_between, with_joins
from normbench.formats.scanned import Role, ScannedLine, is_chosen
from normbench.formats.xml_nodes import Element

PURPOSE = "original"

_NAME_LABEL = re.compile(r"pers?(on)?|loc(ation)?|place|org(ani[sz]ation)?|\w*name", re.IGNORECASE)


@dataclass(frozen=True)
class AltoLine:
    line: ScannedLine
    strings: dict[Element, Span]
    """A `String` may hold a word or a whole line."""
    whole_words: dict[Element, Span]
    """For a half whose other half is elsewhere: the word that `SUBS_CONTENT` makes of it."""


def kept_original(string: Element) -> Element | None:
    kept = (other for other in string.elements("ALTERNATIVE") if other.get("PURPOSE") == PURPOSE)
    return next(kept, None)


def without_hyphen(text: str) -> str:
    return text.rstrip("".join(HYPHENS))


class AltoText:
    def __init__(self, root: Element, markup: Markup) -> None:
        self._markup = markup
        tags = (tag for group in root.elements("Tags") for tag in group.elements())
        self._tags = {tag.get("ID"): tag for tag in tags}
        elements = [line for line in _in_reading_order(root) if line.child("String")]
        self._roles = {line: Role.of(list(self._labels(line)), markup) for line in elements}
        self.halves = dict(self._pairs())
        """The first half of each broken word, with the second."""
        self._paired = {*self.halves, *self.halves.values()}

    def lines(self) -> list[AltoLine]:
        return [self._line(element, role) for element, role in self._roles.items()]

    def _pairs(self) -> Iterator[tuple[Element, Element]]:
        main = [line for line, role in self._roles.items() if role.flow == "main"]
        others = [line for line, role in self._roles.items() if role.flow != "main"]
        neighbours = [pair for pair in pairwise(others) if pair[0].parent is pair[1].parent]
        for line, following in [*pairwise(main), *neighbours]:
            first, second = line.elements("String")[-1], following.elements("String")[0]
            wholes = {first.get("SUBS_CONTENT"), second.get("SUBS_CONTENT")} - {""}
            kinds = first.get("SUBS_TYPE"), second.get("SUBS_TYPE")
            if kinds == ("HypPart1", "HypPart2") and len(wholes) < 2:
                yield first, second

    def _line(self, element: Element, role: Role) -> AltoLine:
        """Not all writers put `SP` between words."""
        text, strings, whole_words = "", {}, {}
        fixed, names, readings = list[Span](), list[Span](), list[Change]()
        for string in element.elements("String"):
            content, kept = string.get("CONTENT").replace("\n", " "), kept_original(string)
            written = kept.text.replace("\n", " ") if kept else content
            before, after = self._missing_letters(string)
            written = without_hyphen(written) if after else written
            text += (" " if text else "") + before
            span = strings[string] = len(text), len(text) + len(written)
            text += written + after
            if before or after:
                whole_words[string] = span[0] - len(before), len(text)
            if kept:
                content = without_hyphen(content) if after else content
                readings += [shifted(c, span[0]) for c in changes_between(written, content)]
            elif string.get("SUBS_TYPE") == "Abbreviation" and string.get("SUBS_CONTENT"):
                readings.append(Change(*span, written, string.get("SUBS_CONTENT"), EXPANSION, 1.0))
            labels = [tag.get("LABEL") for tag in self._tags_of(string)]
            if kept or is_chosen(labels, self._markup, "skip"):
                fixed.append(whole_words.get(string, span))
            elif self._is_name(string):
                names.append(whole_words.get(string, span))
        last = element.elements("String")[-1]
        is_half = last.get("SUBS_TYPE") == "HypPart1"
        if (is_half or element.child("HYP")) and last not in whole_words:
            text += "" if text.endswith(HYPHENS) else "-"
        if self._is_stray_end(first := element.elements("String")[0], whole_words):
            fixed.append(strings[first])
        zone, readings = element.parent or element, with_joins(readings, text)
        line = ScannedLine(element, zone, role, text, fixed, names, readings)
        # A half with no partner does not go on in the next block.
        is_cut_off = is_half and last not in self._paired and zone.elements()[-1] is element
        return AltoLine(replace(line, ends_flow=is_cut_off), strings, whole_words)

    def _is_stray_end(self, string: Element, whole_words: dict[Element, Span]) -> bool:
        is_end = string.get("SUBS_TYPE") == "HypPart2"
        return is_end and string not in self._paired and string not in whole_words

    def _missing_letters(self, string: Element) -> tuple[str, str]:
        """Before and after a half that stands alone, as at the edge of a page."""
        kind, whole = string.get("SUBS_TYPE"), string.get("SUBS_CONTENT")
        part = without_hyphen(string.get("CONTENT"))
        if string in self._paired or not part:
            return "", ""
        if kind == "HypPart1" and whole.startswith(part):
            return "", whole.removeprefix(part)
        if kind == "HypPart2" and whole.endswith(part):
            return whole.removesuffix(part), ""
        return "", ""

    def _is_name(self, string: Element) -> bool:
        return any(
            tag.name == "NamedEntityTag" or _NAME_LABEL.fullmatch(tag.get("LABEL"))
            for tag in self._tags_of(string)
            if not is_chosen([tag.name, tag.get("TYPE"), tag.get("LABEL")], self._markup, "include")
        )

    def _tags_of(self, element: Element) -> list[Element]:
        return [self._tags[name] for name in element.get("TAGREFS").split() if name in self._tags]

    def _labels(self, element: Element | None) -> Iterator[str]:
        while element and element.name != "Page":
            yield from filter(None, (element.name, element.get("TYPE")))
            tags = self._tags_of(element)
            yield from (tag.get("LABEL") for tag in tags if tag.name != "NamedEntityTag")
            element = element.parent


def _in_reading_order(root: Element) -> list[Element]:
    """The order of the file, unless `ReadingOrder` or `IDNEXT` gives another to a page's blocks."""
    orders = root.elements("ReadingOrder")
    references = (each.get("REF") for order in orders for each in order.descendants("ElementRef"))
    listed = [name for reference in references for name in reference.split()]
    lines = []
    for page in list(root.descendants("Page")) or [root]:
        ranks = {name: rank for rank, name in enumerate(listed or _chained(page))}
        lines += sorted(page.descendants("TextLine"), key=partial(_rank, ranks))
    return lines


def _chained(page: Element) -> list[str]:
    following = {block.get("ID"): block.get("IDNEXT") for block in page.descendants("TextBlock")}
    later, order = set(following.values()), []
    for name in [name for name in following if name and name not in later]:
        while name in following:
            order.append(name)
            name = following.pop(name)
    return order


def _rank(ranks: dict[str, int], element: Element | None) -> int:
    while element and element.get("ID") not in ranks:
        element = element.parent
    return ranks[element.get("ID")] if element else len(ranks)
