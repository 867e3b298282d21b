"""ALTO. `CONTENT` gets the result, and an `ALTERNATIVE` keeps the original."""

from collections.abc import Iterator
from dataclasses import replace

from normbench.core.changes import Normalised
from normbench.core.line_breaks import HYPHENS
from normbench.core.spans import share_words
from normbench.formats.alto_text import PURPOSE, AltoText, without_hyphen
from normbench.formats.base import Editor, Rewritten, Source
from normbench.formats.scanned import normalise_scanned, passages_of
from normbench.formats.xml_tree import Edit, Element, XmlDocument, escape

ROOTS = ("alto",)


def rewrite(document: XmlDocument, source: Source, editor: Editor) -> Rewritten:
    alto = AltoText(document.root, source.markup)
    lines = alto.lines()
    scanned = [line.line for line in lines]
    results = normalise_scanned(scanned, editor, source.markup.letter_forms)
    passages = passages_of(results, scanned, source)
    if source.wanted == "reading":
        return Rewritten(b"", passages)
    contents: dict[Element, Normalised] = {}
    wholes: dict[Element, str] = {}
    parted: set[Element] = set()
    for line in lines:
        result, last = results[line.line], list(line.strings)[-1]
        if result.original.endswith(HYPHENS) and not result.text.endswith(HYPHENS):
            parted.add(last)
            if line.strings[last][1] < len(result.original):
                result = _short_of_hyphen(result)
        shares = share_words(result, list(line.strings.values()))
        contents.update(zip(line.strings, shares, strict=True))
        for half, span in line.whole_words.items():
            if (whole := share_words(result, [span])[0]).changes:
                wholes[half] = whole.text
    wholes.update(_whole_words(alto.halves, contents, parted))
    edits = [edit for item in contents.items() for edit in _content_edits(document, *item)]
    edits += [document.set_attribute(half, "SUBS_CONTENT", text) for half, text in wholes.items()]
    return Rewritten(document.edited(edits), passages)


def _short_of_hyphen(result: Normalised) -> Normalised:
    """Where a word became two at the line's end, a `HYP` cannot take its share of the letters."""
    *others, last = result.changes
    last = replace(last, end=last.end - 1, original=last.original[:-1])
    changes = others if last.original == last.replacement else [*others, last]
    return Normalised(result.original, tuple(changes))


def _content_edits(document: XmlDocument, string: Element, result: Normalised) -> Iterator[Edit]:
    if not result.changes:
        return
    old = string.get("CONTENT")
    # The half of a word that was made whole has been read without its hyphen.
    new = result.text + old[len(result.original) :]
    yield document.set_attribute(string, "CONTENT", new)
    if len(new) != len(old):
        # It has a digit for each character.
        yield from document.remove_attributes(string, "CC")
    tag = f"{string.prefix}ALTERNATIVE"
    markup = f'<{tag} PURPOSE="{PURPOSE}">{escape(old)}</{tag}>'
    # The schema wants alternatives after the shape and before the glyphs.
    glyph = string.child("Glyph")
    yield document.insert(string, markup, glyph.start if glyph else None)


def _whole_words(
    halves: dict[Element, Element], contents: dict[Element, Normalised], parted: set[Element]
) -> Iterator[tuple[Element, str]]:
    """Both halves of a broken word name the whole of it, which is what search engines index."""
    for pair in halves.items():
        if pair[0] not in parted and not any(contents[half].changes for half in pair):
            continue
        first, second = (
            contents[half].text if contents[half].changes else half.get("CONTENT") for half in pair
        )
        for half in pair:
            if whole := half.get("SUBS_CONTENT"):
                # A hyphen that belongs to the word is in it, and stays.
                joint = whole.removeprefix(without_hyphen(pair[0].get("CONTENT")))[:1]
                joint = " " if pair[0] in parted else joint if joint in HYPHENS else ""
                yield half, without_hyphen(first) + joint + second
