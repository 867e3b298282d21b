"""Peak memory of `normalise` on TEI, and the time of a first and a second `search`.

    python benchmarks/editions.py [--megabytes 8] [--tokens 1000000] [--model FOLDER]

The text is that of `stream.py`, and the default model a lookup trained on the same dataset. Memory
is counted above that of a run on a file of one line. Needs Linux or macOS, and Python's
bytecode cache, as after an ordinary installation.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch
from xml.sax.saxutils import escape

from doc_tables import markdown
from stream import NORMBENCH, TOKENS_A_LINE, walk

from normbench.corpora.sources import CorpusLoader

DATASET = "english-kjv1611"
MEGABYTES = 8
TOKENS = 1_000_000
MOST_TIMES_SIZE = 40
MOST_SECONDS = 2.0

# The markup of a word, what stands between words, and that of a line.
SHAPES = {
    "Verse lines": ("{}", " ", "<l>{}</l>\n"),
    "A bare `w` for each word": ("<w>{}</w>", "", "<l>{}</l>"),
    "The same in one paragraph": ("<w>{}</w>", " ", "{} "),
    "`w` with attributes, one a line": ('<w lemma="{0}" pos="n">{0}</w>', "\n", "<l>{}</l>\n"),
}
SEARCHES = {
    "love": "First",
    "heaven": "Second, for `heaven`",
    "the": "Second, for `the`, printing about 70,000 lines",
}


def measure(*arguments: object) -> tuple[float, float]:
    """Seconds of processor, and MB."""
    process = subprocess.Popen([*NORMBENCH, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments[0]} failed")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return usage.ru_utime + usage.ru_stime, megabytes


def write_tei(path: Path, tokens: Iterator[str], shape: tuple[str, str, str], size: float) -> None:
    word, between, line = shape
    with path.open("w", encoding="utf-8") as stream:
        stream.write('<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><ab>')
        written = 0
        while written < size:
            words = (word.format(escape(token)) for token in islice(tokens, TOKENS_A_LINE))
            written += stream.write(line.format(between.join(words)))
        stream.write("</ab></body></text></TEI>")


class Measured(NamedTuple):
    table: str
    worst: float


@contextmanager
def workshop(model: Path | None) -> Iterator[tuple[Path, Path, Iterator[str]]]:
    """The model, a scratch folder that also holds the cache, and endless text."""
    tokens = walk(CorpusLoader().load(DATASET), novelty=0.01)
    with tempfile.TemporaryDirectory() as scratch:
        if model is None:
            model = Path(scratch, "model")
            measure("train", "--dataset", DATASET, "--method", "filter", "-o", model)
        with patch.dict(os.environ, NORMBENCH_HOME=scratch):
            yield model, Path(scratch), tokens


def tei_memory(given: Path | None = None, megabytes: float = MEGABYTES) -> Measured:
    """In multiples of a file's size."""
    with workshop(given) as (model, folder, tokens):
        file, multiples = folder / "edition.xml", {}
        write_tei(file, tokens, SHAPES["Verse lines"], 1)
        _, least = measure("normalise", file, "--model", model)
        for name, shape in SHAPES.items():
            write_tei(file, tokens, shape, megabytes * 1e6)
            _, peak = measure("normalise", file, "--model", model)
            multiples[name] = round((peak - least) / megabytes)
    headings = [
        f"`normalise` on {megabytes:g} MB of TEI",
        "Peak memory above that for one line, in times the file's size",
    ]
    return Measured(markdown(headings, multiples.items()), max(multiples.values()))


def search_time(given: Path | None = None, count: int = TOKENS) -> Measured:
    """The worst is that of a second search."""
    with workshop(given) as (model, folder, tokens):
        (corpus := folder / "corpus").mkdir()
        for number in range(100):
            lines = (islice(tokens, TOKENS_A_LINE) for _ in range(count // 100 // TOKENS_A_LINE))
            text = "".join(" ".join(line) + "\n" for line in lines)
            (corpus / f"{number}.txt").write_text(text, "utf-8")
        times = [measure("search", word, corpus, "--model", model)[0] for word in SEARCHES]
    rows = zip(SEARCHES.values(), (f"{seconds:.1f}" for seconds in times), strict=True)
    headings = [f"Search of {count:,} tokens in 100 files", "Seconds"]
    return Measured(markdown(headings, rows), max(times[1:]))


def memory_table() -> str:
    return tei_memory().table


def search_table() -> str:
    return search_time().table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--model", type=Path, help=f"trained on {DATASET}")
    parser.add_argument("--megabytes", type=float, default=MEGABYTES, help="of TEI; 0 for none")
    parser.add_argument("--tokens", type=int, default=TOKENS, help="to search; 0 for none")
    options = parser.parse_args()

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    too_much = False
    for work, amount, limit in [
        (tei_memory, options.megabytes, MOST_TIMES_SIZE),
        (search_time, options.tokens, MOST_SECONDS),
    ]:
        if amount:
            table, worst = work(options.model, amount)
            print(f"\n{table}", flush=True)
            too_much |= worst > limit
    sys.exit(too_much)


if __name__ == "__main__":
    main()
