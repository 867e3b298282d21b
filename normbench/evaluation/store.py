"""The outcomes of finished cells, kept so that an interrupted comparison can resume."""

import gzip
import json
import logging
import time
import zlib
from contextlib import suppress
from pathlib import Path

from normbench.evaluation.cells import Outcome

log = logging.getLogger(__name__)

FORMAT = 1
_STORED = ("predictions", "confidences", "train_seconds", "normalise_seconds")
_SUFFIX = ".json.gz"
_KEPT_SECONDS = 30 * 24 * 3600


class OutcomeStore:
    """A file a cell. One that is cut off, damaged or of another format counts as absent."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._writable = folder, True

    def get(self, key: str) -> Outcome | None:
        try:
            record = json.loads(gzip.decompress(self._file(key).read_bytes()))
            if (record["format"], record["key"]) != (FORMAT, key):
                return None
            outcome = Outcome(**{name: record[name] for name in _STORED}, reused=True)
        except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
            return None
        with suppress(OSError):
            self._file(key).touch()
        return outcome

    def put(self, key: str, outcome: Outcome) -> None:
        """A store that cannot be written costs the chance to resume, never the comparison."""
        if not self._writable:
            return
        record = {"format": FORMAT, "key": key} | {name: getattr(outcome, name) for name in _STORED}
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            # No draft and rename: gzip's checksum already tells a whole file from a torn one.
            self._file(key).write_bytes(gzip.compress(json.dumps(record).encode(), 6, mtime=0))
        except OSError as error:
            self._writable = False
            log.warning(
                "Cannot keep finished runs in %s (%s), so this comparison cannot be resumed. "
                "Point NORMBENCH_HOME at a folder that can be written.",
                *(self._folder, error.strerror),
            )

    def forget_unused(self) -> None:
        """Any change of data, settings or code orphans some files, which would pile up."""
        for file in self._folder.glob(f"*{_SUFFIX}"):
            with suppress(OSError):
                if time.time() - file.stat().st_mtime > _KEPT_SECONDS:
                    file.unlink()

    def _file(self, key: str) -> Path:
        return self._folder / f"{key}{_SUFFIX}"
