"""The Hunspell dictionaries that can be downloaded."""

from dataclasses import dataclass
from pathlib import Path

from normbench.core.errors import unknown_name
from normbench.corpora.download import RemoteFile, remote_files

_FOLDER = "wooorm/dictionaries/dictionaries"


@dataclass(frozen=True)
class HunspellDictionary:
    code: str
    makers: str
    licence: str
    word_list_credit: None = None

    @property
    def name(self) -> str:
        return f"hunspell-{self.code}"

    @property
    def language(self) -> str:
        return self.code.partition("-")[0]

    @property
    def description(self) -> str:
        return "A Hunspell dictionary of modern spelling"

    @property
    def credit(self) -> str:
        return f"{self.makers}; collected by Titus Wormer"

    @property
    def files(self) -> list[RemoteFile]:
        return [remote_files()[f"{_FOLDER}/{self.code}/index.{kind}"] for kind in ("dic", "aff")]

    @property
    def is_on_disk(self) -> bool:
        return all(file.on_disk() for file in self.files)

    def fetch(self) -> tuple[Path, Path]:
        """The verified .dic and .aff files, downloaded if need be."""
        words, affixes = (file.fetch() for file in self.files)
        return words, affixes


DICTIONARIES = {
    code: HunspellDictionary(code, makers, licence)
    for code, makers, licence in (
        ("de", "igerman98 (Björn Jacke)", "GPL 2 or 3"),
        ("en", "SCOWL (Kevin Atkinson)", "MIT and BSD"),
        ("en-GB", "SCOWL (Kevin Atkinson)", "MIT and BSD"),
        ("es", "RLA-ES (Santiago Bosio and others)", "GPL 3, LGPL 3 or MPL 1.1"),
        ("fr", "Grammalecte (Olivier R. and others)", "MPL 2"),
        ("hu", "Magyar Ispell (László Németh and Ferenc Godó)", "GPL 2, LGPL 2.1 or MPL 1.1"),
        ("is", "hunspell-is", "CC BY-SA 3.0"),
        ("la", "The Latin dictionary of OpenOffice (Karl Zeiler)", "GPL 2"),
        ("pt-PT", "Projecto Natura (Universidade do Minho)", "GPL 2, LGPL 2.1 or MPL 1.1"),
        ("sl", "The Slovene dictionary of LibreOffice", "GPL 3 or LGPL 2.1"),
        ("sv", "Den stora svenska ordlistan (Göran Andersson)", "LGPL 3"),
    )
}


def dictionary(code: str) -> HunspellDictionary:
    if code not in DICTIONARIES:
        raise unknown_name("Hunspell dictionary", code, DICTIONARIES)
    return DICTIONARIES[code]
