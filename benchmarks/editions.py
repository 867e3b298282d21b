"""Peak memory of `normalise` on TEI, and the time of a first and a second `search`.

    python benchmarks/editions.py [--megabytes 10] [--tokens 1000000] [--model FOLDER]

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
from itertools import islice
from pathlib import Path
from xml.sax.saxutils import escape

from stream import NORMBENCH, TOKENS_A_LINE, walk

from normbench.corpora.sources import CorpusLoader

DATASET = "english-kjv1611"
MOST_TIMES_SIZE = 40
MOST_SECONDS = 2.0

# The markup of a word, what stands between words, and that of a line.
SHAPES = {
    "Verse lines": ("{}", " ", "<l>{}</l>\n"),
    "A bare `w` for each word": ("<w>{}</w>", "", "<l>{}</l>"),
    "The same in one paragraph": ("<w>{}</w>", " ", "{} "),
    "`w` with attributes, one a line": ('<w lemma="{0}" pos="n">{0}</w>', "\n", "<l>{}</l>\n"),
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


def tei_memory(model: Path, folder: Path, tokens: Iterator[str], megabytes: float) -> float:
    """The worst multiple of a file's size."""
    file, worst = folder / "edition.xml", 0.0
    write_tei(file, tokens, SHAPES["Verse lines"], 1)
    _, least = measure("normalise", file, "--model", model)
    print("| TEI | MB | Processor s | Peak MB | Times its size |\n|---|---|---|---|---|")
    for name, shape in SHAPES.items():
        write_tei(file, tokens, shape, megabytes * 1e6)
        seconds, peak = measure("normalise", file, "--model", model)
        worst = max(worst, times := (peak - least) / megabytes)
        print(f"| {name} | {megabytes:g} | {seconds:.0f} | {peak:.0f} | {times:.0f} |", flush=True)
    return worst


def search_time(model: Path, folder: Path, tokens: Iterator[str], count: int) -> float:
    """The slowest second search."""
    (corpus := folder / "corpus").mkdir()
    for number in range(100):
        lines = (islice(tokens, TOKENS_A_LINE) for _ in range(count // 100 // TOKENS_A_LINE))
        text = "".join(" ".join(line) + "\n" for line in lines)
        (corpus / f"{number}.txt").write_text(text, "utf-8")
    print(f"| Search of {count:,} tokens in 100 files | Processor s |\n|---|---|")
    times = []
    for name, word in [("First", "love"), ("Second", "heaven"), ("Second", "the")]:
        times.append(measure("search", word, corpus, "--model", model)[0])
        print(f"| {name}, for {word} | {times[-1]:.1f} |", flush=True)
    return max(times[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--model", type=Path, help=f"trained on {DATASET}")
    parser.add_argument("--megabytes", type=float, default=10, help="of each TEI file; 0 for none")
    parser.add_argument("--tokens", type=int, default=1_000_000, help="to search; 0 for none")
    options = parser.parse_args()

    tokens = walk(CorpusLoader().load(DATASET), novelty=0.01)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, model = Path(scratch), options.model or Path(scratch, "model")
        if not options.model:
            measure("train", "--dataset", DATASET, "--method", "filter", "-o", model)
        os.environ["NORMBENCH_HOME"] = scratch
        times = options.megabytes and tei_memory(model, folder, tokens, options.megabytes)
        seconds = options.tokens and search_time(model, folder, tokens, options.tokens)
    sys.exit(times > MOST_TIMES_SIZE or seconds > MOST_SECONDS)


if __name__ == "__main__":
    main()
