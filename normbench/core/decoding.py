"""The one place where bytes become text."""

import codecs
import io
import logging
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from normbench.core import limits
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

STANDARD_INPUT = Path("-")
PDF_ADVICE = "a PDF, which is not a format that normbench reads. Export its text, or run OCR on it"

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
_OLD_WESTERN_LETTERS = "æÆœŒþÞðÐÿ"
_OTHER_FORMATS = {
    (b"%PDF-",): PDF_ADVICE,
    (b"PK\x03\x04",): (
        "a zip archive, as DOCX, XLSX, ODT and ODS files are, but plain text is needed here. "
        "Give a DOCX or XLSX file its extension; otherwise unpack it, or save it as text or CSV"
    ),
    (b"\xd0\xcf\x11\xe0\xa1\xb1",): (
        "an old Office file, or is locked with a password. Save it as DOCX, XLSX, text or CSV"
    ),
    (b"\x1f\x8b\x08", b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf"): "compressed. Unpack it first",
    (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*"): "an image. Run OCR on it first",
}
_BLOCK = 1 << 18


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
        with open_bytes(path) as stream:
            number, rest = 0, ""
            for block in self.blocks(stream, name):
                lines = io.StringIO(rest + block, newline="").readlines()
                # The last line may go on in the next block, if only by the LF of a CRLF.
                rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
                if len(lines[0] if lines else rest) > limits.LINE_LENGTH:
                    raise NormbenchError(
                        f"{name}, line {number + 1}: longer than {limits.LINE_LENGTH:,} "
                        "characters. Break it into shorter lines."
                    )
                number += len(lines)
                yield from lines
            if rest:
                yield rest

    def read(self, path: Path) -> str:
        return "".join(self.lines(path))

    def blocks(self, stream: IO[bytes], name: str) -> Iterator[str]:
        """The text of an open file, without its byte-order mark."""
        line, first = 1, True
        try:
            for block in self._decode(stream, name):
                if "\0" in block:
                    line += block.count("\n", 0, block.index("\0"))
                    raise NormbenchError(
                        f"{name}, line {line}: binary data. Save the file as plain text."
                    )
                line += block.count("\n")
                yield block.removeprefix("\ufeff") if first else block
                first = False
        except UnicodeError as error:
            raise NormbenchError(
                f"{name} is not valid {getattr(error, 'encoding', self.encoding)}: it is cut off "
                "or in another encoding. Save it as UTF-8, or name the right one with --encoding."
            ) from error

    def _decode(self, stream: IO[bytes], name: str) -> Iterator[str]:
        given = _checked_encoding(self.encoding) if self.encoding else None
        head = stream.read(_BLOCK)
        _require_text(head, name)
        marked = next((page for mark, page in _BYTE_ORDER_MARKS if head.startswith(mark)), None)
        if marked or b"\0" in head:
            encoding = marked or given or _unmarked_utf16(head) or "utf-8"
            yield from codecs.iterdecode(chain([head], _blocks(stream)), encoding)
        elif stream.seekable():
            stream.seek(-len(head), io.SEEK_CUR)
            yield from self._decode_file(stream, name, 0)
        else:
            yield from self._decode_pipe(chain([head], _blocks(stream)), name)

    def _decode_file(self, stream: IO[bytes], name: str, lines_before: int) -> Iterator[str]:
        """Checked to its end first, so that no text is given out of a file that is refused."""
        start, encoding = stream.tell(), "utf-8"
        if fault := _first_utf8_fault(stream):
            stream.seek(start)
            place = f"{name}, line {lines_before + fault}"
            encoding = self.encoding or self._settle_code_page(stream, place)
        stream.seek(start)
        return codecs.iterdecode(_blocks(stream), encoding)

    def _decode_pipe(self, blocks: Iterator[bytes], name: str) -> Iterator[str]:
        """Flows while it is UTF-8. A code page is settled on all the rest, copied to a file."""
        decoder = codecs.getincrementaldecoder("utf-8")()
        lines, only_ascii = 0, True
        for block in chain(blocks, [b""]):
            held = decoder.getstate()[0]
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeDecodeError as error:
                if not only_ascii:
                    line = lines + 1 + error.object.count(b"\n", 0, error.start)
                    raise _broken_character(f"{name}, line {line}") from error
                with tempfile.TemporaryFile() as rest:
                    rest.writelines(chain([held, block], blocks))
                    rest.seek(0)
                    yield from self._decode_file(rest, name, lines)
                return
            lines, only_ascii = lines + text.count("\n"), only_ascii and text.isascii()
            yield text

    def _settle_code_page(self, stream: IO[bytes], place: str) -> str:
        counts: Counter[int] = Counter()
        valid_sequences = 0
        while block := stream.read(_BLOCK):
            counts.update(block.translate(None, bytes(range(128))))
            valid_sequences += sum(char > "\x7f" for char in block.decode("utf-8", "ignore"))
        if 4 * valid_sequences > counts.total():
            raise _broken_character(place)
        readings = possible = _readings(bytes(counts))
        if self.alphabet:
            readings = self._best_fitting(readings, list(counts.values()))
        elif len(readings) > 1:
            # Mac Roman reads any byte, and is too rare to cast doubt on the others.
            del readings["mac-roman"]
        if len(set(readings.values())) == 1 and (self.alphabet or "mac-roman" not in readings):
            code_page = next(iter(readings))
            log.info("%s is not UTF-8; reading the file as %s", place, code_page)
            return code_page
        options = " or ".join(
            f"{page} ({text[:8]})" for page, text in (readings or possible).items()
        )
        raise NormbenchError(
            f"{place}: not UTF-8, and the code page is unclear{options and ': it may be '}"
            f"{options}. Name it with --encoding, or save the file as UTF-8."
        )

    def _best_fitting(self, readings: dict[str, str], counts: list[int]) -> dict[str, str]:
        """The readings with the most expected characters, if those are the large majority."""
        expected = set(self.alphabet + self.alphabet.upper() + _COMMON_SIGNS)
        if "?" not in self.alphabet.encode("windows-1252", "replace").decode("latin-1"):
            expected.update(_OLD_WESTERN_LETTERS)
        fits = {
            page: sum(count for char, count in zip(text, counts, strict=True) if char in expected)
            for page, text in readings.items()
        }
        needed = max(*fits.values(), 0.8 * sum(counts))
        best = {page: text for page, text in readings.items() if fits[page] >= needed}
        if len(best) > 1:
            best.pop("mac-roman", None)
        return best


def open_bytes(path: Path) -> AbstractContextManager[IO[bytes]]:
    if path == STANDARD_INPUT:
        return nullcontext(sys.stdin.buffer)
    try:
        return path.open("rb")
    except OSError as error:
        raise NormbenchError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def read_bytes(path: Path) -> bytes:
    """The whole of a document that cannot be streamed."""
    with open_bytes(path) as stream:
        content = bytearray()
        for block in _blocks(stream):
            content += block
            if len(content) > limits.DOCUMENT_SIZE:
                raise NormbenchError(
                    f"{display_name(path)} is larger than {limits.megabytes(limits.DOCUMENT_SIZE)}."
                    " Divide it into several files."
                )
    return bytes(content)


def has_byte_order_mark(path: Path) -> bool:
    """False for a pipe, which cannot be read twice."""
    if path == STANDARD_INPUT or not path.is_file():
        return False
    with open_bytes(path) as stream:
        return stream.read(4).startswith(tuple(mark for mark, _ in _BYTE_ORDER_MARKS))


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(stream.read, _BLOCK), b"")


def _require_text(head: bytes, name: str) -> None:
    for openings, description in _OTHER_FORMATS.items():
        if head.startswith(openings):
            raise NormbenchError(f"{name} is {description}.")


def _broken_character(place: str) -> NormbenchError:
    return NormbenchError(
        f"{place}: a broken character in what is otherwise UTF-8. Mend that line, "
        "or name the file's encoding with --encoding."
    )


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
