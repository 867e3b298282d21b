"""What the user asks of TEI, PAGE and ALTO."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from normbench.core.errors import NormbenchError
from normbench.languages.letter_forms import LetterForms

_SELECTOR = re.compile(
    r"""<?(?:[\w.-]+:)?(?P<name>\w[\w.-]*)/?>?
    (?:\[@?(?P<attribute>[\w:.-]+)\s*=\s*["']?(?P<value>[^]"']+)["']?])?""",
    re.VERBOSE,
)
_NEVER_INCLUDED = ("teiheader", "choice", "orig", "reg")


class Selector(NamedTuple):
    """Elements of one name, in any case, and perhaps with one value in an attribute."""

    name: str
    attribute: str | None = None
    value: str | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        if not (found := _SELECTOR.fullmatch(text.strip())):
            raise NormbenchError(
                f"'{text}' names no element. Give a name, such as stage, or a name and an "
                "attribute, such as 'note[@place=margin]'."
            )
        return cls(found["name"].lower(), found["attribute"], found["value"])

    def matches(self, name: str, attributes: Mapping[str, str]) -> bool:
        if name.lower() != self.name:
            return False
        written = attributes.get(self.attribute or "", "")
        return self.value in (None, written, *written.split())


@dataclass(frozen=True)
class Markup:
    skip: tuple[Selector, ...] = ()
    include: tuple[Selector, ...] = ()
    letter_forms: LetterForms = field(default_factory=LetterForms)
    provenance: str | None = None
    """The model, as TEI's header is to describe it. With it, new readings are marked as ours."""
    redo: bool = False
    """Whether the readings that are marked as ours are made anew."""

    def skips(self, name: str, attributes: Mapping[str, str]) -> bool:
        return any(selector.matches(name, attributes) for selector in self.skip)

    def includes(self, name: str, attributes: Mapping[str, str]) -> bool:
        return any(selector.matches(name, attributes) for selector in self.include)


def read_selectors(
    skip: str | Iterable[str], include: str | Iterable[str]
) -> tuple[tuple[Selector, ...], tuple[Selector, ...]]:
    skipped, included = _selectors(skip), _selectors(include)
    for selector in included:
        if selector in skipped:
            raise NormbenchError(f"'{selector.name}' is both skipped and included. Choose one.")
        if selector.name in _NEVER_INCLUDED:
            raise NormbenchError(
                f"'{selector.name}' cannot be included: the header and an edition's readings "
                "stay. --redo makes anew the readings that --provenance marked."
            )
    return skipped, included


def _selectors(given: str | Iterable[str]) -> tuple[Selector, ...]:
    lists = [given] if isinstance(given, str) else given
    return tuple(Selector.parse(text) for listed in lists for text in listed.split(","))
