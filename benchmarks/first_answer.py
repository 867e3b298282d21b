"""How long the first `normalise` after installation takes, and the runs after it.

    python benchmarks/first_answer.py [--beside CHECKOUT] [--lang en] [--words 0]

Each checkout starts with an empty numba cache and an empty NORMBENCH_HOME, and normalises one
sentence, or the first --words of the English sample. Processor time is not counted on Windows.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parents[1]
SENTENCE = "Loue is not loue which alters when it alteration findes, or bendes with the remouer."
LATER_RUNS = 5
TARGET_SHARE = 0.4


class Run(NamedTuple):
    wall: float
    processor: float


def run_in(checkout: Path, caches: Path, language: str, text: str) -> Run:
    command = [sys.executable, "-P", "-m", "normbench", "normalise", "--lang", language]
    variables = os.environ | {
        "PYTHONPATH": str(checkout),
        "NUMBA_CACHE_DIR": str(caches / "numba"),
        "NORMBENCH_HOME": str(caches / "home"),
        "NORMBENCH_OFFLINE": "1",
    }
    started, used = time.perf_counter(), children_seconds()
    subprocess.run(command, input=text.encode(), env=variables, capture_output=True, check=True)
    return Run(time.perf_counter() - started, children_seconds() - used)


def children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def sample_text(words: int) -> str:
    lines = (HERE / "normbench/corpora/samples/en.tsv").read_text("utf-8").splitlines()
    return " ".join([line.split("\t")[0] for line in lines if "\t" in line][:words])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--beside", type=Path, help="a checkout of another version")
    parser.add_argument("--lang", default="en")
    parser.add_argument("--words", type=int, default=0)
    options = parser.parse_args()
    text = sample_text(options.words) if options.words else SENTENCE
    runs: dict[Path, list[Run]] = {checkout: [] for checkout in (HERE, options.beside) if checkout}
    with tempfile.TemporaryDirectory() as scratch:
        # In turns, so that a change in the machine's load falls on both.
        for _ in range(1 + LATER_RUNS):
            for number, (checkout, own) in enumerate(runs.items()):
                own.append(run_in(checkout, Path(scratch, str(number)), options.lang, text))
    firsts = []
    for checkout, (first, *later) in runs.items():
        usual = Run(*map(statistics.median, zip(*later, strict=True)))
        print(checkout)
        for label, run in (("first run", first), ("later runs", usual)):
            print(f"  {label:10} {run.wall:5.1f} s, {run.processor:5.1f} s of processor time")
        firsts.append(first.processor or first.wall)
    if options.beside:
        print(f"The first run takes {firsts[0] / firsts[1]:.2f} as long (target {TARGET_SHARE}).")


if __name__ == "__main__":
    main()
