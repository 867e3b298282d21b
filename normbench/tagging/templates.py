"""The rule templates of Ferraro et al. (2013), Box 2, and rules as lines of text."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Self

import regex

from normbench.core.tokens import has_digit
from normbench.tagging.features import fold

REACH = 3
"""No template looks further from its token."""

_QUOTED = regex.compile(r'"(?:[^"\\]|\\.)*"')
_AFFIXES = range(1, 5)


class Template(NamedTuple):
    pattern: str
    """The condition, with {} for each value."""
    slots: tuple[tuple[str, int], ...]
    """What it reads of the text: a property, at an offset from the token."""

    @property
    def name(self) -> str:
        return self.pattern.replace(", {}", "").replace(" {}", "")


def _prefix(length: int, word: str) -> str | None:
    return folded[:length] if len(folded := fold(word)) >= length else None


def _suffix(length: int, word: str) -> str | None:
    return folded[-length:] if len(folded := fold(word)) >= length else None


def _holds(test: Callable[[str], bool], word: str) -> str | None:
    return "yes" if test(word) else None


_TESTS: dict[str, Callable[[str], bool]] = {
    "isAcronym": lambda word: sum(map(str.isupper, word)) > 1,
    "isSymbol": lambda word: not any(map(str.isalnum, word)),
    "containsDigit": has_digit,
    "startsWithCapitalLetter": lambda word: word[:1].isupper(),
    "isPlural": lambda word: len(word) > 2 and word[-1] == "s" and word[-2] not in "sui'’",
}

PROPERTIES: dict[str, Callable[[str], str | None]] = {
    "word": fold,
    **{name: partial(_holds, test) for name, test in _TESTS.items()},
    **{f"prefix{length}": partial(_prefix, length) for length in _AFFIXES},
    **{f"suffix{length}": partial(_suffix, length) for length in _AFFIXES},
}
"""Of a word; None where it has none."""


def _context(kind: str, *offsets: int) -> Template:
    pattern = " & ".join(f"is{kind.title()}({offset:+}, {{}})" for offset in offsets)
    return Template(pattern, tuple((kind, offset) for offset in offsets))


GENERATION = Template("lexicalGeneration {}", (("seen", 0),))
"""The new tag makes the word and the two tags beside it more probable than the old one does."""

_TAG_OFFSETS = [(-1,), (1,), (-2,), (2,), (-2, -1), (1, 2), (-1, 1), (-3, -2, -1), (1, 2, 3)]
_WORD_OFFSETS = [(-1,), (1,), (-2, -1), (1, 2), (-1, 1)]

TEMPLATES = (
    GENERATION,
    *(Template(name, ((name, 0),)) for name in _TESTS),
    *(Template("hasSuffix {}", ((f"suffix{length}", 0),)) for length in reversed(_AFFIXES)),
    *(Template("hasPrefix {}", ((f"prefix{length}", 0),)) for length in reversed(_AFFIXES)),
    *(_context("tag", *offsets) for offsets in _TAG_OFFSETS),
    *(_context("word", *offsets) for offsets in _WORD_OFFSETS),
)
"""Of rules that score alike, the one whose template comes first here is taken."""


class Rule(NamedTuple):
    old: str
    new: str
    template: Template
    values: Sequence[str]
    gain: int
    """Errors mended less errors made, in the training text."""

    @property
    def condition(self) -> str:
        quoted = (json.dumps(value, ensure_ascii=False) for value in self.values)
        return self.template.pattern.format(*quoted)

    def __str__(self) -> str:
        return f"{self.old} -> {self.new} if {self.condition}  # {self.gain:+}"

    @classmethod
    def parse(cls, line: str) -> Self:
        statement, _, gain = line.rpartition("  # ")
        old, _, new, _, condition = statement.split(" ", 4)
        values = [json.loads(value) for value in _QUOTED.findall(condition)] or ["yes"]
        pattern = _QUOTED.sub("{}", condition)
        for template in TEMPLATES:
            kind = template.slots[0][0]
            other_length = kind[-1].isdigit() and int(kind[-1]) != len(values[0])
            if template.pattern == pattern and not other_length:
                return cls(old, new, template, tuple(values), int(gain))
        raise ValueError(f"no template fits the rule {line!r}")
