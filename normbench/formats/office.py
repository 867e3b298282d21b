"""The zip package of XML parts that DOCX and XLSX share."""

import copy
import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import unquote

from normbench.core import limits
from normbench.core.errors import NormbenchError
from normbench.formats import xml_tree


class Package:
    def __init__(self, content: bytes, name: str, kind: str) -> None:
        self._name, self._kind = name, kind
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._names = {unquote(name).lower(): name for name in self._archive.namelist()}
        # zipfile gives no more than the size that an entry declares.
        if sum(entry.file_size for entry in self._archive.infolist()) > limits.DOCUMENT_SIZE:
            raise NormbenchError(
                f"{name} unpacks to more than {limits.megabytes(limits.DOCUMENT_SIZE)}. "
                "Divide it into several files, or save it as plain text or CSV."
            )

    def main_part(self, root: str) -> tuple[str, xml_tree.XmlDocument]:
        path = next(iter(self.related("", "officeDocument").values()), "")
        document = self.parse(path)
        if document.root.name != root:
            raise self.damaged()
        return path, document

    def parse(self, path: str) -> xml_tree.XmlDocument:
        return xml_tree.parse(self._read(path), f"{self._name} ({path})")

    def related(self, path: str, kind: str) -> dict[str, str]:
        """The parts of one kind that a part refers to, by the id of the reference."""
        folder, file = posixpath.split(path)
        listing = self.parse(self._entry_name(posixpath.join(folder, "_rels", f"{file}.rels"))).root
        return {
            item.get("Id"): self._entry_name(posixpath.join("/", folder, item.get("Target")))
            for item in listing.elements()
            if item.get("Type").endswith(f"/{kind}")
        }

    def with_parts(self, replacements: Mapping[str, bytes]) -> bytes:
        """Entries keep their order and dates, so the same input gives the same bytes."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for entry in self._archive.infolist():
                content = replacements.get(entry.filename) or self._read(entry.filename)
                archive.writestr(copy.copy(entry), content)
        return buffer.getvalue()

    def damaged(self) -> NormbenchError:
        return NormbenchError(
            f"{self._name} is no {self._kind} file, or is damaged or locked with a password. "
            f"Open it and save it again as {self._kind}."
        )

    def _entry_name(self, target: str) -> str:
        """A reference is a URI, and may differ from the entry in case and in its escapes."""
        path = posixpath.normpath(target).lstrip("/")
        return self._names.get(unquote(path).lower(), path)

    def _read(self, path: str) -> bytes:
        with self._reading(), self._archive.open(path) as entry:
            return entry.read(self._archive.getinfo(path).file_size)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (
            zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError, OSError
        ) as error:  # fmt: skip
            raise self.damaged() from error
