"""The one place where bytes become text."""

import codecs
import io
import logging
import shutil
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

STANDARD_INPUT = Path("-")

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Latin-1 is not listed: Windows-1252 reads all its letters alike.
_CODE_PAGES = ("windows-1252", "windows-1250", "iso-8859-2", "mac-roman")
_COMMON_SIGNS = "‘’‚“”„«»–—…§¶°£€·¿¡\N{NO-BREAK SPACE}"
_BLOCK = 1 << 16


def display_name(path: Path) -> str:
    return "standard input" if path == STANDARD_INPUT else str(path)


@dataclass(frozen=True)
class TextReader:
    """Reads text files however they were saved, or says why it cannot be sure."""

    encoding: str | None = None
    """The encoding of files that neither have a byte-order mark nor are UTF-8."""
    alphabet: str = ""
    """The language's small letters, which settle the code page when no encoding is given."""

    def lines(self, path: Path) -> Iterator[str]:
        """The lines of a file, or of standard input for `-`, each with its line end."""
        name = display_name(path)
        with ExitStack() as stack:
            stream = _open_seekable(path, stack)
            encoding = self._detect(stream, name)
            stream.seek(0)
            text = stack.enter_context(io.TextIOWrapper(stream, encoding, newline=""))
            try:
                for number, line in enumerate(text, 1):
                    if "\0" in line:
                        raise NormbenchError(
                            f"{name}, line {number}: binary data. Save the file as plain text."
                        )
                    yield line.removeprefix("\ufeff") if number == 1 else line
            except UnicodeError as error:
                raise NormbenchError(
                    f"{name} is not valid {encoding}: it is cut off or in another encoding. "
                    "Save it as UTF-8, or name the right one with --encoding."
                ) from error

    def read(self, path: Path) -> str:
        return "".join(self.lines(path))

    def _detect(self, stream: IO[bytes], name: str) -> str:
        given = _checked_encoding(self.encoding) if self.encoding else None
        head = stream.read(_BLOCK)
        for mark, encoding in _BYTE_ORDER_MARKS:
            if head.startswith(mark):
                return encoding
        if b"\0" in head:
            return given or _unmarked_utf16(head) or "utf-8"
        stream.seek(0)
        fault = _first_utf8_fault(stream)
        if fault is None:
            return "utf-8"
        return given or self._settle_code_page(stream, f"{name}, line {fault}")

    def _settle_code_page(self, stream: IO[bytes], place: str) -> str:
        stream.seek(0)
        counts: Counter[int] = Counter()
        valid_sequences = 0
        while block := stream.read(_BLOCK):
            counts.update(block.translate(None, bytes(range(128))))
            valid_sequences += sum(char > "\x7f" for char in block.decode("utf-8", "ignore"))
        if 4 * valid_sequences > counts.total():
            raise NormbenchError(
                f"{place}: a broken character in what is otherwise UTF-8. Mend that line, "
                "or name the file's encoding with --encoding."
            )
        readings = _readings(bytes(counts))
        if self.alphabet:
            readings = self._best_fitting(readings, list(counts.values()))
        elif len(readings) > 1:
            # Mac Roman reads any byte, and is too rare to cast doubt on the others.
            del readings["mac-roman"]
        if len(set(readings.values())) == 1 and (self.alphabet or "mac-roman" not in readings):
            code_page = next(iter(readings))
            log.info("%s is not UTF-8; reading the file as %s", place, code_page)
            return code_page
        options = " or ".join(f"{page} ({text[:8]})" for page, text in readings.items())
        raise NormbenchError(
            f"{place}: not UTF-8, and the code page is unclear{options and ': it may be '}"
            f"{options}. Name it with --encoding, or save the file as UTF-8."
        )

    def _best_fitting(self, readings: dict[str, str], counts: list[int]) -> dict[str, str]:
        """The readings with the most expected characters, if those are the large majority."""
        expected = set(self.alphabet + self.alphabet.upper() + _COMMON_SIGNS)
        fits = {
            page: sum(count for char, count in zip(text, counts, strict=True) if char in expected)
            for page, text in readings.items()
        }
        needed = max(*fits.values(), 0.8 * sum(counts))
        best = {page: text for page, text in readings.items() if fits[page] >= needed}
        if len(best) > 1:
            best.pop("mac-roman", None)
        return best


def _open_seekable(path: Path, stack: ExitStack) -> IO[bytes]:
    """Detection reads the input twice, so a pipe is first copied to a temporary file."""
    try:
        source = (
            sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(path.open("rb"))
        )
    except OSError as error:
        raise NormbenchError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    if path != STANDARD_INPUT and source.seekable():
        return source
    copy = stack.enter_context(tempfile.SpooledTemporaryFile(max_size=1 << 22))  # noqa: SIM115
    shutil.copyfileobj(source, copy)
    copy.seek(0)
    return copy


def _checked_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except LookupError as error:
        raise NormbenchError(
            f"Unknown encoding '{name}'. Try utf-8, windows-1252, windows-1250 or iso-8859-2."
        ) from error
    return name


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 16 or min(even, odd) > max(even, odd) / 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _first_utf8_fault(stream: IO[bytes]) -> int | None:
    """The number of the first line that is not UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    line = 1
    try:
        while block := stream.read(_BLOCK):
            decoder.decode(block)
            line += block.count(b"\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    return None


def _readings(high_bytes: bytes) -> dict[str, str]:
    """What each code page makes of the bytes, if it makes printable characters of them all."""
    readings = {page: high_bytes.decode(page, "replace") for page in _CODE_PAGES}
    return {
        page: text
        for page, text in readings.items()
        if not any(char == "\ufffd" or unicodedata.category(char) == "Cc" for char in text)
    }
