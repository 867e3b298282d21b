"""The abbreviations that a document defines, and phrases with them written out."""

import re
from collections.abc import Collection, Mapping

from normbench.clinical.abbreviations.definitions import find_definitions
from normbench.languages.term_profile import TermProfile

_SHORT_FORM = re.compile(r"(?=.*[A-Z].*[A-Z0-9])[^\W_][\w-]{1,7}")
_WORD = re.compile(r"[^\W_]+")


def definitions_in(text: str) -> dict[str, str]:
    found = {one.abbreviation: one.long_form for one in reversed(find_definitions(text))}
    # "Wilms tumours (WTs)" defines WT too.
    plurals = (short for short in found if short[-1] == "s" and is_short_form(short[:-1]))
    return {short[:-1]: found[short] for short in plurals} | found


def is_short_form(phrase: str) -> bool:
    return _SHORT_FORM.fullmatch(phrase) is not None


def definitions_for(
    mentions: Collection[str],
    text: str,
    profile: TermProfile,
    stated: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """What the text states, and what letters alone do not show but its mentions do.

    A short mention stands for the one that it follows in brackets, as in "myotonic dystrophy
    (DM)". If nothing defines it, it stands for the one whose initials it is.
    """
    found, mentions = dict(definitions_in(text) if stated is None else stated), set(mentions)
    shorts = sorted(filter(is_short_form, mentions))
    if not shorts:
        return found
    longs = sorted(mentions.difference(shorts), key=lambda long: (-len(long), long))
    by_initials = {_initials(long, profile.minor_words): long for long in reversed(longs)}
    for short in shorts:
        bracketed = re.search(rf" ?\( ?{re.escape(short)} ?[);,]", text)
        before = (long for long in longs if bracketed and text.endswith(long, 0, bracketed.start()))
        known = found.get(short, "")
        long = max(known, next(before, ""), key=len)
        if long := long or by_initials.get(short.replace("-", "").lower(), ""):
            found[short] = long
    return found


def _initials(phrase: str, minor_words: Collection[str]) -> str:
    return "".join(word[0] for word in _WORD.findall(phrase.lower()) if word not in minor_words)


def written_out(phrase: str, definitions: Mapping[str, str]) -> str:
    """With long forms in place of the short ones, and without a definition's own brackets."""
    # Twice, since a long form may hold another abbreviation.
    done: set[str] = set()
    for _ in range(2):
        present = sorted(
            (short for short in definitions if short in phrase and short not in done), key=len
        )
        if not present:
            break
        shorts = "|".join(map(re.escape, reversed(present)))
        phrase = re.sub(rf"(?<=\w) ?\( ?(?:{shorts}) ?\)", "", phrase)
        phrase = re.sub(rf"(?<!\w)({shorts})s?(?!\w)", lambda found: definitions[found[1]], phrase)
        done.update(present)
    return phrase
