"""The stretches of a note within which a cue holds: sentences, and lists under a heading."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from normbench.core.tokens import Token
from normbench.languages.term_profile import TermProfile
from normbench.terms.annotated.documents import Span
from normbench.terms.assertion.cues import COMMA, DRUG, FINDING, NEGATION, PAUSE, Cues, Piece
from normbench.terms.extraction.tokens import tokenise

BULLET = re.compile(
    r"""[ \t]* (?: (?: [-–—•*·>] | \(?\d{1,2}[.)] | \(?[a-z]\) ) [ \t]+
                 | [-•*·] (?=[^\W\d]{3}) )  # -fever, but not -ve""",
    re.VERBOSE,
)

# "+cough, -fever", but not "nausea + vomiting" or "+ve".
_PLUS = re.compile(r"(?:(?:^|[,;:]) *\+ ?|\s\+)(?!ve\b)[^\W\d]")
_LINE = re.compile(r"[^\r\n]*(?:\r\n|[\r\n]|$)")
DRUG_TYPES = frozenset({"medication", "drug", "allergy"})
LONGEST_HEADING = 40
_FULL_LINE = 60
_LONGEST_ITEM = 8


def is_drug(span: Span) -> bool:
    return span.type.casefold() in DRUG_TYPES


class Statements:
    def __init__(self, profile: TermProfile) -> None:
        self._profile, self.cues = profile, Cues(profile)

    def of(self, text: str, spans: Sequence[Span]) -> Iterator[list[Piece]]:
        """Those that hold a finding. Each member of a list comes behind the list's heading."""
        findings = _findings(text, spans, self._profile.copulas)
        heading: list[Piece] = []
        bullets: list[bool] = []
        for start, end in self._paragraphs(text):
            line = text[start:end]
            is_signed = _PLUS.search(line) is not None
            bullet = None if is_signed else BULLET.match(line)
            if not line.strip():
                heading = [] if bullets else heading
                continue
            own = findings[_first_after(findings, start) : _first_after(findings, end)]
            has_colon = line.rstrip().endswith(":")
            opens_list = has_colon or (not own and self.ends_in_cue(line))
            if not (own or opens_list or heading):
                continue
            pieces = self._pieces(text, start + (bullet.end() if bullet else 0), end, own)
            if is_signed:
                pieces = list(_with_minus_signs(text, pieces))
            bullets.append(bool(bullet))
            if not bullet and (bullets[0] or not _is_bare_item(pieces)):
                heading = []
            sentences = list(_sentences(text, pieces))
            for number, sentence in enumerate(sentences):
                if any(piece.has(FINDING) for piece in sentence):
                    yield sentence if number else heading + sentence
            if opens_list and sentences:
                # Without a colon, a heading speaks only for bullets.
                heading, bullets = sentences[-1], [] if has_colon else [True]

    def ends_in_cue(self, line: str) -> bool:
        """Whether it is a short line that leaves its cue open, as "Patient denies" does."""
        if len(line) > LONGEST_HEADING:
            return False
        last = self._pieces(line, 0, len(line), ())[-1:]
        return (
            any(piece.has(NEGATION, "condition_before", "allergy_before") for piece in last)
            and ":" not in line
        )

    def _paragraphs(self, text: str) -> Iterator[tuple[int, int]]:
        """Lines, with those joined that were only wrapped."""
        start, last = 0, ""
        for line in _LINE.finditer(text):
            if line.start() and not self._is_wrapped(last, line[0]):
                yield start, line.start()
                start = line.start()
            last = line[0].strip()
        yield start, len(text)

    def _is_wrapped(self, line: str, following: str) -> bool:
        first = following.lstrip()[:1]
        if not line or not first.isalpha() or BULLET.match(following):
            return False
        if re.match(r"[^:\n]{1,20}:", following):
            return False
        if line.endswith(","):
            return first.islower() or len(line) >= _FULL_LINE
        is_unfinished = line.split()[-1] in self._profile.minor_words | self._open_words
        return is_unfinished or (len(line) >= _FULL_LINE and first.islower() and line[-1].isalnum())

    @property
    def _open_words(self) -> set[str]:
        return {*self._profile.cues["alternatives"], *self._profile.cues["additions"]}

    def _pieces(self, text: str, start: int, end: int, findings: Sequence[Piece]) -> list[Piece]:
        """A token ends where a finding does, as the two of `n/v` share one."""
        tokens: list[Token] = []
        owners: dict[int, Piece] = {}
        for finding in findings:
            tokens += self._tokens(text, start, finding.start)
            own = self._tokens(text, finding.start, finding.end)
            owners.update(dict.fromkeys(range(len(tokens), len(tokens) + len(own)), finding))
            tokens += own
            start = finding.end
        return self.cues.pieces(tokens + self._tokens(text, start, end), owners)

    def _tokens(self, text: str, start: int, end: int) -> list[Token]:
        tokens = tokenise(text[start:end], self._profile.kept_whole)
        return [Token(word, start + first, start + stop) for word, first, stop in tokens]


def _findings(text: str, spans: Sequence[Span], copulas: frozenset[str]) -> list[Piece]:
    """Spans that overlap are one finding."""
    findings: list[Piece] = []
    for span in sorted(spans):
        if findings and span.start < findings[-1].end:
            findings[-1] = findings[-1]._replace(end=max(findings[-1].end, span.end))
        else:
            roles = [FINDING, DRUG] if is_drug(span) else [FINDING]
            if not copulas.isdisjoint(text[span.start : span.end].lower().split()[1:-1]):
                roles.append("verbs")  # "throat is sore" is a statement, and no member of a list
            findings.append(Piece(span.start, span.end, frozenset(roles)))
    return findings


def _first_after(findings: Sequence[Piece], offset: int) -> int:
    return bisect_left(findings, offset, key=lambda finding: finding.start)


def _with_minus_signs(text: str, pieces: Sequence[Piece]) -> Iterator[Piece]:
    """In a line that has plus signs, a dash before a finding is a minus."""
    for piece, following in zip_longest(pieces, pieces[1:]):
        is_minus = text[piece.start : piece.end] in "-–" and following and following.has(FINDING)
        yield piece._replace(roles=frozenset([NEGATION, "denial_of_word"])) if is_minus else piece


def _is_bare_item(pieces: Sequence[Piece]) -> bool:
    """Whether a line without a bullet can be a member of a list."""
    words = [piece for piece in pieces if not piece.has(FINDING, COMMA)]
    is_clause = any(piece.has("subjects", "verbs", "affirmations", PAUSE) for piece in words)
    return len(words) <= _LONGEST_ITEM and not is_clause


def _sentences(text: str, pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    sentence: list[Piece] = []
    for piece in pieces:
        if text[piece.start : piece.end] not in (".", "!"):
            sentence.append(piece)
        elif sentence:
            yield sentence
            sentence = []
    if sentence:
        yield sentence
