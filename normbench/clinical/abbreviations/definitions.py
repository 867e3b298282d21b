"""Abbreviations that a text defines, as `long form (LF)` or `LF (long form)`.

The forward search is that of Schwartz and Hearst (2003).
"""

import re
from typing import NamedTuple

_BRACKETS = re.compile(r"\(\s*([^()\n]{2,100}?)\s*\)")
_SHORT_FORM = re.compile(r"[^\W_][\w./&+-]{1,9}")
_CLAUSE_END = re.compile(r"[.;:!?]\s|[()\[\]\n]")
_WORD = re.compile(r"[^\W_]+")
_REACH = 200
_MINOR_WORD = 3


class Definition(NamedTuple):
    abbreviation: str
    long_form: str
    start: int
    """Where the abbreviation stands in the text."""
    end: int


def find_definitions(text: str, by_initials: bool = False) -> list[Definition]:
    """With `by_initials`, SS takes all of `suspected sepsis`, though `sepsis` has its letters."""
    definitions = []
    for brackets in _BRACKETS.finditer(text):
        before = text[max(brackets.start() - _REACH, 0) : brackets.start()].rstrip(" \t")
        inside, start = re.split(r"[;,] ", brackets[1])[0], brackets.start(1)
        clause = _CLAUSE_END.split(before)[-1]
        long_form = _long_form_before(inside, clause)
        if long_form and by_initials:
            long_form = _spelled_by_initials(inside, clause, len(long_form)) or long_form
        if long_form:
            definitions.append(Definition(inside, long_form, start, start + len(inside)))
        elif _defines(short := re.split(r"[\s,;:]", before)[-1], brackets[1]):
            end = text.rindex(short, 0, brackets.start()) + len(short)
            definitions.append(Definition(short, brackets[1], end - len(short), end))
    return definitions


def _characters(short: str) -> str:
    """What must be found in the long form; nothing if this is no short form."""
    if not _SHORT_FORM.fullmatch(short) or not any(map(str.isalpha, short)):
        return ""
    return "".join(filter(str.isalnum, short.lower()))


def _long_form_before(short: str, clause: str) -> str | None:
    """The clause's shortest end that has the characters in order, the first as an initial."""
    if not (wanted := _characters(short)):
        return None
    at = len(clause)
    for place in reversed(range(len(wanted))):
        at -= 1
        while at >= 0 and (
            clause[at].lower() != wanted[place] or (place == 0 and clause[at - 1 : at].isalnum())
        ):
            at -= 1
        if at < 0:
            return None
    long_form = clause[at:].strip()
    words = long_form.split()
    fits = len(words) <= min(len(wanted) + 5, 2 * len(wanted)) and short not in words
    plausible = _looks_short(short, long_form) or _spells(wanted, long_form)
    return long_form if fits and plausible and len(long_form) > len(short) + 1 else None


def _spelled_by_initials(short: str, clause: str, least: int) -> str | None:
    """The clause's shortest end of `least` characters or more, with these initials."""
    wanted = _characters(short)
    for word in reversed(list(_WORD.finditer(clause))[-2 * len(wanted) :]):
        ending = clause[word.start() :].strip()
        if len(ending) >= least and word[0][0].lower() == wanted[0] and _spells(wanted, ending):
            return ending
    return None


def _defines(short: str, long_form: str) -> bool:
    """Brackets after an abbreviation mostly hold a remark, so this way round is stricter."""
    wanted, words = _characters(short), _WORD.findall(long_form.lower())
    if not wanted or not words or words[0][0] != wanted[0] or len(long_form) <= len(short) + 1:
        return False
    initials = "".join(word[0] for word in words if len(word) > _MINOR_WORD or word.isdigit())
    return (
        is_subsequence(initials, wanted)
        and is_subsequence(wanted, "".join(words))
        and short.lower() not in words
        and (_looks_short(short, long_form) or _spells(wanted, long_form))
    )


def _looks_short(short: str, long_form: str) -> bool:
    """Capitals mark an abbreviation only where the rest is not in capitals too."""
    return any(map(str.isupper, short[1:])) and not long_form.isupper()


def _spells(wanted: str, long_form: str) -> bool:
    words = _WORD.findall(long_form.lower())
    major = [word for word in words if len(word) > _MINOR_WORD]
    return len(wanted) > 1 and any(wanted == "".join(w[0] for w in some) for some in (words, major))


def is_subsequence(letters: str, text: str) -> bool:
    rest = iter(text)
    return all(letter in rest for letter in letters)
