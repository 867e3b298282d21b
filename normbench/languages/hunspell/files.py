"""A .dic file and its .aff file, held in memory so that a model outlives them."""

import codecs
import re
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Protocol, Self, cast

from normbench.core.errors import NormbenchError

_SET = re.compile(rb"^SET[ \t]+(\S+)", re.MULTILINE)
_SPACE_AT_END = re.compile(rb" +$", re.MULTILINE)
_FLAG = re.compile(rb"^FLAG[ \t]", re.MULTILINE)
_MULTIBYTE_FLAG = re.compile(rb"^[PS]FX[ \t]+[\xc2-\xef][\x80-\xbf]+[ \t]", re.MULTILINE)
_COMPOUNDING = re.compile(rb"^COMPOUND(?:FLAG|BEGIN|MIDDLE|END|RULE)[ \t].*", re.MULTILINE)
# Hunspell knows these encodings by both names, and Python by the second.
_ENCODING_NAMES = {b"microsoft-cp1251": b"cp1251", b"tis620-2533": b"tis620"}
# Undecodable bytes are kept as surrogates, and UTF-16 shows as null characters.
_UNDECODED_WORD = re.compile("^[^/\t\n\0\udc80-\udcff]*[\0\udc80-\udcff]", re.MULTILINE)


class Engine(Protocol):
    """The Hunspell library with a dictionary loaded."""

    def spell(self, word: str) -> bool: ...


def spells(engine: Engine, word: str) -> bool:
    try:
        return engine.spell(word)
    except UnicodeEncodeError:
        return False


def is_hunspell(path: Path) -> bool:
    return path.suffix.lower() == ".dic"


def bundled_dictionary(name: str) -> Path:
    """One of those that come with spylls: en/en_US or sv/sv_SE."""
    spylls = find_spec("spylls")
    assert spylls is not None
    path = Path(str(spylls.origin)).parent / "hunspell" / "data" / f"{name}.dic"
    if not path.is_file():
        raise NormbenchError(
            f"spylls has no dictionary '{name}'. Drop it from the plug-in, "
            "and give a .dic file with --lexicon."
        )
    return path


class DictionaryFiles(NamedTuple):
    dic: bytes
    aff: bytes

    @classmethod
    def read(cls, path: Path) -> Self:
        """Read the .dic file at `path` and the .aff file beside it."""
        affix_path = path.with_suffix(".AFF" if path.suffix == ".DIC" else ".aff")
        try:
            dic, aff = path.read_bytes(), affix_path.read_bytes()
        except OSError as error:
            raise NormbenchError(
                f"Cannot read {error.filename}. "
                "A Hunspell dictionary is a .dic file with its .aff beside it."
            ) from error
        dic = _counted(_SPACE_AT_END.sub(b"", _plain_lines(dic)))
        files = cls(dic, _mended(_plain_lines(aff), dic))
        files._check_encoding(path, affix_path)
        return files

    @property
    def encoding(self) -> str:
        declared = _SET.search(self.aff)
        return declared[1].decode("ascii", "replace") if declared else "ISO8859-1"

    def decode(self, content: bytes) -> str:
        return content.decode(self.encoding, "surrogateescape")

    def _check_encoding(self, path: Path, affix_path: Path) -> None:
        if b"\0" in self.aff:
            raise NormbenchError(
                f"{affix_path} is not text that Hunspell reads. "
                "Save it in the encoding that its SET line names, such as UTF-8."
            )
        try:
            text = self.decode(self.dic)
        except (LookupError, UnicodeError) as error:
            raise NormbenchError(
                f"{affix_path} sets the encoding {self.encoding}, which cannot be read. "
                "Save both files as UTF-8, and write SET UTF-8."
            ) from error
        if 100 * len(_UNDECODED_WORD.findall(text)) > text.count("\n"):
            raise NormbenchError(
                f"{path} is not in {self.encoding}, the encoding that its .aff file sets. "
                "Save it in that encoding, or correct the SET line."
            )

    def without_compounds(self) -> Self:
        return self._replace(aff=_COMPOUNDING.sub(b"", self.aff))

    def write(self, path: Path) -> None:
        """Write the .dic file to `path` and the .aff file beside it."""
        path.write_bytes(self.dic)
        path.with_suffix(".aff").write_bytes(self.aff)

    def engine(self) -> Engine:
        from hunspell import Hunspell

        with TemporaryDirectory(prefix="normbench-") as folder:
            self.write(Path(folder) / "words.dic")
            # Told that paths are UTF-8, Hunspell opens them with the wide calls on Windows.
            return cast(Engine, Hunspell("words", folder, system_encoding="utf-8"))


def _plain_lines(content: bytes) -> bytes:
    return content.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _counted(dic: bytes) -> bytes:
    """Without a count in the first line, Hunspell loads no word and does not say so."""
    dic = dic.lstrip()
    if re.match(rb"[1-9]\d*(?:\s|$)", dic):
        return dic
    return b"%d\n" % (dic.count(b"\n") + 1) + dic.removeprefix(b"0\n")


def _mended(aff: bytes, dic: bytes) -> bytes:
    declared = _SET.search(aff)
    if not declared and not dic.isascii() and "\ufffd" not in dic.decode(errors="replace"):
        # Hunspell would take it for Latin-1, and so know no word with an accent.
        return _mended(b"SET UTF-8\n" + aff, dic)
    encoding = declared[1].lower() if declared else b""
    if encoding in _ENCODING_NAMES:
        return _SET.sub(b"SET " + _ENCODING_NAMES[encoding], aff)
    if encoding == b"utf-8" and _MULTIBYTE_FLAG.search(aff) and not _FLAG.search(aff):
        # Converted to UTF-8 without saying so of its flags. Hunspell would tell them apart by
        # their first byte alone, and so give a stem the endings of other classes.
        return b"FLAG UTF-8\n" + aff
    return aff
