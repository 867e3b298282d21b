"""Where results go, and how tables look."""

import json
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from normbench.cli.progress import clear_progress
from normbench.core.atomic import atomic_text_file
from normbench.core.errors import NormbenchError


@contextmanager
def output_stream(path: Path | None, inputs: Iterable[Path] = ()) -> Iterator[TextIO]:
    """Standard output, or a file that appears whole and is never one of the inputs."""
    if path is None or path == Path("-"):
        clear_progress()
        yield sys.stdout
        return
    if path.is_file() and any(file.is_file() and file.samefile(path) for file in inputs):
        raise NormbenchError(f"Writing {path} would replace an input. Choose another name.")
    with atomic_text_file(path) as stream:
        yield stream


def print_json(value: Any) -> None:
    clear_progress()
    print(json.dumps(value, ensure_ascii=False, indent=2))


def percent(rate: float | None) -> str:
    return "-" if rate is None else f"{100 * rate:.2f}"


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
