"""PAGE XML. Regions, lines and words get the same result, and each keeps its original."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from normbench.core.changes import Change, Normalised
from normbench.core.spans import share_words, shifted, touches
from normbench.formats.base import Editor, Rewritten, Source
from normbench.formats.page_text import ORIGINAL, PageText, Transcription, index_of, locate
from normbench.formats.scanned import ScannedLine, lines_within, normalise_scanned, passages_of
from normbench.formats.xml_tree import Edit, Element, XmlDocument, escape

ROOTS = ("PcGts",)

_SCHEMA_YEAR = re.compile(r"pagecontent/(\d{4})")
_TAGGED_RANGE = re.compile(r"(offset:\s*)(\d{1,9})(;\s*length:\s*)(\d{1,9})")
_FIRST_WITH_COMMENTS = 2013
_FIRST_WITH_SEVERAL_TEXTS = 2016


def rewrite(document: XmlDocument, source: Source, editor: Editor) -> Rewritten:
    page, letter_forms = PageText(document.root, source.markup), source.markup.letter_forms
    own = {region: page.lines(region) for region in page.regions()}
    for region, lines in own.items():
        if not any(line.text for line in lines):
            own[region] = lines_within(page.whole(region, region))
    every_line = [line for lines in own.values() for line in lines]
    by_line = normalise_scanned(every_line, editor, letter_forms)
    passages = passages_of(by_line, every_line, source)
    if source.wanted == "reading":
        return Rewritten(b"", passages)

    results: dict[Element, Normalised] = {}
    apart: list[tuple[Element, list[ScannedLine]]] = []
    for region, lines in own.items():
        for element, result in _levels(page, region, lines, by_line):
            if result is not None:
                results[element] = result
            elif page.read(element).original is None:
                whole = _with_names_of(lines, page.whole(element, region))
                apart.append((element, lines_within(whole, alone=True)))
    # Where the levels of a transcription disagree, each is normalised by itself.
    alone = normalise_scanned([line for _, lines in apart for line in lines], editor, letter_forms)
    for element, lines in apart:
        if result := _put_together(page.read(element).text, [alone[line] for line in lines]):
            results[element] = result
    return Rewritten(document.edited(_Writer(document, page).edits(results)), passages)


def _levels(
    page: PageText,
    region: Element,
    lines: list[ScannedLine],
    by_line: dict[ScannedLine, Normalised],
) -> Iterator[tuple[Element, Normalised | None]]:
    """The result for each line, its words and their region; None where their texts disagree."""
    current = []
    for line in lines:
        result = by_line[line]
        if line.element is region:
            current.append(result)
            continue
        own, words = page.read(line.element), line.element.elements("Word")
        texts = [page.read(word).text for word in words]
        if own.original is not None or (not own.text and " ".join(texts) != line.text):
            current.append(Normalised(own.text or " ".join(texts), ()))
            continue
        current.append(result)
        yield line.element, result
        spans = locate(texts, result.original)
        shares = share_words(result, spans) if spans else _shares_of_agreeing(texts, result)
        yield from zip(words, shares, strict=True)
    yield region, _put_together(page.read(region).text, current)


def _shares_of_agreeing(words: list[str], line: Normalised) -> list[Normalised | None]:
    """One slip in a transcription should not cost the other words their context and corrections."""
    spans = [found.span() for found in re.finditer(r"\S+", line.original)]
    shares = share_words(line, spans)
    joins = [(change.start, change.end) for change in line.changes if " " in change.original]
    matcher = SequenceMatcher(None, words, [share.original for share in shares], autojunk=False)
    agreeing = {
        word + step: shares[place + step]
        for word, place, size in matcher.get_matching_blocks()
        for step in range(size)
        # The word that it would join may be the one that differs.
        if not any(touches(spans[place + step], join) for join in joins)
    }
    return [agreeing.get(number) for number in range(len(words))]


def _with_names_of(lines: list[ScannedLine], whole: ScannedLine) -> ScannedLine:
    """Names are tagged in the lines only."""
    names = " ".join(line.text[start:end] for line in lines for start, end in line.names).split()
    found = (match.span() for name in names for match in re.finditer(re.escape(name), whole.text))
    return replace(whole, names=[*whole.names, *found])


def _put_together(text: str, lines: Sequence[Normalised]) -> Normalised | None:
    if (spans := locate([line.original for line in lines], text)) is None:
        return None
    placed = zip(lines, spans, strict=True)
    changes = [shifted(change, start) for line, (start, _) in placed for change in line.changes]
    return Normalised(text, tuple(changes))


class _Writer:
    """Each version of the schema has another place for the original."""

    def __init__(self, document: XmlDocument, page: PageText) -> None:
        self._document, self._page = document, page
        year = _SCHEMA_YEAR.search(document.root.namespace)
        self._year = int(year[1]) if year else _FIRST_WITH_SEVERAL_TEXTS
        self._metadata = document.root.child("Metadata")
        self._remarks: list[str] = []

    def edits(self, results: dict[Element, Normalised]) -> Iterator[Edit]:
        for element, result in results.items():
            old = self._page.read(element)
            if result.changes and old.main and old.text == result.original:
                yield from self._new_text(element, old.main, result)
                if old.original is None:
                    yield from self._keep(element, old, old.main)
        if self._remarks and self._metadata:
            yield self._in_metadata(self._metadata)

    def _new_text(self, element: Element, main: Element, result: Normalised) -> Iterator[Edit]:
        for form in main.elements("Unicode"):
            yield self._document.set_text(form, result.text)
        for form in main.elements("PlainText"):
            if form.text:
                # It is the same text, with no ligatures or special letters.
                yield self._document.set_text(form, unicodedata.normalize("NFKC", result.text))
        if _TAGGED_RANGE.search(custom := element.get("custom")):
            moved = _moved_ranges(custom, result.changes)
            yield self._document.set_attribute(element, "custom", moved)

    def _keep(self, element: Element, old: Transcription, main: Element) -> Iterator[Edit]:
        document = self._document
        if self._year >= _FIRST_WITH_SEVERAL_TEXTS:
            equivalents, page = element.elements("TextEquiv"), element.prefix
            if not main.get("index"):
                yield document.set_attribute(main, "index", "0")
            index = max(map(index_of, equivalents)) + 1
            forms = "".join(document.markup(form.start, form.end) for form in main.elements())
            tag = f'{page}TextEquiv index="{index}" comments="{ORIGINAL}"'
            yield document.insert(element, f"<{tag}>{forms}</{page}TextEquiv>", equivalents[-1].end)
        elif self._year < _FIRST_WITH_COMMENTS and self._metadata and element.get("id"):
            text = json.dumps(old.text, ensure_ascii=False)
            self._remarks.append(f"\n{ORIGINAL} {element.get('id')}: {text}")
        else:
            comments = f"{element.get('comments')}\n{ORIGINAL}: ".lstrip() + old.text
            yield document.set_attribute(element, "comments", comments)

    def _in_metadata(self, metadata: Element) -> Edit:
        remarks, tag = escape("".join(self._remarks)), f"{metadata.prefix}Comments"
        if comments := metadata.child("Comments"):
            return self._document.insert(comments, remarks)
        return self._document.insert(metadata, f"<{tag}>{remarks}</{tag}>")


def _moved_ranges(custom: str, changes: Sequence[Change]) -> str:
    """Styles and tagged names are given as offsets into the text, and must follow their words."""

    def moved(offset: int) -> int:
        growth = 0
        for change in changes:
            if change.end <= offset:
                growth += len(change.replacement) - len(change.original)
            elif change.start < offset:
                return growth + min(offset, change.start + len(change.replacement))
        return offset + growth

    def rewritten(found: re.Match[str]) -> str:
        start, end = moved(int(found[2])), moved(int(found[2]) + int(found[4]))
        return f"{found[1]}{start}{found[3]}{end - start}"

    return _TAGGED_RANGE.sub(rewritten, custom)
