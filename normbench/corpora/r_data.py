"""A column of text from a table in an R data file."""

import warnings
from pathlib import Path

from normbench.core.errors import NormbenchError


def read_r_column(path: Path, column: str) -> list[str]:
    import rdata

    try:
        with warnings.catch_warnings(action="ignore"):
            tables = rdata.read_rda(path, default_encoding="utf-8")
        (cells,) = (table[column] for table in tables.values())
    except (ValueError, LookupError, NotImplementedError, TypeError) as error:
        raise NormbenchError(
            f"{path} does not hold one R table with a column '{column}'. Export the notes as text."
        ) from error
    return [cell for cell in cells if isinstance(cell, str)]
