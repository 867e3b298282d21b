"""The user's own links from a phrase to concepts."""

import re
import threading
from collections.abc import Iterable
from pathlib import Path

from normbench.core.atomic import atomic_text_file
from normbench.core.decoding import TextReader
from normbench.core.environment import home_folder
from normbench.core.errors import NormbenchError, require_readable_version
from normbench.formats.delimited import Dialect
from normbench.formats.tables import read_table
from normbench.terms.concepts import split_ids
from normbench.terms.words import exact_key

FORMAT_VERSION = 1

_FORMULA_SIGNS = ("=", "+", "-", "@")
_HEADER = re.compile(r"# normbench shortcuts format (\d+)")


class Shortcuts:
    """A table of phrase and ids, which may also be edited by hand while it is in use."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home_folder() / "shortcuts.tsv"
        self._lock = threading.Lock()
        self._stamp: tuple[int, int, int] | None = None
        self._links: dict[str, tuple[str, ...]] = {}
        self._remarks: dict[str, list[str]] = {}

    def links(self) -> dict[str, tuple[str, ...]]:
        """The same object for as long as the file is unchanged."""
        try:
            status = self.path.stat()
            stamp = (status.st_mtime_ns, status.st_size, status.st_ino)
        except FileNotFoundError:
            stamp = None
        if stamp != self._stamp:
            self._links, self._stamp = self._read() if stamp else {}, stamp
        return self._links

    def set(self, phrase: str, ids: Iterable[str]) -> None:
        key, linked = exact_key(phrase), split_ids("|".join(ids))
        if not key or not linked:
            raise NormbenchError("A shortcut needs a phrase and at least one id. Give both.")
        if key.lstrip(' "').startswith(_FORMULA_SIGNS) and key not in self.links():
            raise NormbenchError(
                "A spreadsheet would run that phrase. Drop the sign that it opens with."
            )
        with self._lock:
            self._write(self.links() | {key: linked})

    def remove(self, phrase: str) -> None:
        with self._lock:
            links = dict(self.links())
            if links.pop(exact_key(phrase), None) is None:
                raise NormbenchError(f"{self.path} has no shortcut '{phrase}'. Check the spelling.")
            self._write(links)

    def _read(self) -> dict[str, tuple[str, ...]]:
        links: dict[str, tuple[str, ...]] = {}
        self._remarks = {}
        for line, cells, *_ in read_table(self.path, TextReader()).rows:
            if header := _HEADER.match("".join(cells[:1])):
                require_readable_version(str(self.path), int(header[1]), FORMAT_VERSION)
            elif cells:
                ids = split_ids("".join(cells[1:2]))
                if not cells[0] or not ids:
                    raise NormbenchError(
                        f"{self.path}, line {line}: a shortcut is a phrase, a tab and ids joined "
                        "by |. Mend or remove the line."
                    )
                links[exact_key(cells[0])] = links.get(exact_key(cells[0]), ()) + ids
                # Further columns are the user's own, and are written back.
                self._remarks.setdefault(exact_key(cells[0]), []).extend(cells[2:])
        return links

    def _write(self, links: dict[str, tuple[str, ...]]) -> None:
        table = Dialect("\t", quotes=True)
        with atomic_text_file(self.path) as stream:
            stream.write(f"# normbench shortcuts format {FORMAT_VERSION}\t\n")
            for phrase, ids in links.items():
                cells = (phrase, "|".join(ids), *self._remarks.get(phrase, ()))
                stream.write("\t".join(map(table.field, cells)) + "\n")
