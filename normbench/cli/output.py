"""Where results go, and how tables look."""

import json
import os
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from normbench.cli.progress import clear_progress
from normbench.core.drafts import remove_abandoned
from normbench.core.errors import NormbenchError
from normbench.core.model_folder import require_no_model_part
from normbench.core.overwriting import require_ours, result_file


@contextmanager
def output_stream(path: Path | None, inputs: Iterable[Path] = ()) -> Iterator[TextIO]:
    """Standard output, or a file that appears whole and replaces nothing of the user's."""
    if path is None or path == Path("-"):
        clear_progress()
        yield sys.stdout
        return
    _protect(path, inputs)
    remove_abandoned([path])
    with result_file(path, checked=True) as stream:
        yield stream


def require_writable(outputs: Sequence[Path], inputs: Collection[Path]) -> None:
    """Refuse before a long run what would be refused after it."""
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise NormbenchError(f"{outputs[0]} is named for two outputs. Give each its own file.")
    for path in (path for path in outputs if path != Path("-")):
        _protect(path, inputs)
        target = path.resolve()
        existing = next(place for place in (target, *target.parents) if place.exists())
        if target.is_dir():
            raise NormbenchError(f"{path} is a folder. Name a file to write.")
        if not os.access(existing, os.W_OK) or not (existing == target or existing.is_dir()):
            raise NormbenchError(f"Cannot write {path}. Choose another place.")


def _protect(path: Path, inputs: Iterable[Path]) -> None:
    if path.is_file() and any(file.is_file() and file.samefile(path) for file in inputs):
        raise NormbenchError(f"Writing {path} would replace an input. Choose another name.")
    require_no_model_part(path)
    require_ours(path)


def print_json(value: Any) -> None:
    clear_progress()
    print(json.dumps(value, ensure_ascii=False, indent=2))


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Collection[str] = ()
) -> None:
    """Never wrapped or cut to fit a narrow window: a shortened figure would be a wrong one."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        table.add_column(heading, justify="right" if heading in numeric else "left")
    for row in rows:
        table.add_row(*row)
    clear_progress()
    Console(width=1000, markup=False, highlight=False, emoji=False).print(table)
