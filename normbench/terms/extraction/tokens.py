"""The tokens and sentences of a note, after Shu 2005, section 3.3.1."""

from collections.abc import Iterator, Sequence
from functools import cache

import regex

from normbench.core.tokens import Token
from normbench.terms.profiles import first_format_profile

_LONGEST_SENTENCE = 400


@cache
def _pattern(kept_whole: frozenset[str] | None) -> regex.Pattern[str]:
    if kept_whole is None:
        kept_whole = first_format_profile("und").kept_whole
    whole = "|".join(map(regex.escape, sorted(kept_whole, key=len, reverse=True))) or "(?!)"
    return regex.compile(
        rf"""(?<![\w/.])(?i:{whole})(?![\w/])
        | \d+(?:\.\d+)* | (?<!\S)\.\d+                 # 5L is a number and a unit
        | \p{{L}}[\p{{L}}\p{{M}}\d]*(?:['’]\p{{L}}+)*  # but o2 and can't are words
        | \S""",
        regex.VERBOSE,
    )


def tokenise(text: str, kept_whole: frozenset[str] | None = None) -> list[Token]:
    """`kept_whole` are a language's dotted forms. Scores and BIO files go by a fixed list."""
    return [Token(found[0], *found.span()) for found in _pattern(kept_whole).finditer(text)]


def sentences(text: str, kept_whole: frozenset[str] | None = None) -> Iterator[list[Token]]:
    """A sentence ends with its line, or at a full stop that a space follows."""
    sentence: list[Token] = []
    for token in tokenise(text, kept_whole):
        if sentence and _ends_before(sentence, token, text):
            yield sentence
            sentence = []
        sentence.append(token)
    if sentence:
        yield sentence


def _ends_before(sentence: Sequence[Token], token: Token, text: str) -> bool:
    last = sentence[-1]
    gap = text[last.end : token.start]
    if "\n" in gap or "\r" in gap or len(sentence) >= _LONGEST_SENTENCE:
        return True
    if not gap or last.text not in ".!?":
        return False
    # E. coli, and the "0. 5" of text that has been tokenised before.
    before = sentence[-2].text if len(sentence) > 1 else ""
    initial = len(before) == 1 and before.isupper() and token.text.islower()
    return not initial and not (before.isdigit() and token.text.isdigit())


def clauses(sentence: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """What the thesis calls sentences: the stretches between full stops, commas and semicolons."""
    start = 0
    for end, token in enumerate([*sentence, Token(".", 0, 0)]):
        if token.text in ".,;":
            if start < end:
                yield sentence[start:end]
            start = end + 1
