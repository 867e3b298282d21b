"""Phrases that someone has coded already."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from normbench.core.decoding import TextReader, display_name
from normbench.core.errors import NormbenchError
from normbench.formats.tables import read_table
from normbench.languages.term_profile import TermProfile
from normbench.terms.annotated.documents import Document
from normbench.terms.annotated.files import TextSource
from normbench.terms.coding.definitions import definitions_for, written_out
from normbench.terms.concepts import split_ids


class Example(NamedTuple):
    phrase: str
    ids: tuple[str, ...]


def examples_in(documents: Iterable[Document], profile: TermProfile) -> Counter[Example]:
    """Counted once a document, as written and with its abbreviations written out."""
    counts = Counter[Example]()
    for document in documents:
        coded = [span for span in document.spans if span.id]
        definitions = definitions_for([span.text for span in coded], document.text, profile)
        own = (
            Example(" ".join(phrase.split()), split_ids(span.id))
            for span in coded
            for phrase in (span.text, written_out(span.text, definitions))
        )
        counts.update(list(dict.fromkeys(own)))
    return counts


def read_examples(path: Path, reader: TextReader, profile: TermProfile) -> Counter[Example]:
    """From annotated documents, or from a table of phrase and ids."""
    source = TextSource(path, reader)
    if source.is_annotated:
        counts = examples_in(source.documents(), profile)
    else:
        counts = Counter()
        for line, cells, *_ in read_table(path, reader).rows:
            if cells and not (cells[0] and len(cells) > 1):
                raise NormbenchError(
                    f"{display_name(path)}, line {line}: not a phrase and its id. Give such a "
                    "table, or PubTator or BRAT files."
                )
            if cells and cells[1].lower() not in ("id", "ids", "code") and split_ids(cells[1]):
                counts[Example(cells[0], split_ids(cells[1]))] += 1
    if not counts:
        raise NormbenchError(f"{display_name(path)} holds no phrase with an id. Give coded ones.")
    return counts
