"""What the cues of one sentence say of its findings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import dropwhile, takewhile

from normbench.terms.assertion.cues import (
    CLOSING,
    COMMA,
    DRUG,
    FINDING,
    NEGATION,
    NUMBER,
    OPENING,
    PAUSE,
    SLASH,
    Piece,
)
from normbench.terms.assertion.scope import clause_ahead, object_ahead, phrase_ahead, phrase_behind

ABSENT, POSSIBLE, HYPOTHETICAL, FAMILY = "absent", "possible", "hypothetical", "family"
HISTORY, ALLERGY = "history", "allergy"

_FURTHEST = 80
_MOST_WORDS_BEHIND = 3

_CUE_ROLES = frozenset(
    {
        *(NEGATION, "denial_after", "exclusion", "doubt_before", "doubt_after", "relatives"),
        *("condition_before", "condition_first", "condition_after", "family_before"),
        *("family_after", "history_before", "history_after", "allergy_before", "allergy_after"),
    }
)

_Claims = Iterator[tuple[str, Iterable[Piece]]]


def claims_in(pieces: Sequence[Piece], cues_follow_lists: bool) -> dict[Piece, set[str]]:
    """For each finding, all that is claimed of it."""
    claims = defaultdict[Piece, set[str]](set)
    is_form = _is_filled_form(pieces)
    for place, piece in enumerate(pieces):
        if not piece.roles.isdisjoint(_CUE_ROLES):
            behind = pieces[max(place - _FURTHEST, 0) : place][::-1]
            ahead = pieces[place + 1 : place + _FURTHEST]
            for claim, findings in _Cue(piece, behind, ahead, cues_follow_lists, is_form).claims():
                for finding in findings:
                    claims[finding].add(claim)
    return claims


def _is_filled_form(pieces: Sequence[Piece]) -> bool:
    """Whether answers follow their findings, as in "fever: no cough: yes"."""
    tail = list(takewhile(lambda piece: not piece.has(FINDING), reversed(pieces)))
    answers = [piece for piece in tail if not piece.has(PAUSE, "turns", "doubt_after")]
    is_answered = len(answers) == 1 and answers[0].has(NEGATION, "affirmations")
    return is_answered and not answers[0].has("denial_of_verb")


class _Cue:
    """A cue with the pieces on either side of it, nearest first."""

    def __init__(
        self,
        piece: Piece,
        behind: Sequence[Piece],
        ahead: Sequence[Piece],
        follows_lists: bool,
        is_in_form: bool,
    ) -> None:
        self._has, self._behind, self._ahead = piece.has, behind, ahead
        self._follows_lists, self._is_in_form = follows_lists, is_in_form
        self._touches_behind = bool(behind) and behind[0].end == piece.start

    def claims(self) -> _Claims:
        yield from self._denial()
        yield POSSIBLE, self._doubted()
        yield FAMILY, self._of_family()
        if self._is_inverted() or (self._has("condition_before") and not self._is_negated()):
            yield HYPOTHETICAL, self._conditions()
        if self._has("condition_after"):
            yield HYPOTHETICAL, self._subject(0)
        if self._has("history_before") and not self._tells_of_present_illness():
            yield HISTORY, phrase_ahead(self._ahead)
        if self._has("history_after"):
            yield HISTORY, self._subject(_MOST_WORDS_BEHIND)
        allergens = self._subject(0) if self._has("allergy_after") else []
        if self._has("allergy_before") and not allergens:
            allergens = phrase_ahead(self._ahead)
        yield ALLERGY, allergens

    def _denial(self) -> _Claims:
        if self._has("exclusion"):
            yield self._exclusion()
        elif self._has(NEGATION):
            yield ABSENT, self._negated()
        elif self._has("denial_after"):
            # As in "pneumonia, resolved".
            is_remark = self._is_last("turns", COMMA) and self._follows(COMMA)
            behind = self._behind[1:] if is_remark else self._behind
            yield ABSENT, phrase_behind(behind, _MOST_WORDS_BEHIND, self._follows_lists)

    def _exclusion(self) -> tuple[str, list[Piece]]:
        """What has not been ruled out is possible."""
        if self._is_negated():
            before = list(dropwhile(lambda piece: not piece.has(NEGATION), self._behind))[1:]
            subject = phrase_behind(before, _MOST_WORDS_BEHIND, self._follows_lists)
            return POSSIBLE, subject or phrase_ahead(self._ahead)
        return ABSENT, phrase_ahead(self._ahead) or self._subject(_MOST_WORDS_BEHIND)

    def _negated(self) -> list[Piece]:
        if self._has("denial_of_word"):
            following = [piece for piece in self._ahead[:1] if piece.has(FINDING)]
            return self._subject(0) if self._has("denial_after") else following
        if self._is_in_form and (answered := self._subject(0)):
            return answered
        if self._has("denial_of_verb"):
            is_last = self._is_last("turns", COMMA, CLOSING)
            return self._subject(0) if is_last else object_ahead(self._ahead)
        if following := phrase_ahead(self._ahead):
            return following
        if self._has("denial_after"):
            return self._subject(_MOST_WORDS_BEHIND)
        is_answer = self._is_last("turns", "ends", COMMA, CLOSING, OPENING, "additions", "links")
        return self._subject(0) if is_answer else []

    def _doubted(self) -> list[Piece]:
        if not self._has("doubt_before", "doubt_after"):
            return []
        # In "pain, likely due to gout" the cause is in doubt and the pain is not.
        ahead = list(dropwhile(lambda piece: piece.has("ends", "shields", "links"), self._ahead))
        following = phrase_ahead(ahead, over_commas=False) if self._has("doubt_before") else []
        if not self._has("doubt_after") or self._is_answered():
            return following
        if self._touches_behind and self._behind[0].has(FINDING) and self._has_space_ahead():
            return [self._behind[0]]
        if self._has("alternatives"):
            return following + self._subject(0)
        is_last = self._is_last("turns", "ends", COMMA, CLOSING, "shields")
        if self._has("doubt_before") and not is_last:
            return following
        if following and self._ahead[0].has("ends", "shields"):
            return following
        before = list(dropwhile(lambda piece: piece.has(NEGATION, "links"), self._behind))
        return phrase_behind(before, 1, self._follows_lists)

    def _conditions(self) -> Iterator[Piece]:
        """In "in case of fever use paracetamol" the drug is no condition."""
        findings = list(clause_ahead(self._ahead, ends_at_verb=True))
        return takewhile(lambda finding: findings[0].has(DRUG) or not finding.has(DRUG), findings)

    def _of_family(self) -> list[Piece]:
        found = self._subject(1) if self._has("family_after") else []
        if self._has("family_before"):
            found += clause_ahead(self._ahead, ends_at_verb=False)
        if self._has("relatives") and not self._is_bystander():
            found += clause_ahead(self._ahead, ends_at_verb=False)
            if self._is_last("turns", COMMA, CLOSING, "additions", "shields", SLASH, OPENING):
                found += self._subject(0)
        return found

    def _is_bystander(self) -> bool:
        """A relative who comes along, or tells of the patient."""
        before = dropwhile(
            lambda piece: (
                piece.has("links", "relatives", "additions") and not piece.has("companions")
            ),
            self._behind,
        )
        comes_along = any(piece.has("companions") for piece in list(before)[:1])
        has_own_clause = any(piece.has("ends") for piece in self._ahead[:1])
        tells = any(piece.has("reporting") for piece in self._ahead[:2])
        return (comes_along and not has_own_clause) or tells

    def _subject(self, most_words: int) -> list[Piece]:
        return phrase_behind(self._behind, most_words, self._follows_lists)

    def _is_last(self, *closers: str) -> bool:
        return not self._ahead or self._ahead[0].has(*closers)

    def _follows(self, *roles: str) -> bool:
        return bool(self._behind) and self._behind[0].has(*roles)

    def _is_inverted(self) -> bool:
        """As in "should bleeding occur", but not in "the cough should settle"."""
        if not self._has("condition_first"):
            return False
        ahead = list(dropwhile(lambda piece: piece.has("determiners"), self._ahead))
        is_before_finding = bool(ahead) and ahead[0].has(FINDING)
        return not self._behind or (is_before_finding and not self._follows(FINDING, "subjects"))

    def _is_negated(self) -> bool:
        before = dropwhile(lambda piece: piece.has("links"), self._behind)
        return any(piece.has(NEGATION) for piece in list(before)[:1])

    def _is_answered(self) -> bool:
        """As the question in "Fever? Yes"."""
        return self._touches_behind and self._is_in_form

    def _has_space_ahead(self) -> bool:
        return not self._ahead or self._ahead[0].start > self._behind[0].end + 1

    def _tells_of_present_illness(self) -> bool:
        """As "History:" does, and "a 3 day history of cough" and "history of cough for a week"."""
        clause = takewhile(lambda piece: not piece.has("verbs", "ends", COMMA), self._ahead)
        return (
            self._follows("durations", NUMBER)
            or any(piece.has(PAUSE) for piece in self._ahead[:1])
            or any(piece.has("durations") for piece in clause)
        )
