"""Filling in what a note says of given spans, from its cues, its sections and its orders."""

import logging
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from normbench.clinical.structure.parts import NoteStructure, Order, Section
from normbench.clinical.structure.reader import StructureReader
from normbench.core.errors import NormbenchError
from normbench.languages.term_profile import TermProfile
from normbench.terms.annotated.documents import Span
from normbench.terms.assertion.cues import FINDING, Piece
from normbench.terms.assertion.reading import (
    ABSENT,
    ALLERGY,
    FAMILY,
    HISTORY,
    HYPOTHETICAL,
    POSSIBLE,
    claims_in,
)
from normbench.terms.assertion.statements import BULLET, LONGEST_HEADING, Statements, is_drug

log = logging.getLogger(__name__)

ALLERGY_TYPE = "Allergy"

_CLAIM_OF_SECTION = {"family_history": FAMILY, "past_history": HISTORY, "allergies": ALLERGY}
# What in a sentence shows that it has left the subject of its section.
_OBJECTION = {FAMILY: "patient", HISTORY: "present_illness", ALLERGY: "taking"}
_MASK = "ж"


class _Masks:
    """The drugs of a note in which each is masked, so that a name of several words is one."""

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and word.startswith(_MASK) and not word.strip(_MASK)


class Assessor:
    def __init__(self, profile: TermProfile) -> None:
        self._profile, self._statements = profile, Statements(profile)
        self._reader = StructureReader(profile.clinical, _Masks()) if profile.clinical else None
        if not self._statements.cues.can_deny:
            log.warning(
                "The language '%s' has no cues of negation, so every finding counts as present. "
                "docs/terms-languages.md says how to add them.",
                profile.code,
            )

    def structure(self, text: str, spans: Sequence[Span] = ()) -> NoteStructure:
        if self._reader is None:
            return NoteStructure([], [], [], [])
        letters = list(text)
        for span in filter(is_drug, spans):
            letters[span.start : span.end] = _MASK * (span.end - span.start)
        return self._reader.read("".join(letters))

    def assess(self, text: str, spans: Sequence[Span]) -> list[Span]:
        """The same spans in the same order, each with what the note says of it."""
        for span in spans:
            if not 0 <= span.start < span.end <= len(text):
                raise NormbenchError(
                    f"The span from {span.start} to {span.end} is not in a text of {len(text)} "
                    "characters. Check its offsets."
                )
        if not spans:
            return []
        structure = self.structure(text, spans)
        claims = self._claims(text, spans, structure)
        findings = sorted(claims)

        def claims_of(span: Span) -> set[str]:
            number = bisect_right(findings, span.start, key=lambda finding: finding.start) - 1
            is_within = number >= 0 and span.start < findings[number].end
            return claims[findings[number]] if is_within else set()

        return [_assessed(span, claims_of(span), structure) for span in spans]

    def heading_after(self, heading: str, line: str) -> str:
        """For a note that comes a line at a time: the heading, if any, over the next line."""
        line = line.strip()
        if not line:
            return ""
        if line.endswith(":") or self._statements.ends_in_cue(line):
            return f"{line}\n"
        if not heading and len(line) > LONGEST_HEADING:
            return ""
        sections = self.structure(line).sections
        if not sections:
            return heading
        return f"{line}\n" if sections[-1].start == len(line) else ""

    def _claims(
        self, text: str, spans: Sequence[Span], structure: NoteStructure
    ) -> dict[Piece, set[str]]:
        claims = defaultdict[Piece, set[str]](set)
        for pieces in self._statements.of(text, spans):
            for finding, own in claims_in(pieces, self._profile.cues_follow_lists).items():
                claims[finding] |= own
            for finding, claim in _claims_of_sections(text, pieces, structure):
                claims[finding].add(claim)
        return claims


def _claims_of_sections(
    text: str, pieces: Sequence[Piece], structure: NoteStructure
) -> Iterator[tuple[Piece, str]]:
    last_seen: dict[str, int] = {}
    for piece in pieces:
        last_seen.update(dict.fromkeys(piece.roles, piece.start))
        section = structure.section_at(piece.start) if piece.has(FINDING) else None
        if section and (claim := _CLAIM_OF_SECTION.get(section.kind)):
            has_left = last_seen.get(_OBJECTION[claim], -1) >= section.start
            if not has_left and _is_governed(text, piece.start, section):
                yield piece, claim


def _is_governed(text: str, offset: int, section: Section) -> bool:
    """A heading with text beside it speaks for its own line and the bullets below, and no more."""
    line_start = text.rfind("\n", 0, offset) + 1
    if line_start <= section.start or BULLET.match(text, line_start):
        return True
    return not text[section.start : text.find("\n", section.start)].strip()


def _assessed(span: Span, claims: set[str], structure: NoteStructure) -> Span:
    standing = next((one for one in (FAMILY, HYPOTHETICAL, POSSIBLE) if one in claims), "present")
    section = structure.section_at(span.start)
    is_allergy = is_drug(span) and ALLERGY in claims
    order = structure.order_at(span.start) if is_drug(span) and not is_allergy else None
    return replace(
        _with_order(span, order),
        type=ALLERGY_TYPE if is_allergy else span.type,
        # "If there is no fever" denies nothing.
        negated=ABSENT in claims and HYPOTHETICAL not in claims,
        standing=standing,
        history=HISTORY in claims,
        section=section.kind if section else "",
    )


def _with_order(span: Span, order: Order | None) -> Span:
    if order is None:
        return replace(span, dose="", route="", frequency="")
    return replace(
        span,
        dose=order.dose.text if order.dose else "",
        route=order.route.text if order.route else "",
        frequency=" ".join(frequency.text for frequency in order.frequencies),
    )
