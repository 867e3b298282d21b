"""One BRAT document as a ZIP file."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from normbench.core.errors import NormbenchError
from normbench.terms.annotated.brat import brat_spans, write_brat
from normbench.terms.annotated.documents import Document

_LARGEST_MEMBER = 16 << 20
_MARK = "\ufeff"


def pack(document: Document) -> bytes:
    """NAME.txt and NAME.ann."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"{document.name}.txt", document.text)
        archive.writestr(f"{document.name}.ann", write_brat(document))
    return packed.getvalue()


def unpack(content: bytes, name: str) -> tuple[Document, int]:
    """The document, and how many annotations were passed over since they miss their words."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            pair = _pair(archive.namelist(), name)
            written, annotations = (_text(archive, member, name) for member in pair)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise NormbenchError(
            f"{name} is damaged, locked with a password, or no ZIP file. Export it again."
        ) from error
    text, lines = written.removeprefix(_MARK), annotations.removeprefix(_MARK).split("\n")
    spans = brat_spans(text, lines, name, has_mark=text != written)
    marked = sum(line.startswith("T") for line in lines)
    return Document(PurePosixPath(pair[0]).stem, text, spans), marked - len(spans)


def _pair(members: list[str], name: str) -> tuple[str, str]:
    # macOS adds a hidden twin of every file.
    visible = [member for member in members if not PurePosixPath(member).name.startswith(".")]
    stems = [member.removesuffix(".ann") for member in visible if member.endswith(".ann")]
    if len(stems) != 1 or f"{stems[0]}.txt" not in visible:
        raise NormbenchError(
            f"{name} must hold one note, as NAME.txt and NAME.ann. Choose an exported ZIP file."
        )
    return f"{stems[0]}.txt", f"{stems[0]}.ann"


def _text(archive: zipfile.ZipFile, member: str, name: str) -> str:
    with archive.open(member) as stream:
        content = stream.read(_LARGEST_MEMBER + 1)
    if len(content) > _LARGEST_MEMBER:
        raise NormbenchError(f"{name} holds far more than a note. Use `normbench terms extract`.")
    try:
        return content.decode()
    except UnicodeDecodeError:
        raise NormbenchError(f"{name}: {member} is not in UTF-8, as BRAT requires.") from None
