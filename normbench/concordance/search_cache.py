"""A file's normalised text, kept so that the next search needs no model.

Each searched file has one of gzipped JSON Lines: a heading, and then an `Entry` a line. It serves
only while the heading has this format's version and the checksums of the file and of the model with
its options. Any other is made anew.
"""

import gzip
import json
import logging
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TextIO

from normbench.concordance.search import Entry, Query
from normbench.core import environment
from normbench.core.atomic import atomic_text_file
from normbench.core.checksums import file_sha256, fingerprint
from normbench.core.errors import NormbenchError

log = logging.getLogger(__name__)

FORMAT_VERSION = 1

_DAMAGE = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError)
_GZIP = 16 + zlib.MAX_WBITS


class CachedFile:
    def __init__(self, source: Path, settings: str) -> None:
        """`settings` stands for the model and for every option that bears on its results."""
        name = fingerprint([str(source.resolve())])
        self.path = environment.cache_folder() / "search" / f"{name}.jsonl.gz"
        self._key = {"settings": settings, "suffix": source.suffix, "sha256": file_sha256(source)}

    def is_fresh(self) -> bool:
        with suppress(*_DAMAGE), self._opened() as lines:
            return self._serves(json.loads(lines.readline()))
        return False

    def read(self, word: str) -> tuple[Query, list[Entry]] | None:
        """The entries that may hold the word; None if the cache is missing, stale or damaged."""
        with suppress(*_DAMAGE), self._opened() as lines:
            if self._serves(heading := json.loads(lines.readline())):
                query = Query(word, heading["inner_signs"])
                likely = filter(query.clue.search, lines)
                return query, [Entry(*json.loads(line)) for line in likely]
        return None

    def _opened(self) -> TextIO:
        return gzip.open(self.path, "rt", encoding="utf-8", newline="\n")

    def _serves(self, heading: dict[str, Any]) -> bool:
        return bool(heading["format_version"] == FORMAT_VERSION and heading["key"] == self._key)

    def write(self, entries: Iterable[Entry], inner_signs: str) -> Iterator[Entry]:
        """Passes the entries on. Once the last has gone by, they are in the cache."""
        heading = {"format_version": FORMAT_VERSION, "key": self._key, "inner_signs": inner_signs}
        packer = zlib.compressobj(level=1, wbits=_GZIP)
        packed = bytearray(packer.compress(_line(heading)))
        for entry in entries:
            packed += packer.compress(_line(entry))
            yield entry
        try:
            # For the owner alone, since it holds their texts.
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with atomic_text_file(self.path) as file:
                file.buffer.write(packed + packer.flush())
        except (OSError, NormbenchError):
            _warn_unwritable(self.path.parent)


@cache
def _warn_unwritable(folder: Path) -> None:
    log.warning(
        "Cannot write in %s, so the next search will be as slow as this one. "
        "Set NORMBENCH_HOME to a writable folder.",
        folder,
    )


def _line(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
