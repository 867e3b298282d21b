"""A function for `datasets.Dataset.map`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from normbench.api.editor import ModelEditor, Replacements, open_editor
from normbench.api.inputs import PathName, WordList
from normbench.core.errors import NormbenchError, unknown_name
from normbench.core.line_breaks import normalise_wrapped
from normbench.normalisers.base import Normaliser


def mapper(
    model: Normaliser | PathName,
    column: str = "text",
    *,
    into: str | None = None,
    tokens: bool = False,
    keep: WordList | None = None,
    replace: Replacements = None,
    min_confidence: float = 0.0,
) -> Callable[[Mapping[str, Any]], dict[str, Any]]:
    """A function for `dataset.map`, batched or not, that adds `into` or `COLUMN_normalised`.

    With `tokens`, each row of the column is a list of tokens, and gets a list of the same length.
    """
    editor = open_editor(model, keep, replace, min_confidence)
    return _Mapper(editor, column, into or f"{column}_normalised", tokens)


@dataclass(frozen=True)
class _Mapper:
    """`datasets` keys its cache on the pickle of this, which holds the model and the overrides."""

    editor: ModelEditor
    column: str
    into: str
    tokens: bool

    def __call__(self, rows: Mapping[str, Any]) -> dict[str, Any]:
        if self.column not in rows:
            raise unknown_name("column", self.column, rows)
        value = rows[self.column]
        batched = isinstance(value, list) and not (self.tokens and _is_sentence(value))
        values = value if batched else [value]
        results = iter(self._normalise([value for value in values if value is not None]))
        column = [None if value is None else next(results) for value in values]
        return {self.into: column if batched else column[0]}

    def _normalise(self, values: Sequence[Any]) -> Sequence[Any]:
        if self.tokens and all(map(_is_sentence, values)):
            forms = (result.text for result in self.editor.tokens(values))
            return [list(islice(forms, len(sentence))) for sentence in values]
        if not self.tokens and all(isinstance(value, str) for value in values):
            return [result.text for result in normalise_wrapped(values, self.editor.texts)]
        raise NormbenchError(
            f"The column '{self.column}' must hold strings, or lists of them with tokens=True."
        )


def _is_sentence(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(token, str) for token in value)
