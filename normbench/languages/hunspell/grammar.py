"""What a dictionary's files say: its stems, its affixes and its options."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from normbench.languages.hunspell.files import DictionaryFiles

Flags = frozenset[str]

# Fields such as po:noun describe a word, and follow a tab or a space.
_DESCRIPTION = re.compile(r"(?:\t| +\S\S:).*")
_FIELD = re.compile(r"[^ \t]+")
_SLASH = re.compile(r"(?<=[^\\])/")


class Stem(NamedTuple):
    text: str
    flags: Flags


class Affix(NamedTuple):
    flag: str
    crosses: bool
    """Whether it combines with an affix at the other end of the word."""
    strip: str
    add: str
    flags: Flags
    """Those that the affixed word has in its turn."""
    condition: str


class Grammar:
    def __init__(self, files: DictionaryFiles) -> None:
        self._files = files
        self._lines: defaultdict[str, list[list[str]]] = defaultdict(list)
        for line in files.decode(files.aff).split("\n"):
            if fields := _FIELD.findall(line):
                self._lines[fields[0]].append(fields[1:])
        self._flag_type = self.option("FLAG")
        self._aliases = [row[0] for row in self.table("AF")]
        self._without_ignored = str.maketrans("", "", self.option("IGNORE"))
        self._flags_named = cache(self._read_flags)

    def has(self, name: str) -> bool:
        return name in self._lines

    def option(self, name: str) -> str:
        return next((fields[0] for fields in self._lines.get(name, []) if fields), "")

    def table(self, name: str) -> list[list[str]]:
        """The rows of an option whose first line counts them, such as ICONV."""
        return [fields for fields in self._lines.get(name, [])[1:] if fields]

    def flags(self, *options: str) -> Flags:
        """The flags to which these options give a meaning."""
        return frozenset(flag for name in options for flag in self.split(self.option(name))[:1])

    def flags_of_compound_rules(self) -> Flags:
        pieces = (piece for row in self.table("COMPOUNDRULE") for piece in re.split("[()]", row[0]))
        return frozenset(flag for piece in pieces for flag in self.split(piece)) - {"*", "?"}

    def split(self, flags: str) -> list[str]:
        if self._flag_type == "num":
            return [number.lstrip("0") for number in re.findall("[0-9]+", flags)]
        if self._flag_type == "UTF-8":
            return list(flags)
        octets = flags.encode(self._files.encoding, "surrogateescape").decode("latin-1")
        return re.findall("..", octets) if self._flag_type == "long" else list(octets)

    def _read_flags(self, text: str) -> Flags:
        if self._aliases and text.isdecimal():
            text = self._aliases[int(text) - 1] if 0 < int(text) <= len(self._aliases) else ""
        return frozenset(self.split(text))

    def stems(self) -> Iterator[Stem]:
        text = _DESCRIPTION.sub("", self._files.decode(self._files.dic))
        for line in text.split("\n")[1:]:
            if "\\" in line:
                word, flags, *_ = *_SLASH.split(line, maxsplit=1), ""
                word = word.replace("\\/", "/")
            else:
                word, _slash, flags = line.partition("/")
            if self._without_ignored:
                word = word.translate(self._without_ignored)
            if word:
                yield Stem(word, self._flags_named(flags))

    @cached_property
    def prefixes(self) -> list[Affix]:
        return list(self._affixes("PFX"))

    @cached_property
    def suffixes(self) -> list[Affix]:
        return list(self._affixes("SFX"))

    def _affixes(self, kind: str) -> Iterator[Affix]:
        header: list[str] = []
        rows_left = 0
        for fields in self._lines.get(kind, []):
            if len(fields) < 3 or not (named := self.split(fields[0])):
                continue
            is_header = fields[1] in ("Y", "N") and fields[2].isdecimal()
            if is_header and (rows_left <= 0 or fields[0] != header[0]):
                header, rows_left = fields, int(fields[2])
            elif rows_left > 0:
                rows_left -= 1
                add, _, flags = fields[2].partition("/")
                yield Affix(
                    flag=named[0],
                    crosses=header[1] == "Y",
                    strip="" if fields[1] == "0" else fields[1],
                    add="" if add == "0" else add.translate(self._without_ignored),
                    flags=self._flags_named(flags),
                    condition=fields[3] if len(fields) > 3 else ".",
                )
