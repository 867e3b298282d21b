"""Stretches of text that look like words, but are not to be respelt as they stand."""

import re

import regex

from normbench.core.tokens import Token

_ENDINGS = (
    "com|org|net|edu|gov|info|"
    "png|jpe?g|gif|tiff?|svg|pdf|txt|xml|html?|php|docx?|xlsx?|[ct]sv|json|zip"
)
_ADDRESS = (
    rf"(?:[a-z]+://|www\.|mailto:|doi:|urn:)\S*[\w/]|[\w.+-]+@\w[\w.-]*\w"
    rf"|[\w~./\\:-]*\w\.(?:{_ENDINGS})\b(?:/\S*[\w/])?|[\w~./\\-]*[^\W_]_[^\W_][\w/\\-]*"
    r"|(?:~?/|[a-z]:\\)[\w.-]+(?:[/\\][\w.-]*\w)+"
)
_LETTERS = r"[\p{L}\p{M}\p{Co}]"
# Transcribers put one of these for each letter that they cannot read.
_LOST = r"[•●▪◊□\ufffd]"
_DAMAGED = rf"{_LETTERS}*(?:(?<={_LETTERS}){_LOST}+|{_LOST}+(?={_LETTERS}))(?:{_LOST}|{_LETTERS})*"
BRACKETS = "[]⟨⟩〈〉{}"
_SUPPLIED = rf"[\[⟨〈{{]{_LETTERS}+[\]⟩〉}}]"
_PARTLY_SUPPLIED = rf"(?:{_LETTERS}+{_SUPPLIED}|{_SUPPLIED}{_LETTERS})(?:{_SUPPLIED}|{_LETTERS})*"
# With its last i written j, or with the sign of shillings or pence after that.
_NUMERAL = (
    r"(?:m*(?:dc|c)c{0,3}|m+(?=[lx]))?(?:xc|xl|l?x{0,4})"
    r"(?:ix|iv|v?i{0,3}j(?:s|d|li)?|v?i{0,4})"
)

_SUSPECT = re.compile(rf"[@_\[⟨〈{{\\]|{_LOST}|[.:/][\w/]")
_RUN = regex.compile(rf"(?<!\w)(?:{_ADDRESS}|{_DAMAGED}|{_PARTLY_SUPPLIED})", regex.IGNORECASE)
_UNTOUCHABLE = regex.compile(rf"{_ADDRESS}|{_DAMAGED}", regex.IGNORECASE)
_IS_NUMERAL = regex.compile(_NUMERAL)
_LONGEST_RUN = 300


def is_untouchable(token: str) -> bool:
    """An address, a file name, or a word with letters missing."""
    return _UNTOUCHABLE.fullmatch(token) is not None


def is_numeral(word: str) -> bool:
    """A Roman numeral in lower case that can hardly be a word, such as xiiij or vjs."""
    is_telling = len(word) > 3 or "j" in word[1:] or word.startswith(("x", "ii"))
    return is_telling and _IS_NUMERAL.fullmatch(word) is not None


def with_runs_whole(text: str, tokens: list[Token]) -> list[Token]:
    """The tokens of a line, with one for each address, damaged word or word with brackets in it."""
    if not tokens or not _SUSPECT.search(text, tokens[0].start, tokens[-1].end):
        return tokens
    whole: list[Token] = []
    for token in tokens:
        if whole and token.start < whole[-1].end:
            start, end = whole[-1].start, max(token.end, whole[-1].end)
            whole[-1] = Token(text[start:end], start, end)
            continue
        run = _RUN.match(text, token.start, min(token.start + _LONGEST_RUN, tokens[-1].end))
        is_longer = run is not None and run.end() > token.end
        whole.append(Token(run[0], *run.span()) if run and is_longer else token)
    return whole
