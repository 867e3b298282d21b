"""What people decided about words, kept in SQLite."""

import json
import os
import sqlite3
import time
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from normbench.core.environment import home_folder
from normbench.core.errors import NormbenchError

SCHEMA_VERSION = 1
WINDOW = 4
"""How many words on each side are a word's context."""
PLACE_MARK = "@place1:"
"""Begins the item of a context by which the page knows a place again. The digit is its version."""

_APPLICATION_ID = 0x4E424443
_WAIT_SECONDS = 60
_SCHEMA = (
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
    f"PRAGMA user_version = {SCHEMA_VERSION}",
)


class Decision(NamedTuple):
    original: str
    replacement: str
    """The same as `original` where the word is to stay."""
    context: tuple[str, ...] = ()
    """The words around it. With none, the decision is for every occurrence."""
    id: int = 0
    made_at: float = 0.0
    """Seconds since 1970."""

    @property
    def words(self) -> tuple[str, ...]:
        """The context without the item that names a place."""
        return tuple(item for item in self.context if not item.startswith(PLACE_MARK))


def scope_of(language_code: str) -> str:
    return f"clinical:{language_code}"


class DecisionStore:
    """Safe to share among threads and processes: each call is one transaction of its own.

    A scope keeps apart the decisions for different normalisers; notes use `clinical:LANGUAGE`.
    """

    def __init__(self, path: str | PathLike[str] | None = None) -> None:
        self.path = Path(path) if path else home_folder() / "decisions.sqlite"
        self._grouped: dict[str, tuple[object, Mapping[str, Sequence[Decision]]]] = {}

    def record(self, scope: str, decisions: Iterable[Decision]) -> list[int]:
        """All or none are stored, and they are on disk when this returns their ids."""
        rows = [
            (scope, d.original, d.replacement, json.dumps(d.context), time.time())
            for d in decisions
        ]
        if not all(row[1].strip() and row[2].strip() for row in rows):
            raise NormbenchError("A decision needs a word and what it is to be. Give both.")
        insert = (
            "INSERT INTO decisions (scope, original, replacement, context, made_at) "
            "VALUES (?, ?, ?, ?, ?)"
        )
        with self._writing() as database:
            return [database.execute(insert, row).lastrowid or 0 for row in rows]

    def delete(self, scope: str, ids: Iterable[int]) -> int:
        """How many of them there were."""
        with self._writing() as database:
            rows = [(scope, number) for number in ids if abs(number) < 2**63]
            return database.executemany(
                "DELETE FROM decisions WHERE scope = ? AND id = ?", rows
            ).rowcount

    def all(self, scope: str) -> list[Decision]:
        """Oldest first."""
        columns = "original, replacement, context, id, made_at"
        rows = self._select(f"SELECT {columns} FROM decisions WHERE scope = ? ORDER BY id", scope)
        return [
            Decision(original, replacement, tuple(json.loads(context)), number, made_at)
            for original, replacement, context, number, made_at in rows
        ]

    def by_word(self, scope: str) -> Mapping[str, Sequence[Decision]]:
        """Under each original in lower case. Always current, and cheap while nothing changes."""
        # Ids are never reused, so these two numbers change with every change.
        state = self._select("SELECT count(*), max(id) FROM decisions WHERE scope = ?", scope)
        if scope not in self._grouped or self._grouped[scope][0] != state:
            grouped = defaultdict(list)
            for decision in self.all(scope):
                grouped[unicodedata.normalize("NFC", decision.original.lower())].append(decision)
            self._grouped[scope] = state, dict(grouped)
        return self._grouped[scope][1]

    def _select(self, query: str, scope: str) -> list[tuple[Any, ...]]:
        if not self.path.exists():
            return []
        with self._connected() as database:
            database.execute("BEGIN")
            return database.execute(query, (scope,)).fetchall() if self._is_set_up(database) else []

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with self._connected(create=True) as database:
            database.execute("PRAGMA synchronous = EXTRA")
            # On macOS a plain sync leaves the data in the drive's cache.
            database.execute("PRAGMA fullfsync = ON")
            database.execute("PRAGMA secure_delete = ON")
            database.execute("BEGIN IMMEDIATE")
            if not self._is_set_up(database):
                for statement in _SCHEMA:
                    database.execute(statement)
            yield database
            database.execute("COMMIT")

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
            os.close(os.open(self.path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))

    def _is_set_up(self, database: sqlite3.Connection) -> bool:
        (application,) = database.execute("PRAGMA application_id").fetchone()
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if application != _APPLICATION_ID:
            if database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                raise sqlite3.DatabaseError("it belongs to another program")
            return False
        if version > SCHEMA_VERSION:
            raise NormbenchError(
                f"{self.path} has schema version {version}, newer than the {SCHEMA_VERSION} "
                "that this normbench reads. Upgrade normbench."
            )
        return True
