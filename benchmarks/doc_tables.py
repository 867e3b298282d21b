"""Measure the tables in the docs anew, and write them in place.

    python benchmarks/doc_tables.py --list
    python benchmarks/doc_tables.py result_tables.no_pairs    one table
    python benchmarks/doc_tables.py result_tables tagging.md  those of a module, and of a page
    python benchmarks/doc_tables.py --all

A table stands between `<!-- table: MODULE.FUNCTION -->` and `<!-- end table -->`. The function, in
benchmarks/MODULE.py, takes no arguments and returns the Markdown. A table whose data or tools are
missing stays as it is, and the command ends with status 1.
"""

import argparse
import re
import sys
import time
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path

from normbench.core.atomic import atomic_text_file
from normbench.core.errors import NormbenchError

ROOT = Path(__file__).resolve().parents[1]
TABLE = re.compile(r"(<!-- table: (?P<name>[\w.]+) -->\n)(?P<body>.*?)(<!-- end table -->)", re.S)


def markdown(headings: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """The first `labels` columns stand to the left, and the figures to the right."""

    def line(cells: Sequence[object]) -> str:
        texts = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells)
        return "| " + " | ".join(text.replace("|", "\\|") for text in texts) + " |"

    rule = "|" + "---|" * labels + "--:|" * (len(headings) - labels)
    return "\n".join([line(headings), rule, *map(line, rows)])


def percent(rate: float | None, decimals: int = 1) -> str:
    return "" if rate is None else f"{100 * rate:.{decimals}f}"


def pages_by_table(root: Path) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for page in [*root.glob("README.md"), *sorted(root.glob("docs/*.md"))]:
        for table in TABLE.finditer(page.read_text(encoding="utf-8")):
            found.setdefault(table["name"], []).append(page)
    return found


def rewrite(page: Path, name: str, body: str) -> bool:
    """Whether the table changed. The page is read now, as measuring may have taken an hour."""

    def filled(table: re.Match[str]) -> str:
        # A blank line ends a Markdown table, which would otherwise take in the marker.
        return f"{table[1]}{body.strip()}\n\n{table[4]}" if table["name"] == name else table[0]

    before = page.read_text(encoding="utf-8")
    if (after := TABLE.sub(filled, before)) != before:
        with atomic_text_file(page) as stream:
            stream.write(after)
    return after != before


def regenerate(name: str, pages: Sequence[Path]) -> bool:
    """Whether the table could be measured."""
    module, _, function = name.rpartition(".")
    print(f"{name}: measuring", flush=True)
    started = time.process_time()
    try:
        body = getattr(import_module(module), function)()
    except (NormbenchError, FileNotFoundError, ImportError) as error:
        print(f"{name}: left as it is. {error}", file=sys.stderr)
        return False
    changed = [page.name for page in pages if rewrite(page, name, body)]
    outcome = f"written to {', '.join(changed)}" if changed else "unchanged"
    print(f"{name}: {outcome} ({time.process_time() - started:.0f} CPU s)", flush=True)
    return True


def main(arguments: Sequence[str], root: Path = ROOT) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="a table, a module or a page")
    parser.add_argument("--all", action="store_true", help="every table, which takes hours")
    parser.add_argument("--list", action="store_true", help="name the tables and measure nothing")
    options = parser.parse_args(arguments)
    tables = pages_by_table(root)
    aliases = {
        name: {name, name.rpartition(".")[0], *(page.name for page in pages)}
        for name, pages in tables.items()
    }
    wanted = {Path(name).name for name in options.names}
    if unknown := wanted.difference(*aliases.values()):
        parser.error(f"no table, module or page with tables is called {min(unknown)}; see --list")
    if not (wanted or options.all or options.list):
        parser.error("name some tables, or give --all or --list")
    chosen = {name: pages for name, pages in tables.items() if not wanted or wanted & aliases[name]}
    if options.list:
        for name, pages in chosen.items():
            print(f"{name:<44} {', '.join(page.name for page in pages)}")
        return 0
    failures = [name for name, pages in chosen.items() if not regenerate(name, pages)]
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
