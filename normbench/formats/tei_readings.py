"""The forms that an edition itself gives, as changes to the text of its source."""

import re
from collections.abc import Iterator

from normbench.core.changes import Change, kind_of_change
from normbench.formats import tei_elements as tei
from normbench.formats.own_readings import CORRECTION, EXPANSION, with_joins
from normbench.formats.tei_paragraphs import Paragraph
from normbench.formats.tei_text import Edition
from normbench.formats.xml_nodes import Element

_SPACES = re.compile(r"[ \t\r\n]+")
_KINDS = {"corr": CORRECTION, "expan": EXPANSION, "ex": EXPANSION}


def own_readings(edition: Edition, paragraph: Paragraph) -> list[Change]:
    return with_joins(_each_reading(edition, paragraph), paragraph.text)


def _each_reading(edition: Edition, paragraph: Paragraph) -> Iterator[Change]:
    text = paragraph.text
    for element, (start, end) in paragraph.readings():
        if element.name != "choice":
            side, form = element, element.get("norm", element.get("reg"))
        elif editors := tei.side_of(element, tei.EDITOR_SIDES):
            side, form = editors, edition.text_of(editors)
        else:
            continue
        written = text[start:end]
        # A space at the edge of a form parts it from the rest of a word, unless it is layout.
        form = _SPACES.sub(" ", form.strip() if "\n" in form else form)
        if written.strip() and written != written.strip():
            start, end = end - len(written.lstrip()), start + len(written.rstrip())
            form = form.strip()
        kind = _KINDS.get(side.name) or kind_of_change(written, form)
        yield Change(start, end, text[start:end], form, kind, _certainty(side))


def _certainty(element: Element) -> float:
    try:
        certainty = float(element.get("cert"))
    except ValueError:
        return 1.0
    return certainty if 0 <= certainty <= 1 else 1.0
