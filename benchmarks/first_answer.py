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
LATER_RUNS = 3
TARGET_SHARE = 0.4


class Run(NamedTuple):
    wall: float
    processor: float


def runs_of(checkout: Path, language: str, text: str) -> list[Run]:
    command = [sys.executable, "-P", "-m", "normbench", "normalise", "--lang", language]
    runs = []
    with tempfile.TemporaryDirectory() as scratch:
        variables = os.environ | {
            "PYTHONPATH": str(checkout),
            "NUMBA_CACHE_DIR": str(Path(scratch, "numba")),
            "NORMBENCH_HOME": str(Path(scratch, "home")),
            "NORMBENCH_OFFLINE": "1",
        }
        for _ in range(1 + LATER_RUNS):
            started, used = time.perf_counter(), children_seconds()
            subprocess.run(
                command, input=text.encode(), env=variables, capture_output=True, check=True
            )
            runs.append(Run(time.perf_counter() - started, children_seconds() - used))
    return runs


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
    firsts = []
    for checkout in filter(None, (HERE, options.beside)):
        first, *later = runs_of(checkout, options.lang, text)
        usual = Run(*map(statistics.median, zip(*later, strict=True)))
        print(checkout)
        for label, run in (("first run", first), ("later runs", usual)):
            print(f"  {label:10} {run.wall:5.1f} s, {run.processor:5.1f} s of processor time")
        firsts.append(first.processor or first.wall)
    if options.beside:
        print(f"The first run takes {firsts[0] / firsts[1]:.2f} as long (target {TARGET_SHARE}).")


if __name__ == "__main__":
    main()
