"""What people decided about words, and the store that keeps it."""

import json
import time
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from normbench.core.environment import home_folder
from normbench.core.errors import NormbenchError
from normbench.core.paths import as_path
from normbench.languages.language import Language
from normbench.review.database import WITH_DECISIONS, Database

WINDOW = 4
"""How many words on each side are a word's context."""
PLACE_MARK = "@place1:"
"""Begins the item of a context by which the page knows a place again. The digit is its version."""
RETRAINED = "-retrained"
"""Ends the name of a retrained model."""


class Decision(NamedTuple):
    """That a word is to be another, or to stay: at one place, or at every occurrence."""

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


def standing(decisions: Iterable[Decision]) -> list[Decision]:
    """Without those that a later decision on the same spelling has replaced. Oldest first."""
    by_word = defaultdict[str, dict[tuple[str, ...], Decision]](dict)
    for decision in decisions:
        own = by_word[decision.original]
        if not decision.context:
            own.clear()
        own[decision.context] = decision
    in_force = (decision for own in by_word.values() for decision in own.values())
    return sorted(in_force, key=lambda decision: decision.id)


def scope_of(language_code: str) -> str:
    """Where the decisions on a language's clinical notes are kept."""
    return f"clinical:{language_code}"


def historical_scope(language_code: str, model_name: str) -> str:
    """The models of a language share their decisions. With no language, a model has its own."""
    if language_code != Language().code:
        return f"historical:{language_code}"
    return f"historical:{language_code}:{model_name.removesuffix(RETRAINED)}"


class DecisionStore:
    """Safe to share among threads and processes. A scope keeps apart unrelated decisions."""

    def __init__(self, path: str | PathLike[str] | None = None) -> None:
        self.database = Database(as_path(path) if path else home_folder() / "decisions.sqlite")
        self._grouped: dict[str, tuple[object, Mapping[str, Sequence[Decision]]]] = {}

    @property
    def path(self) -> Path:
        return self.database.path

    def record(self, scope: str, decisions: Iterable[Decision]) -> list[int]:
        """All or none are stored, and they are on disk when this returns their ids."""
        rows = [
            (scope, made.original, made.replacement, json.dumps(made.context), time.time())
            for made in decisions
        ]
        if not all(original.strip() and form.strip() for _, original, form, *_ in rows):
            raise NormbenchError("A decision needs a word and what it is to be. Give both.")
        insert = (
            "INSERT INTO decisions (scope, original, replacement, context, made_at) "
            "VALUES (?, ?, ?, ?, ?)"
        )
        with self.database.writing(WITH_DECISIONS) as connection:
            return [connection.execute(insert, row).lastrowid or 0 for row in rows]

    def delete(self, scope: str, ids: Iterable[int]) -> int:
        """How many of them there were."""
        rows = [(scope, number) for number in ids if abs(number) < 2**63]
        with self.database.writing(WITH_DECISIONS) as connection:
            return connection.executemany(
                "DELETE FROM decisions WHERE scope = ? AND id = ?", rows
            ).rowcount

    def all(self, scope: str) -> list[Decision]:
        """Oldest first."""
        columns = "original, replacement, context, id, made_at"
        query = f"SELECT {columns} FROM decisions WHERE scope = ? ORDER BY id"
        rows = self.database.select(WITH_DECISIONS, query, scope)
        return [
            Decision(original, replacement, tuple(json.loads(context)), number, made_at)
            for original, replacement, context, number, made_at in rows
        ]

    def by_word(self, scope: str) -> Mapping[str, Sequence[Decision]]:
        """Under each original in lower case. Always current, and cheap while nothing changes."""
        # Ids are never reused, so these two numbers change with every change.
        query = "SELECT count(*), max(id) FROM decisions WHERE scope = ?"
        state = self.database.select(WITH_DECISIONS, query, scope)
        if scope not in self._grouped or self._grouped[scope][0] != state:
            grouped = defaultdict(list)
            for decision in self.all(scope):
                grouped[unicodedata.normalize("NFC", decision.original.lower())].append(decision)
            self._grouped[scope] = state, dict(grouped)
        return self._grouped[scope][1]
