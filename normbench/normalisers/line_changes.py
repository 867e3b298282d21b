"""From the ranked candidates of a line's tokens to the changes that are made to it."""

from collections.abc import Iterator
from itertools import chain
from operator import attrgetter

from normbench.core.case import Casing
from normbench.core.changes import Change, kind_of_change
from normbench.core.tokens import Token, has_letter
from normbench.normalisers.candidate import Candidate
from normbench.normalisers.joins import Join, Joins
from normbench.normalisers.policy import Policy


def token_changes(line: list[Token], ranked: list[list[Candidate]], policy: Policy) -> list[Change]:
    """Each token on its own."""
    kept = policy.kept([token.text for token in line])
    return _changes(line, ranked, policy.min_confidence, kept)


def text_changes(
    text: str, line: list[Token], ranked: list[list[Candidate]], policy: Policy, joins: Joins
) -> list[Change]:
    """Runs of tokens first, and then the tokens that are left."""
    taken, changes = policy.kept([token.text for token in line]), []
    for join in _runs(line, ranked, policy, joins) if joins or policy.replaced_phrases else ():
        places = range(join.start, join.end)
        if join.confidence >= policy.min_confidence and taken.isdisjoint(places):
            taken.update(places)
            changes.append(_run_change(text, line[join.start : join.end], join, policy.casing))
    changes += _changes(line, ranked, policy.min_confidence, taken)
    return sorted((c for c in changes if c.replacement != c.original), key=attrgetter("start"))


def _runs(
    line: list[Token], ranked: list[list[Candidate]], policy: Policy, joins: Joins
) -> Iterator[Join]:
    """The user's own phrases, then the learned joins that leave the user's words alone."""
    words = [policy.fold(token.text) for token in line]
    forms = [policy.fold(candidates[0].form) for candidates in ranked]
    learned = (
        join
        for join in joins.find(words, forms)
        if policy.replaced_words.isdisjoint(words[join.start : join.end])
    )
    return chain(policy.replaced_phrases.find(words, words), learned)


def _run_change(text: str, run: list[Token], join: Join, casing: Casing) -> Change:
    start, end = run[0].start, run[-1].end
    original = text[start:end]
    form = casing.restore(original, join.form)
    return Change(start, end, original, form, kind_of_change(original, form), join.confidence)


def _changes(
    tokens: list[Token], ranked: list[list[Candidate]], min_confidence: float, taken: set[int]
) -> list[Change]:
    return [
        _change(token, candidates)
        for place, (token, candidates) in enumerate(zip(tokens, ranked, strict=True))
        if candidates[0].form != token.text
        and candidates[0].confidence >= min_confidence
        and place not in taken
        and not _would_fuse(tokens, place)
    ]


def _would_fuse(tokens: list[Token], place: int) -> bool:
    """A sign that stands for a word stays where it touches one, as in R&D or &c."""
    token = tokens[place]
    return not has_letter(token.text) and any(
        has_letter(other.text) and (other.end == token.start or other.start == token.end)
        for other in tokens[max(place - 1, 0) : place + 2]
    )


def _change(token: Token, candidates: list[Candidate]) -> Change:
    (form, confidence), *others = candidates
    kind, alternatives = kind_of_change(token.text, form), tuple(other.form for other in others)
    return Change(token.start, token.end, token.text, form, kind, confidence, alternatives)
