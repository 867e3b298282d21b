"""Lists of drugs that were gathered from web pages, with a row for each page."""

import html
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from urllib.parse import unquote

from normbench.core.decoding import TextReader
from normbench.formats.tables import Layout, read_table
from normbench.terms.concepts import Concept

MEDICATION = "Medication"
HEADERS = ("Medline Plus ID,Common name,", "Wikipedia link,Common name,")

_COLUMNS = Layout(
    {"id": ("medlineplusid", "wikipedialink"), "name": ("commonname",), "brands": ("synonyms",)},
    required=("id", "name"),
)
_MARKUP_OR_REMARK = re.compile(r"\s*[<(\[{].*")


def read_drug_pages(path: Path, forms: Collection[str] = ()) -> Iterator[Concept]:
    """`forms` are the words that may follow a name, as in "Insulin Injection"."""
    table = read_table(path, TextReader(), _COLUMNS)
    for row in table.body():
        words = _tidy(table.cell(row, "name")).split()
        while len(words) > 1 and words[-1].lower() in forms:
            words.pop()
        brands = tuple(filter(None, map(_tidy, table.cell(row, "brands").split("|"))))
        if words:
            identifier = _id_of(table.cell(row, "id"))
            yield Concept(identifier, " ".join(words), brands, (MEDICATION,), MEDICATION)


def _tidy(name: str) -> str:
    return _MARKUP_OR_REMARK.sub("", html.unescape(name)).strip()


def _id_of(page: str) -> str:
    if "/wiki/" in page:
        return "WIKIPEDIA:" + re.sub(r"[\s|+]+", "_", unquote(page.partition("/wiki/")[2]))
    return f"MEDLINEPLUS:{page}"
