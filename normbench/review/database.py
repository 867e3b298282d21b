"""The SQLite file that holds decisions and saved documents, and its versions."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from normbench.core.errors import NormbenchError

WITH_DECISIONS, WITH_DOCUMENTS = 1, 2
"""The schema's versions. A file is migrated when something is first stored that needs it."""

_APPLICATION_ID = 0x4E424443
_WAIT_SECONDS = 60
_OWNER_ONLY = 0o600
_MIGRATIONS = {
    WITH_DECISIONS: (
        """CREATE TABLE decisions (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            scope TEXT NOT NULL,
            original TEXT NOT NULL,
            replacement TEXT NOT NULL,
            context TEXT NOT NULL,
            made_at REAL NOT NULL
        )""",
        "CREATE INDEX decisions_by_scope ON decisions (scope, id)",
        f"PRAGMA application_id = {_APPLICATION_ID}",
    ),
    WITH_DOCUMENTS: (
        """CREATE TABLE documents (
            id TEXT PRIMARY KEY,
            name TEXT NOT NULL,
            model TEXT NOT NULL,
            revision INTEGER NOT NULL,
            saved_at REAL NOT NULL,
            characters INTEGER NOT NULL,
            line_end TEXT NOT NULL,
            reading TEXT,
            text TEXT NOT NULL,
            file BLOB
        )""",
        """CREATE TABLE anchors (
            document TEXT NOT NULL REFERENCES documents ON DELETE CASCADE,
            decision INTEGER NOT NULL REFERENCES decisions ON DELETE CASCADE,
            start INTEGER NOT NULL,
            end INTEGER NOT NULL,
            PRIMARY KEY (document, decision)
        )""",
        "CREATE INDEX anchors_by_decision ON anchors (decision)",
    ),
}


class Database:
    """Safe to share among threads and processes: each use is one transaction of its own."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def select(self, version: int, query: str, *values: object) -> list[tuple[Any, ...]]:
        """Nothing, if the file is older than the `version` that has the query's tables."""
        with self.reading(version) as connection:
            return connection.execute(query, values).fetchall() if connection else []

    @contextmanager
    def reading(self, version: int) -> Iterator[sqlite3.Connection | None]:
        if not self.path.exists():
            yield None
            return
        with self._connected() as connection:
            connection.execute("BEGIN")
            yield connection if self._version(connection) >= version else None

    @contextmanager
    def writing(self, version: int) -> Iterator[sqlite3.Connection]:
        """All or nothing is stored, and it is on disk when the block ends."""
        with self._connected(create=True) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            # On macOS a plain sync leaves the data in the drive's cache.
            connection.execute("PRAGMA fullfsync = ON")
            connection.execute("PRAGMA checkpoint_fullfsync = ON")
            connection.execute("PRAGMA secure_delete = ON")
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")
            self._migrate(connection, version)
            yield connection
            connection.execute("COMMIT")

    def _migrate(self, connection: sqlite3.Connection, version: int) -> None:
        for step in range(self._version(connection) + 1, version + 1):
            for statement in _MIGRATIONS[step]:
                connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {step}")
            if step == WITH_DOCUMENTS:
                # A copy from a backup may have lost its mode. Some drives keep none.
                with suppress(OSError):
                    self.path.chmod(_OWNER_ONLY)

    @contextmanager
    def _connected(self, *, create: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            if create and not self.path.exists():
                self._create_private_file()
            connection = sqlite3.connect(self.path, _WAIT_SECONDS, isolation_level=None)
            with closing(connection):
                yield connection
        except (sqlite3.Error, OSError) as error:
            raise NormbenchError(
                f"Cannot use the decisions in {self.path}: {error}. Check that the file is a "
                "database of decisions and that you may write it, or move it away."
            ) from error

    def _create_private_file(self) -> None:
        """It will hold words from notes, so only its owner may read it."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        # Closing any descriptor of a file drops the process's locks on it, so open only a new one.
        with suppress(FileExistsError):
            os.close(os.open(self.path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, _OWNER_ONLY))

    def _version(self, connection: sqlite3.Connection) -> int:
        """0 for an empty file."""
        (application,) = connection.execute("PRAGMA application_id").fetchone()
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if application != _APPLICATION_ID:
            if connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                raise sqlite3.DatabaseError("it belongs to another program")
            return 0
        if version > max(_MIGRATIONS):
            raise NormbenchError(
                f"{self.path} has schema version {version}, newer than the {max(_MIGRATIONS)} "
                "that this normbench reads. Upgrade normbench."
            )
        return version
