"""A function for `datasets.Dataset.map`."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import pyarrow as pa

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
) -> Callable[[Any], Any]:
    """A function for `dataset.map`: batched or not, in Python, numpy, pandas or Arrow format.

    Args:
        model: A normaliser, or its folder.
        column: Holds the text.
        into: The column for the results. Default: `COLUMN_normalised`.
        tokens: Whether each row is a list of tokens, which gets a list of the same length.
        keep: Words to leave, or the path of a list of them.
        replace: Old forms with their new ones, or the path of such a list.
        min_confidence: Changes that are less sure are not made.
    """
    editor = open_editor(model, keep, replace, min_confidence)
    editor.apart = True
    return _Mapper(editor, column, into or f"{column}_normalised", tokens)


@dataclass(frozen=True)
class _Mapper:
    """`datasets` keys its cache on the pickle of this, which holds the model and the overrides."""

    editor: ModelEditor
    column: str
    into: str
    tokens: bool

    def __call__(self, rows: Any) -> Any:
        is_arrow, is_pandas = isinstance(rows, pa.Table), hasattr(rows, "iloc")
        names = rows.column_names if is_arrow else list(rows.keys())
        if self.column not in names:
            raise unknown_name("column", self.column, map(str, names))
        value = _plain(rows[self.column])
        is_batch = isinstance(value, list) and not (self.tokens and _is_sentence(value))
        column = self._results(value if is_batch else [value])
        if is_arrow:
            return pa.table({name: rows[name] for name in names} | {self.into: pa.array(column)})
        if is_pandas and is_batch:
            return _with_columns(rows, {self.column: self._typed(value), self.into: column})
        if is_batch:
            return {self.into: column}
        # Only a row that is on its way into a table knows where it came from.
        needs_type = not column[0] and hasattr(rows, "pa_table")
        return {self.into: pa.array(column) if needs_type else column[0]}

    def _results(self, values: Sequence[Any]) -> "_TypedColumn":
        results = iter(self._normalise([value for value in values if value is not None]))
        return self._typed(None if value is None else next(results) for value in values)

    def _typed(self, values: Iterable[Any]) -> "_TypedColumn":
        column = _TypedColumn(values)
        column.arrow_type = pa.list_(pa.string()) if self.tokens else pa.string()
        return column

    def _normalise(self, values: Sequence[Any]) -> Sequence[Any]:
        if self.tokens and all(map(_is_sentence, values)):
            forms = (result.text for result in self.editor.tokens(values))
            return [list(islice(forms, len(sentence))) for sentence in values]
        if not self.tokens and all(isinstance(value, str) for value in values):
            return [result.text for result in normalise_wrapped(values, self.editor.texts)]
        raise NormbenchError(
            f"The column '{self.column}' must hold strings, or lists of them with tokens=True."
        )


class _TypedColumn(list[Any]):
    """`datasets` takes a column's type from its first thousand rows, which may all be empty."""

    arrow_type: Any

    def __arrow_array__(self, type: Any = None) -> Any:
        return pa.array(list(self), type or self.arrow_type)


def _plain(value: Any) -> Any:
    """Lists, strings and None, from the arrays and missing values of numpy, pandas and Arrow."""
    if isinstance(value, str):
        return str(value)
    if hasattr(value, "to_pylist"):
        return value.to_pylist()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    is_missing = math.isnan(value) if isinstance(value, float) else repr(value) == "<NA>"
    return None if is_missing else value


def _with_columns(frame: Any, columns: dict[str, _TypedColumn]) -> Any:
    """`datasets` keeps only what is returned for a data frame, so the other columns go back too."""
    import pandas as pd

    typed = pd.arrays.ArrowExtensionArray
    return frame.assign(**{name: typed(pa.array(column)) for name, column in columns.items()})


def _is_sentence(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(token, str) for token in value)
