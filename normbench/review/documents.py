"""Saved documents, each with the places of its decisions."""

import json
import sqlite3
import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from normbench.core.errors import NormbenchError
from normbench.core.spans import Span
from normbench.review.anchors import Anchored
from normbench.review.database import WITH_DOCUMENTS, Database
from normbench.review.uploads import Upload

_LISTED = "id, name, model, revision, saved_at, characters, file IS NULL"


class NoSuchDocumentError(NormbenchError):
    pass


class SavedMeanwhileError(NormbenchError):
    """Saving would overwrite what was saved from another window."""


@dataclass(frozen=True)
class Manuscript:
    """All that is needed to take up a review again."""

    name: str
    model: str
    text: str
    line_end: str = "\n"
    """What the lines of a plain text end in, when it is downloaded."""
    file: Upload | None = None
    """What `text` was read from, unless it is plain text."""

    @property
    def content(self) -> bytes:
        return self.file.content if self.file else self.text.replace("\n", self.line_end).encode()


class Listed(NamedTuple):
    id: str
    name: str
    model: str
    revision: int
    """How often it has been saved."""
    saved_at: float
    characters: int
    is_plain: bool


class DocumentStore:
    """Safe to share among threads and processes. What a method stores is on disk when it ends."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self) -> list[Listed]:
        """The latest first."""
        query = f"SELECT {_LISTED} FROM documents ORDER BY saved_at DESC"
        return [Listed(*row) for row in self._database.select(WITH_DOCUMENTS, query)]

    def open(self, document: str) -> tuple[Listed, Manuscript]:
        query = f"SELECT {_LISTED}, text, line_end, reading, file FROM documents WHERE id = ?"
        if not (rows := self._database.select(WITH_DOCUMENTS, query, document)):
            raise NoSuchDocumentError("There is no such document. It may have been deleted.")
        *row, text, line_end, reading, content = rows[0]
        listed = Listed(*row)
        file = None if listed.is_plain else Upload(content, **json.loads(reading))
        return listed, Manuscript(listed.name, listed.model, text, line_end, file)

    def save(
        self, document: str, manuscript: Manuscript, spans: Mapping[int, Span], revision: int
    ) -> Listed:
        """`revision` is the one that was opened, or 0 for a new document."""
        name, model, text, file = (
            manuscript.name,
            manuscript.model,
            manuscript.text,
            manuscript.file,
        )
        listed = Listed(document, name, model, revision + 1, time.time(), len(text), not file)
        reading = json.dumps({"name": file.name, **file.options}) if file else None
        row = (*listed[:-1], manuscript.line_end, reading, text, file.content if file else None)
        with self._database.writing(WITH_DOCUMENTS) as connection:
            query = "SELECT revision FROM documents WHERE id = ?"
            if connection.execute(query, (document,)).fetchone() not in (None, (revision,)):
                raise SavedMeanwhileError(
                    f"{name} was saved from another window meanwhile. Save this text as a copy."
                )
            connection.execute("DELETE FROM documents WHERE id = ?", (document,))
            connection.execute("INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
            _insert_anchors(connection, document, spans)
        return listed

    def delete(self, document: str) -> bool:
        """Its decisions stay. Tells whether there was such a document."""
        if not self._has(document):
            return False
        with self._database.writing(WITH_DOCUMENTS) as connection:
            connection.execute("DELETE FROM documents WHERE id = ?", (document,))
        return True

    def anchored(self, document: str) -> Anchored | None:
        """The saved text with the places of its decisions. None if it is not saved."""
        with self._database.reading(WITH_DOCUMENTS) as connection:
            if not connection or (text := _text(connection, document)) is None:
                return None
            query = "SELECT decision, start, end FROM anchors WHERE document = ?"
            rows = connection.execute(query, (document,))
            return Anchored(text, {decision: (start, end) for decision, start, end in rows})

    def anchored_only_elsewhere(self, document: str) -> set[int]:
        """The decisions that belong to other documents."""
        query = "SELECT decision FROM anchors GROUP BY decision HAVING max(document = ?) = 0"
        return {decision for (decision,) in self._database.select(WITH_DOCUMENTS, query, document)}

    def anchor(self, document: str, added: Anchored) -> None:
        """Tie decisions to the saved text, if there is one, as far as it has their words."""
        if not self._has(document):
            return
        with self._database.writing(WITH_DOCUMENTS) as connection:
            if (text := _text(connection, document)) is not None:
                _insert_anchors(connection, document, added.moved_to(text).spans)

    def _has(self, document: str) -> bool:
        query = "SELECT 1 FROM documents WHERE id = ?"
        return bool(self._database.select(WITH_DOCUMENTS, query, document))


def _text(connection: sqlite3.Connection, document: str) -> str | None:
    row = connection.execute("SELECT text FROM documents WHERE id = ?", (document,)).fetchone()
    return row[0] if row else None


def _insert_anchors(
    connection: sqlite3.Connection, document: str, spans: Mapping[int, Span]
) -> None:
    """Passes over decisions that have been deleted."""
    connection.executemany(
        "INSERT OR REPLACE INTO anchors SELECT ?, id, ?, ? FROM decisions WHERE id = ?",
        ((document, start, end, decision) for decision, (start, end) in spans.items()),
    )
