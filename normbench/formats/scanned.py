"""What PAGE and ALTO share: the lines of a scanned page, in zones that play different parts."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Literal, NamedTuple, TypeAlias

from normbench.core.changes import Change, Normalised
from normbench.core.line_breaks import HYPHENS, breaks_word, normalise_lines
from normbench.core.spans import Span, share_letters, touches
from normbench.formats.base import Editor, Passage, Source
from normbench.formats.markup import Markup
from normbench.formats.passages import SPACE, joined, lines_of, mended, with_gaps_marked
from normbench.formats.xml_nodes import Element
from normbench.languages.letter_forms import LetterForms

Flow: TypeAlias = Literal["main", "apart", "aside"]
"""The running text; a passage of its own, such as a caption; or no part of a reading text."""

# PAGE's types of region, ALTO's margins, and the zones of SegmOnto.
_COPIED = re.compile("catch|signature.?mark|page.?num|numberingzone|quiremark", re.IGNORECASE)
_ASIDE = re.compile(
    r"(?<!\S)(page.?)?(header|footer)|margin|footnote|endnote|running|stampzone|artefact",
    re.IGNORECASE,
)
_APART = re.compile("caption|credit|floating|table|graphic", re.IGNORECASE)
_DROP_CAPITAL = re.compile("drop.?capital", re.IGNORECASE)


class Role(NamedTuple):
    flow: Flow = "main"
    stays: bool = False
    drop_capital: bool = False

    @classmethod
    def of(cls, labels: Sequence[str], markup: Markup) -> "Role":
        """From the types of a line and of the zones that hold it."""
        written = " ".join(labels)
        copied, skipped = bool(_COPIED.search(written)), is_chosen(labels, markup, "skip")
        flow: Flow = "apart" if _APART.search(written) else "main"
        if copied or _ASIDE.search(written):
            included = is_chosen(labels, markup, "include")
            flow, copied = ("apart", False) if included else ("aside", copied)
        return cls(flow, copied or skipped, bool(_DROP_CAPITAL.search(written)))


def is_chosen(labels: Iterable[str], markup: Markup, option: Literal["skip", "include"]) -> bool:
    """MainZone stands for MainZone-P and MainZone:column too."""
    chooses = markup.skips if option == "skip" else markup.includes
    names = (name for label in labels for name in (label, re.split("[-:#]", label)[0]))
    return any(chooses(name, {}) for name in names)


@dataclass(frozen=True, eq=False)
class ScannedLine:
    element: Element
    zone: Element
    role: Role
    text: str
    """As first transcribed."""
    fixed: Sequence[Span] = ()
    names: Sequence[Span] = ()
    readings: Sequence[Change] = ()
    """What the file itself gives: expansions, corrections, and the results of an earlier run."""
    gaps: Sequence[Span] = ()
    ends_flow: bool = False
    """Whether no word goes on from it to the next line, whatever its last sign."""


def lines_within(whole: ScannedLine, *, alone: bool = False) -> list[ScannedLine]:
    """Those of a region's own text. With `alone`, no word goes on after the last."""
    earlier = Normalised(whole.text, tuple(whole.readings))
    parts = lines_of(Passage("", earlier, whole.fixed, whole.names))
    return [
        replace(
            whole,
            text=part.result.original,
            fixed=part.fixed,
            names=part.names,
            readings=part.result.changes,
            gaps=whole.gaps if len(parts) == 1 else (),
            ends_flow=alone and part is parts[-1],
        )
        for part in parts
    ]


def normalise_scanned(
    lines: Sequence[ScannedLine], editor: Editor, letter_forms: LetterForms
) -> dict[ScannedLine, Normalised]:
    """The changes that each line may take. A word goes on past a catchword or a marginal note."""
    order: list[ScannedLine | None] = [line for flow in _flows(lines) for line in (*flow, None)]
    texts = [_as_read(line) if line else "" for line in order]
    results = {}
    asked = zip(order, normalise_lines(texts, editor.texts), [*texts[1:], ""], strict=False)
    for line, result, following in asked:
        if line:
            if result.original != line.text:
                (result,) = share_letters(result, [(0, len(line.text))])
            fixed = [*_fixed(line), *_unfinished_word(line.text, following)]
            allowed = (_allowed(c, fixed, line.names, letter_forms) for c in result.changes)
            results[line] = Normalised(line.text, tuple(filter(None, allowed)))
    return results


def _flows(lines: Sequence[ScannedLine]) -> Iterator[list[ScannedLine]]:
    main = [line for line in lines if line.role.flow == "main"]
    others = groupby((line for line in lines if line.role.flow != "main"), attrgetter("zone"))
    for whole in [main, *(list(zone) for _, zone in others)]:
        flow: list[ScannedLine] = []
        for line in whole:
            flow.append(line)
            if line.ends_flow or line is whole[-1]:
                yield flow
                flow = []


def _as_read(line: ScannedLine) -> str:
    """A drop capital is the first part of a broken word."""
    is_initial = line.role.drop_capital and len(line.text) == 1 and line.text.isalpha()
    return f"{line.text}-" if is_initial else line.text


def _fixed(line: ScannedLine) -> list[Span]:
    if line.role.stays:
        return [(0, len(line.text))]
    return sorted([*line.fixed, *line.gaps, *((c.start, c.end) for c in line.readings)])


def _unfinished_word(text: str, following: str) -> list[Span]:
    """One that goes on elsewhere, as on the next page."""
    if following and breaks_word(text, following.lower()):
        return []
    text = text.rstrip()
    return [(text.rfind(" ") + 1, len(text))] if text.endswith(HYPHENS) else []


def _allowed(
    change: Change, fixed: Sequence[Span], names: Sequence[Span], letter_forms: LetterForms
) -> Change | None:
    span = change.start, change.end
    if any(touches(span, other) for other in fixed):
        return None
    return letter_forms.restricted(change) if any(touches(span, name) for name in names) else change


def passages_of(
    results: dict[ScannedLine, Normalised], lines: Sequence[ScannedLine], source: Source
) -> list[Passage]:
    is_reading = source.wanted == "reading"
    passages = {line: _passage(line, results[line], is_reading) for line in lines}
    if not is_reading:
        for flow in _flows(lines):
            for line, next_text in zip(flow, [*map(_as_read, flow[1:]), ""], strict=True):
                fixed = [*passages[line].fixed, *_unfinished_word(line.text, next_text)]
                passages[line] = passages[line]._replace(fixed=fixed)
        return list(passages.values())
    for flow in _flows(lines):
        passages.update(zip(flow, mended([passages[line] for line in flow]), strict=True))
        # A drop capital has taken only the first word of its line.
        for line, following in pairwise(flow):
            if _as_read(line) != line.text:
                passages[following] = joined([passages[line], SPACE, passages[following]])
                passages[line] = SPACE
    return list(_with_zones_apart(passages))


def _passage(line: ScannedLine, result: Normalised, is_reading: bool) -> Passage:
    changes = sorted([*result.changes, *line.readings], key=attrgetter("start", "end"))
    name = "" if is_reading else line.element.get("id") or line.element.get("ID")
    result = Normalised(_as_read(line) if is_reading else line.text, tuple(changes))
    place = name or f"line {line.element.line}"
    passage = Passage(place, result, _fixed(line), line.names, line.role.flow == "aside")
    return with_gaps_marked(passage, line.gaps) if is_reading and line.gaps else passage


def _with_zones_apart(passages: dict[ScannedLine, Passage]) -> Iterator[Passage]:
    """By an empty line, unless a word runs from one into the next."""
    last = None
    for line, passage in passages.items():
        if not passage.result.original.strip():
            continue
        if not passage.aside:
            if last and last.zone is not line.zone and not breaks_word(last.text, line.text):
                yield Passage(passage.place, Normalised("", ()))
            last = line
        yield passage
