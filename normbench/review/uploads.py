"""A file that came from the browser."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from normbench.core.errors import NormbenchError


@dataclass(frozen=True)
class Upload:
    content: bytes
    name: str
    """Only shown, and asked for its extension."""
    format: str | None = None
    column: str | None = None
    encoding: str | None = None

    @property
    def options(self) -> dict[str, str]:
        """What the user said about how to read it."""
        given = {"format": self.format, "column": self.column, "encoding": self.encoding}
        return {option: value for option, value in given.items() if value}

    @property
    def suffix(self) -> str:
        found = re.search(r"\.[A-Za-z0-9]{1,10}\Z", self.name)
        return found[0].lower() if found else ""

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """In a private folder, under a name of our own that errors do not show."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"upload{self.suffix}")
            path.write_bytes(self.content)
            try:
                yield path
            except NormbenchError as error:
                raise NormbenchError(str(error).replace(str(path), self.name)) from None
