"""TEI: an edition with a model's readings added to its own."""

import gc
from collections.abc import Iterator
from difflib import get_close_matches
from operator import attrgetter

from normbench.core.changes import Change, Normalised
from normbench.formats import xml_tree
from normbench.formats.base import Editor, Passage, Rewritten, Source, batches
from normbench.formats.markup import Markup
from normbench.formats.own_readings import GAP_MARK
from normbench.formats.tei_paragraphs import Paragraph
from normbench.formats.tei_provenance import Provenance, withdrawal
from normbench.formats.tei_readings import own_readings
from normbench.formats.tei_text import Edition
from normbench.formats.tei_writing import Writer
from normbench.formats.xml_tree import XmlDocument

ROOTS = ("TEI", "teiCorpus", "TEI.2")


def rewrite(document: XmlDocument, source: Source, editor: Editor) -> Rewritten:
    markup, is_reading = source.markup, source.wanted == "reading"
    warnings: list[str] = []
    if markup.redo:
        document = _without_our_readings(document, warnings)
    provenance = Provenance(document, markup.provenance) if markup.provenance else None
    edition = Edition(document, source.language, markup, GAP_MARK if is_reading else "")
    writer = Writer(document, markup.letter_forms, provenance)
    passages, characters = [], 0
    for batch, _ in batches(edition.paragraphs(), _weight):
        results = editor.texts([paragraph.text for paragraph in batch])
        for paragraph, result in zip(batch, results, strict=True):
            made = writer.write(paragraph, result)
            characters += len(result.original)
            if source.wanted != "content":
                passage = _passage(paragraph, [*made, *own_readings(edition, paragraph)])
                passages.append(_at_lines(passage, paragraph, document) if is_reading else passage)
        # Before the next is read, which would double the memory.
        batch.clear()
    warnings += [*_of_what_was_left(document, edition, characters), *_of_typos(document, markup)]
    if is_reading:
        return Rewritten(b"", passages, warnings)
    edits = writer.edits
    if edits:
        warnings += _of_validity(document, provenance)
        edits += provenance.declaration() if provenance else []
    return Rewritten(document.edited(edits), passages, warnings)


def _weight(paragraph: Paragraph) -> int:
    return max(len(paragraph.text), 3 * len(paragraph.pieces))


def _without_our_readings(document: XmlDocument, warnings: list[str]) -> XmlDocument:
    edits, edited = withdrawal(document)
    if edited:
        warnings.append(
            f"{document.name}: {edited:,} of the readings that are marked as normbench's have been "
            "edited, and were kept. Give them a resp of your own."
        )
    if not edits:
        if not edited and next(document.root.descendants("reg"), None):
            warnings.append(
                f"{document.name}: no reading is marked as normbench's, so all were kept. "
                "--redo knows only those made with --provenance."
            )
        return document
    content = document.edited(edits)
    # Two trees need not be in memory at once, and the caller still holds the first one's root.
    document.root.child_elements = ()
    edits.clear()
    gc.collect()
    return xml_tree.parse(content, document.name)


def _passage(paragraph: Paragraph, changes: list[Change]) -> Passage:
    result = Normalised(paragraph.text, tuple(sorted(changes, key=attrgetter("start", "end"))))
    fixed = list(paragraph.spans_where(attrgetter("settled")))
    names = list(paragraph.spans_where(attrgetter("is_name")))
    return Passage(f"line {paragraph.line}", result, fixed or (), names or (), paragraph.aside)


def _at_lines(passage: Passage, paragraph: Paragraph, document: XmlDocument) -> Passage:
    places, offset, last = [], 0, paragraph.line
    for piece in paragraph.pieces:
        if not piece.gap and (line := document.root.file.line_at(piece.start)) > last:
            places.append((offset, f"line {line}"))
            last = line
        offset += len(piece.text)
    return passage._replace(later_places=places or ())


def _of_what_was_left(document: XmlDocument, edition: Edition, characters: int) -> Iterator[str]:
    if 2 * edition.rules.foreign_characters > characters:
        yield (
            f"{document.name}: most of the text has an xml:lang that is not the model's, and was "
            "left alone. If it is the edition's language, give <text> that xml:lang."
        )
    if names := sorted(edition.unknown_entities):
        yield (
            f"{document.name}: words that touch {', '.join(names[:5])} were left alone, because "
            "the file itself does not declare these entities as plain text."
        )


def _of_typos(document: XmlDocument, markup: Markup) -> Iterator[str]:
    """An element that one file lacks is no mistake, unless it has one of nearly that name."""
    if wanted := {selector.name for selector in (*markup.skip, *markup.include)}:
        present = {element.name.lower(): element.name for element in document.root.descendants()}
        for name in sorted(wanted - present.keys()):
            for near in get_close_matches(name, present, n=1, cutoff=0.85):
                yield f"{document.name} has no element '{name}'. Did you mean '{present[near]}'?"


def _of_validity(document: XmlDocument, provenance: Provenance | None) -> Iterator[str]:
    if document.root.name == "TEI.2":
        yield (
            f"{document.name} is TEI P4, which has no <choice>, so the result does not follow its "
            "DTD. Convert the edition to P5 first."
        )
    elif provenance and not document.root.child("teiHeader"):
        yield (
            f"{document.name} has no teiHeader in which to declare the model. Give the header that "
            'it belongs to an element with xml:id="normbench".'
        )
