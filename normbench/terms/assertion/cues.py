"""A sentence as a row of findings, cue phrases and other words."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from normbench.core.tokens import Token
from normbench.languages.term_profile import TermProfile
from normbench.terms.extraction.tokens import tokenise

# The other roles are the keys of a plug-in's cues.toml.
FINDING, DRUG, NEGATION = "finding", "drug", "negation"
COMMA, SLASH, PAUSE, OPENING, CLOSING, NUMBER = "comma", "slash", "pause", "(", ")", "number"

_SIGNS = {
    ",": COMMA,
    "/": SLASH,
    **dict.fromkeys(":-–—=", PAUSE),
    **dict.fromkeys("([", OPENING),
    **dict.fromkeys(")]", CLOSING),
    **dict.fromkeys(";.!|•", "turns"),
}
_YEAR = re.compile(r"19[3-9]\d|20(?!00)[0-3]\d")  # 2000 is more often a dose
_NO_ROLES = frozenset[str]()


class Piece(NamedTuple):
    start: int
    end: int
    roles: frozenset[str]

    def has(self, *roles: str) -> bool:
        return not self.roles.isdisjoint(roles)


class Cues:
    def __init__(self, profile: TermProfile) -> None:
        negations = profile.clinical.negations if profile.clinical else ()
        roles = defaultdict[tuple[str, ...], set[str]](set)
        for role, phrases in {**profile.cues, NEGATION: negations}.items():
            for phrase in phrases:
                roles[_folded(tokenise(phrase, profile.kept_whole))].add(role)
        for sign, role in _SIGNS.items():
            roles[sign,].add(role)
        for own in roles.values():
            if own & {"denial_before", "denial_of_verb", "denial_of_word"}:
                own.add(NEGATION)
        self._roles = {words: frozenset(own) for words, own in roles.items()}
        self._longest = defaultdict[str, int](int)
        for words in roles:
            self._longest[words[0]] = max(self._longest[words[0]], len(words))
        self.can_deny = any(own & {NEGATION, "denial_after"} for own in roles.values())

    def pieces(self, tokens: Sequence[Token], findings: Mapping[int, Piece]) -> list[Piece]:
        """`findings` gives the finding that a token belongs to, by the token's place."""
        return list(self._pieces(tokens, findings))

    def _pieces(self, tokens: Sequence[Token], findings: Mapping[int, Piece]) -> Iterator[Piece]:
        words, start = _folded(tokens), 0
        while start < len(words):
            end = start + 1
            if start not in findings:
                end, roles = self._longest_cue(words, start, findings)
                if not _is_hyphen(tokens, start, end):
                    yield Piece(tokens[start].start, tokens[end - 1].end, roles)
            elif findings[start] is not findings.get(start - 1):
                yield findings[start]
                stop, roles = self._longest_cue(words, start, {})
                # In "anaphylaxis to penicillin" a finding is the start of a cue.
                # But "the rash with steroids" is one that was there before.
                is_known = "determiners" in self._roles.get(words[start - 1 : start], ())
                if "allergy_before" in roles and stop - 1 not in findings and not is_known:
                    end = stop
                    yield Piece(findings[start].end, tokens[stop - 1].end, roles)
            start = end

    def _longest_cue(
        self, words: tuple[str, ...], start: int, findings: Mapping[int, Piece]
    ) -> tuple[int, frozenset[str]]:
        """So "not only" hides "not". No cue runs into a finding."""
        furthest = min(start + self._longest.get(words[start], 0), len(words))
        for end in range(furthest, start, -1):
            roles = self._roles.get(words[start:end])
            if roles and not any(place in findings for place in range(start, end)):
                return end, roles
        if _YEAR.fullmatch(words[start]):
            return start + 1, frozenset([NUMBER, "history_after"])
        return start + 1, frozenset([NUMBER]) if words[start][0].isdigit() else _NO_ROLES


def _folded(tokens: Sequence[Token]) -> tuple[str, ...]:
    return tuple(token.text.lower().replace("’", "'").replace("−", "-") for token in tokens)


def _is_hyphen(tokens: Sequence[Token], start: int, end: int) -> bool:
    """One that joins two words, and so is no pause."""
    if end - start > 1 or tokens[start].text != "-" or not 0 < start < len(tokens) - 1:
        return False
    return tokens[start - 1].end + 1 == tokens[end].start
