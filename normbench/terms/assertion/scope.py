"""Which findings a cue reaches. Each function takes the pieces on one side of it, nearest first."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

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

_MOST_WORDS_AHEAD = 8
_LONGEST_MEMBER = 5
_JOINTS = (COMMA, SLASH, "alternatives", "additions")
_CLAUSE = ("subjects", "verbs")
_STOPS = ("turns", "ends", "affirmations", NEGATION)
_OWN_CUES = ("doubt_before", "condition_before", "history_before", "family_before", "relatives")


def phrase_ahead(pieces: Sequence[Piece], over_commas: bool = True) -> list[Piece]:
    """The findings in the noun phrase, or the list of them, that follows a cue.

    A preposition shields what it governs: "no relief from the pain" denies no pain.
    """
    reached: list[Piece] = []
    is_shielded = is_governed = False
    is_first, words, depth = True, 0, 0
    for place, piece in enumerate(pieces):
        depth += piece.has(OPENING) - piece.has(CLOSING)
        if piece.has(FINDING):
            if is_shielded and not reached:
                break
            is_governed = is_shielded
            if not is_shielded:
                reached.append(piece)
        elif (piece.has(*_STOPS) and not piece.has("alternatives")) or depth < 0:
            break
        elif piece.has(PAUSE):
            announcing = pieces[max(place - 2, 0) : place]
            if place and (
                reached or not any(own.has("carriers", *_OWN_CUES) for own in announcing)
            ):
                break
            over_commas = True
        elif piece.has(COMMA, OPENING, "additions"):
            is_bare = is_first and not reached and place > 1 and piece.has(COMMA)
            may_go_on = over_commas or piece.has("additions")
            if not place or not _list_goes_on(pieces[place + 1 :], reached, may_go_on, is_bare):
                break
            # A preposition governs both of "for pain and fever".
            is_shielded = is_governed = is_governed and piece.has("additions")
            is_first, words = False, 0
        elif piece.has(SLASH, "alternatives"):
            is_shielded, words = is_governed, 0
        elif piece.has(*_CLAUSE) and (reached or not is_first):
            break
        elif piece.has("shields") or _opens_phrase(pieces, place):
            is_shielded = True
        elif (words := words + 1) > _MOST_WORDS_AHEAD:
            break
    return reached


def _opens_phrase(pieces: Sequence[Piece], place: int) -> bool:
    """As the article of "nothing helps the pain" does."""
    if not (place and pieces[place].has("determiners")):
        return False
    return pieces[place - 1].roles <= {"reporting", "taking"}


def _list_goes_on(
    rest: Sequence[Piece], reached: Sequence[Piece], may_go_on: bool, is_bare: bool
) -> bool:
    """Whether a further member of the list follows, rather than a statement of its own.

    `is_bare` says that the list has opened with several words and no finding.
    """
    clause = list(takewhile(lambda piece: not piece.has(*_STOPS, *_CLAUSE, PAUSE), rest))
    if any(piece.has("alternatives") for piece in rest[: len(clause) + 1]):
        return True
    member = list(takewhile(lambda piece: not piece.has(COMMA, CLOSING, "turns", "ends"), rest))
    is_last = not any(piece.has(COMMA, "additions") for piece in clause)
    if not may_go_on or (is_bare and is_last):
        return False
    first = next((piece for piece in member if piece.has(FINDING)), None)
    if first and reached and first.has(DRUG) != reached[0].has(DRUG):
        return False
    own = list(takewhile(lambda piece: not piece.has("additions", NEGATION), member))
    is_statement = any(
        piece.has("particulars", "affirmations", NUMBER, *_CLAUSE, *_OWN_CUES) for piece in own
    )
    return not is_statement and len(own) <= _LONGEST_MEMBER


def object_ahead(pieces: Sequence[Piece]) -> list[Piece]:
    """What a negated verb denies: "did not have a headache", but not "did not help a headache"."""
    for place, piece in enumerate(pieces):
        if piece.has(FINDING, "carriers", "allergy_before"):
            return phrase_ahead(pieces[place:])
        if not piece.has("links"):
            break
    return []


def clause_ahead(pieces: Sequence[Piece], ends_at_verb: bool) -> Iterator[Piece]:
    """All findings up to the next clause with a subject, or a verb, of its own."""
    takes_subject, depth = True, 0
    for place, piece in enumerate(pieces):
        depth += piece.has(OPENING) - piece.has(CLOSING)
        follows_comma = place > 0 and pieces[place - 1].has(COMMA)
        if piece.has("turns") or depth < 0:
            return
        if piece.has("subjects") and not takes_subject:
            return
        if piece.has("verbs") and ends_at_verb and follows_comma:
            return
        if piece.has(FINDING):
            yield piece
        if piece.has(FINDING, COMMA, PAUSE, "additions", "alternatives"):
            takes_subject = piece.has("alternatives")


def phrase_behind(pieces: Sequence[Piece], most_words: int, over_commas: bool) -> list[Piece]:
    """The finding, or the list of them, that is the subject of a cue: "fever has resolved".

    Links are passed for nothing, and `most_words` other words.
    """
    reached: list[Piece] = []
    words = 0
    for piece in pieces:
        if piece.has(FINDING):
            if reached and piece.has(DRUG) != reached[0].has(DRUG):
                break
            reached.append(piece)
        elif piece.has(*_JOINTS):
            if not (reached or words) or (piece.has(COMMA) and not over_commas):
                break
            over_commas = over_commas or piece.has("alternatives", "additions")
        elif piece.has(*_STOPS) or (reached and piece.roles - {"particulars"}):
            break
        elif not reached and not piece.has("links", PAUSE, OPENING, "doubt_after"):
            words += 1
            if words > most_words or piece.has("verbs"):
                break
    return reached
